"""The `causalband` command."""

import sys
import warnings
from collections.abc import Sequence
from typing import Any

from causalband._cli.messages import say
from causalband._cli.options import parser
from causalband._errors import CausalBandWarning, InputError, JavaError

_INTERRUPTED = 130
_MOST_WARNINGS = 5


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
        with warnings.catch_warnings():
            warnings.simplefilter("always", CausalBandWarning)
            warnings.showwarning = show
            status = int(options.run(options) or 0)
    except (InputError, JavaError, OSError) as error:
        say(f"error: {error}")
        return 1
    except KeyboardInterrupt:
        say("interrupted")
        return _INTERRUPTED
    except Exception as error:
        say(f"error: {type(error).__name__}: {error}")
        return 1
    if len(said) > _MOST_WARNINGS:
        say(f"warning: there were {len(said) - _MOST_WARNINGS:,} more warnings.")
    sys.stdout.flush()
    return status
