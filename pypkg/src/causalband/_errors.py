"""The package's errors and its warning."""

import inspect
import warnings
from pathlib import Path

_PACKAGE = str(Path(__file__).parent)


class InputError(ValueError):
    """Input that cannot give a right answer. The message names the cause and the remedy.

    `code` is "input", "unknown-argument", "model-failed", "saved-fit" or "memory".
    """

    __module__ = "causalband"
    code = "input"


class UnknownArgumentError(InputError, TypeError):
    """A misspelt keyword, which Python programmers expect to be a TypeError."""


class JavaError(RuntimeError):
    """Java could not be started or used. `causalband.doctor()` says more."""

    __module__ = "causalband"


class CausalBandWarning(UserWarning):
    """Something that the reader of a result should know."""

    __module__ = "causalband"


def warn(message: str) -> None:
    """Warn at the caller's own line, however deep in the package the cause lies."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, CausalBandWarning, stacklevel=level)
