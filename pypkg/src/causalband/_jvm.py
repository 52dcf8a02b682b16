"""Starts the JVM at first use, or joins one that is running."""

import contextlib
import locale
import os
import shlex
import sys
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from causalband import _class_cache, _signals
from causalband._errors import JavaError
from causalband._java_home import Java, find_java

JAR = Path(__file__).with_name("causalband.jar")
# The versions that are known to take the flag. A Java that refused it would not start.
_TAKES_UNSAFE_FLAG = range(23, 26)
_ASCII = ("ANSI_X3.4-1968", "US-ASCII", "646")
_HUGE_PAGES = Path("/sys/kernel/mm/transparent_hugepage/enabled")

_lock = threading.Lock()
_call_class: Any = None
_forked = False


def _note_fork() -> None:
    global _forked
    jpype = sys.modules.get("jpype")
    _forked = _forked or (jpype is not None and jpype.isJVMStarted())


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)


def call_class() -> Any:
    """The Java class through which every call goes."""
    global _call_class
    if _forked:
        # The JVM's threads do not survive a fork, and the child would hang waiting for them.
        raise JavaError(
            "This process was forked after Java started, so Java cannot run in it. Use "
            "multiprocessing.get_context('spawn'), joblib's default backend, or threads."
        )
    with _lock:
        if _call_class is None:
            _call_class = _load()
    _signals.restore()
    return _call_class


def _load() -> Any:
    if not JAR.is_file():
        raise JavaError(f"{JAR} is missing. Reinstall causalband.")
    try:
        import jpype
    except ImportError as error:
        raise JavaError(f"JPype cannot be loaded ({error}). Reinstall jpype1.") from None
    try:
        if jpype.isJVMStarted():
            jpype.addClassPath(JAR)
        else:
            java = find_java()
            files = [JAR, java.library, Path(jpype.__file__)]
            options = _options(java, files)
            with _readable(files):
                jpype.startJVM(str(java.library), *options, classpath=[JAR], interrupt=False)
            _signals.remember()
        return jpype.JClass("org.causalband.bridge.Call")
    except JavaError:
        raise
    except Exception as error:
        raise JavaError(
            f"Java could not be started, or could not load {JAR.name}: {error}. It must be Java 17 "
            "or newer; check JAVA_HOME and CAUSALBAND_JAVA_OPTIONS, and that the temporary folder "
            "(TMPDIR) can be written."
        ) from None


@contextlib.contextmanager
def _readable(paths: list[Path]) -> Iterator[None]:
    """Has Java read paths as UTF-8 under an ASCII locale, where an accent would end the process."""
    if sys.platform != "linux" or locale.nl_langinfo(locale.CODESET) not in _ASCII:
        yield
        return
    if sys.getfilesystemencoding() != "utf-8" or not _has_locale("C.UTF-8"):
        if odd := next((path for path in paths if not str(path).isascii()), None):
            raise JavaError(
                f"Java cannot read {str(odd)!a} in an ASCII locale. Set LC_ALL to a UTF-8 locale, "
                "or install causalband under a path without accents."
            )
        yield
        return
    before = os.environ.get("LC_ALL")
    os.environ["LC_ALL"] = "C.UTF-8"
    try:
        yield
    finally:
        if before is None:
            del os.environ["LC_ALL"]
        else:
            os.environ["LC_ALL"] = before


def _has_locale(name: str) -> bool:
    before = locale.setlocale(locale.LC_CTYPE)
    try:
        locale.setlocale(locale.LC_CTYPE, name)
    except locale.Error:
        return False
    locale.setlocale(locale.LC_CTYPE, before)
    return True


def _options(java: Java, files: Sequence[Path] = ()) -> list[str]:
    # -Xrs leaves Ctrl-C and other signals to Python.
    options = [
        "--add-opens=java.base/java.nio=ALL-UNNAMED",
        "--enable-native-access=ALL-UNNAMED",
        "-XX:MaxRAMPercentage=50",
        "-XX:-UsePerfData",
        # Reusing a small heap is quicker than touching new pages.
        "-XX:GCTimeRatio=2",
        # Code that is being profiled is slow, so Java profiles only when its optimizer is free.
        "-XX:Tier3DelayOn=0",
        "-XX:Tier3DelayOff=0",
        "-Xrs",
    ]
    if _HUGE_PAGES.is_file() and "[madvise]" in _HUGE_PAGES.read_text():
        options.append("-XX:+UseTransparentHugePages")
    if java.version in _TAKES_UNSAFE_FLAG:
        options.append("--sun-misc-unsafe-memory-access=allow")
    given = shlex.split(os.environ.get("CAUSALBAND_JAVA_OPTIONS", ""), posix=os.name != "nt")
    return options + (_class_cache.options(files, given) if files else []) + given
