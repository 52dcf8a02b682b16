"""Keeps Java's handlers of hardware faults in place.

Java causes such faults on purpose, as for a null check, and handles them. Switching faulthandler on
or off, as Spark's workers do around each task, replaces those handlers, and the next such fault
would end the process. Python's signal module cannot read or set a handler that is not Python's.
"""

import atexit
import ctypes
import os
import signal
from typing import Any

# Larger than struct sigaction on every system. Its contents are only handed back.
_ACTION_BYTES = 512

_actions: dict[int, Any] = {}
_libc = ctypes.CDLL(None) if os.name == "posix" else None


def remember() -> None:
    """Note the handlers of a Java that has just started."""
    if _libc is None:
        return
    for number in (signal.SIGSEGV, signal.SIGBUS, signal.SIGFPE, signal.SIGILL):
        action = ctypes.create_string_buffer(_ACTION_BYTES)
        if _libc.sigaction(int(number), None, action) == 0:
            _actions[int(number)] = action
    # Java runs once more, to shut down.
    atexit.register(restore)


def restore() -> None:
    """Put them back, before Java runs."""
    if _libc is not None:
        for number, action in _actions.items():
            _libc.sigaction(number, action, None)
