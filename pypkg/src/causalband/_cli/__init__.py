"""The `causalband` command."""

import contextlib
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from causalband._cli.messages import say
from causalband._cli.options import parser
from causalband._errors import CausalBandWarning, InputError, JavaError

_SIGNALLED = 128
_MOST_WARNINGS = 5


class _Stopped(KeyboardInterrupt):
    """A request to end, which unwinds as Ctrl-C does, so that drafts and copies are removed."""

    def __init__(self, number: int) -> None:
        self.signal = signal.Signals(number)


@contextlib.contextmanager
def _stopping_cleanly() -> Iterator[None]:
    def stop(number: int, frame: Any) -> None:
        raise _Stopped(number)

    in_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # A signal that is ignored, as under nohup, stays so.
    taken = [number for number in numbers if in_main and signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    options = parser().parse_args(arguments)
    said: list[str] = []

    def show(message: Warning | str, *where: Any, **more: Any) -> None:
        if str(message) not in said:
            said.append(str(message))
            if len(said) <= _MOST_WARNINGS:
                say(f"warning: {message}")

    try:
        with _stopping_cleanly(), warnings.catch_warnings():
            warnings.simplefilter("always", CausalBandWarning)
            warnings.showwarning = show
            status = int(options.run(options) or 0)
    except (InputError, JavaError, OSError) as error:
        say(f"error: {error}")
        return 1
    except _Stopped as stop:
        say(f"stopped by {stop.signal.name}")
        return _SIGNALLED + stop.signal
    except KeyboardInterrupt:
        say("interrupted")
        return _SIGNALLED + signal.SIGINT
    except Exception as error:
        say(f"error: unexpected {type(error).__name__}: {error}")
        return 1
    if len(said) > _MOST_WARNINGS:
        say(f"warning: there were {len(said) - _MOST_WARNINGS:,} more warnings.")
    sys.stdout.flush()
    return status
