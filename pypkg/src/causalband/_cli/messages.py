"""What the command tells its user. All of it goes to standard error."""

import sys


def say(message: str) -> None:
    print(f"causalband: {message}", file=sys.stderr)


def progress(message: str) -> None:
    """Replace the line of progress, on a terminal; an empty message clears it."""
    if sys.stderr.isatty():
        print(f"\r{message:<60}\r", end="", file=sys.stderr, flush=True)
