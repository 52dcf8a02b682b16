"""Says what causalband is running on, and how to mend what is wrong."""

import importlib.metadata
import platform
import sys

from causalband import _call
from causalband._errors import JavaError
from causalband._version import __version__


class Diagnosis(dict[str, str]):
    """Findings by name; `ok` says whether causalband works."""

    ok: bool

    def __repr__(self) -> str:
        return "\n".join(f"{name:<11} {finding}" for name, finding in self.items())


def _installed(package: str, otherwise: str = "not installed") -> str:
    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:
        return otherwise


def doctor() -> Diagnosis:
    """Check what causalband is running on.

    Run this if causalband does not start or runs out of memory. It reports which Java is in use,
    how much memory it may take, and whether Arrow and Jep work. It starts Java, but never raises an
    error. The result's `ok` says whether causalband works.

    Examples
    --------
    >>> import causalband as cb
    >>> cb.doctor().ok
    True
    """
    found = Diagnosis(
        causalband=__version__,
        Python=f"{platform.python_version()} at {sys.executable}",
        JPype=_installed("jpype1"),
    )
    try:
        java = _call.about()
        _call.self_test()
    except JavaError as error:
        found.ok, found["Problem"] = False, str(error)
        return found
    found.ok = True
    found["Java"] = f"{java.note('java')} at {java.note('java_home')}"
    found["Heap"] = f"{java.note('heap')}; to change it, set CAUSALBAND_JAVA_OPTIONS=-Xmx8g"
    found["Threads"] = java.note("threads")
    found["Arrow"] = f"Java {java.note('arrow')}, pyarrow {_installed('pyarrow')}"
    found["Jep"] = f"{_installed('jep')}; only R and Java need it, to use this Python's models"
    found["Status"] = "A test call went through."
    return found
