"""Keeps an archive of the classes that Java loads, which shortens every later start.

A short process of its own makes the archive, once for each jar and Java, after the user's has
ended. Java starts without an archive that is stale, damaged, or in a folder that others can write.
"""

import atexit
import contextlib
import hashlib
import os
import shlex
import subprocess
import sys
import time
import zlib
from collections.abc import Sequence
from pathlib import Path

# With any other option, such as an agent or a log, a second process might do harm.
_HARMLESS = ("-Xmx", "-Xms", "-Dcausalband.")
_KEPT_SECONDS = 30 * 24 * 3600
_PRACTICE = """import causalband as cb
frame = {"y": range(99), "treated": [0, 1, 1] * 33, "propensity": 0.5, "mu0": 0, "mu1": 0}
calibration = cb.conformalize(frame)
for call in (calibration.predict_outcome, calibration.predict_effect, calibration.gamma_values):
    call(frame)
"""
_MAKER = """import pathlib, subprocess, sys, zlib
draft, practice = pathlib.Path(sys.argv[1]), sys.argv[2]
if subprocess.run([sys.executable, "-c", practice], timeout=300).returncode == 0:
    draft.replace(draft.with_suffix(f".{zlib.crc32(draft.read_bytes())}.jsa"))
"""


def options(files: Sequence[Path], given: Sequence[str]) -> list[str]:
    """Java's options for the archive that fits these files and the user's options, if one does."""
    try:
        folder = _folder()
        if folder is None or not all(flag.startswith(_HARMLESS) for flag in given):
            return []
        facts = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files]
        key = hashlib.sha256(ascii((facts, given)).encode()).hexdigest()[:24]
        for archive in folder.glob(f"{key}.*.jsa"):
            # Java checks that an archive is not stale, but crashes on one that is cut short.
            if archive.name == f"{key}.{zlib.crc32(archive.read_bytes())}.jsa":
                return [f"-XX:SharedArchiveFile={archive}", "-Xlog:cds*=off"]
    except (OSError, RuntimeError):
        return []
    atexit.register(_make, folder / f"{key}.draft")
    return []


def _folder() -> Path | None:
    chosen = os.environ.get("CAUSALBAND_CACHE")
    if chosen == "off" or sys.platform != "linux":
        return None
    caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = Path(chosen or caches / "causalband").absolute()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    # An archive is code, so nobody else may be able to put one here.
    private = folder.stat().st_uid == os.geteuid() and not folder.stat().st_mode & 0o022
    return folder if private and str(folder).isascii() and ":" not in str(folder) else None


def _make(draft: Path) -> None:
    # Where Python is embedded, its executable is the program that embeds it.
    if not Path(sys.executable or "").name.startswith("python"):
        return
    with contextlib.suppress(OSError):
        # Only one process gets to try, and a failure is not repeated.
        draft.with_suffix(".tried").touch(exist_ok=False)
        for old in draft.parent.glob("?" * 24 + ".*"):
            ours = old.suffix in (".jsa", ".draft", ".tried")
            if ours and old.stat().st_mtime < time.time() - _KEPT_SECONDS:
                old.unlink()
        given = os.environ.get("CAUSALBAND_JAVA_OPTIONS", "")
        flag = shlex.quote(f"-XX:ArchiveClassesAtExit={draft}")
        subprocess.Popen(
            [sys.executable, "-c", _MAKER, draft, _PRACTICE],
            env=os.environ | {"CAUSALBAND_JAVA_OPTIONS": f"{given} {flag}"},
            cwd=draft.parent,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
