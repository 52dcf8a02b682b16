"""Times jobs in turn, so that a noisy machine slows both sides of a ratio alike."""

import os
import subprocess
import time

import numpy as np


def seconds(job):
    started = time.perf_counter()
    job()
    return time.perf_counter() - started


def race(ours, theirs, rounds, warm_up=0):
    """Our first time, the median warm times of both, and the median of their ratios."""
    first = seconds(ours)
    for _ in range(warm_up):
        ours()
    pairs = np.array([(seconds(ours), seconds(theirs)) for _ in range(rounds)])
    return first, *np.median(pairs, axis=0), np.median(pairs[:, 1] / pairs[:, 0])


def output(*command, **variables):
    parts = [str(part) for part in command]
    return subprocess.run(
        parts, check=True, capture_output=True, text=True, env=os.environ | variables
    ).stdout


def duration(time):
    if time is None:
        return ""
    return f"{time:.1f} s" if time >= 1 else f"{1000 * time:.{0 if time >= 0.01 else 2}f} ms"


def heading():
    print("| Work | First call | Warm | Compared with | Its time | Result | Target |")
    print("|---|---|---|---|---|---|---|", flush=True)


def report(work, rival, times, faster=None, within=None):
    """One row. The target is to be `faster` times as fast, or `within` so many times the time."""
    first, ours, theirs, ratio = times
    if within is None:
        result, target, met = f"{ratio:.1f} times as fast", faster, ratio >= (faster or 0)
    else:
        result, target, met = (
            f"{1 / ratio:.1f} times the time",
            f"at most {within}",
            1 / ratio <= within,
        )
    cells = [
        work,
        duration(first),
        duration(ours),
        rival,
        duration(theirs),
        result,
        f"{target}: {'met' if met else '**missed**'}" if target else "",
    ]
    print("| " + " | ".join(cells) + " |", flush=True)
