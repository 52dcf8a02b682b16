"""Prints the table of docs/performance.md. Name parts to run only those; keep the machine idle."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import analysis
import cliffs
import numpy as np
import yardstick
from timing import duration, heading, output, race, report, seconds

import causalband as cb

HERE = Path(__file__).parent
ROWS, UNITS = 2_000_000, 1_000_000
study, new = yardstick.make_units(ROWS, 1), yardstick.make_units(UNITS, 2, treated=1)


def intervals(frame=study, units=new):
    return cb.conformalize(frame).predict_outcome(units, gamma=2)


def gamma_values():
    return cb.conformalize(study).gamma_values(new)


def numpy_intervals():
    return yardstick.intervals(study, new, 0.1, 2.0)


def numpy_gamma_values():
    return yardstick.gamma_values(study, new, 0.1)


def headline():
    for work, ours, theirs in (
        ("intervals", intervals, numpy_intervals),
        ("Γ-values", gamma_values, numpy_gamma_values),
    ):
        report(f"`conformalize` and {work}", "NumPy", race(ours, theirs, 15, 30), faster=3)
    np.testing.assert_allclose(intervals().upper, numpy_intervals()[1], atol=1e-4)
    np.testing.assert_allclose(gamma_values().gamma_value, numpy_gamma_values(), rtol=1e-6)

    cal, steps = cb.conformalize(study), iter(np.linspace(0, 0.05, 200))
    report(
        "Intervals at a new Γ",
        "NumPy",
        race(lambda: cal.predict_outcome(new, gamma=2 + next(steps)), numpy_intervals, 11, 10),
        faster=15,
    )
    report(
        "Γ-values at a new α",
        "NumPy",
        race(lambda: cal.gamma_values(new, alpha=0.1 - next(steps)), numpy_gamma_values, 11, 10),
        faster=15,
    )

    one = {name: column[:1] for name, column in new.items()}
    for work, job in (
        (
            "one PAC threshold",
            lambda: cb.conformalize(study).predict_outcome(one, gamma=2, method="pac"),
        ),
        ("`select_units`", lambda: cb.conformalize(study).select_units(new, seed=1)),
    ):
        report(
            f"`conformalize` and {work}",
            "NumPy's Γ-values",
            race(job, numpy_gamma_values, 7, 5),
            faster=1,
        )


def floor():
    """What moving the same columns costs on two threads, with no check, sort or search."""
    with ThreadPoolExecutor(2) as pool:

        def add(table, *pairs):
            return list(pool.map(lambda pair: table[pair[0]] + table[pair[1]], pairs))

        def query():
            add(new, ("lo1", "propensity"), ("hi1", "propensity"))

        def both():
            kept = add(study, ("lo0", "lo1"), ("hi0", "hi1"), ("y", "treated"), ("propensity",) * 2)
            list(pool.map(np.max, kept))
            query()

        for work, job in (("`conformalize` and intervals", both), ("a further query", query)):
            report(f"Memory traffic alone of {work}", "NumPy", race(job, numpy_intervals, 11, 10))


def in_r():
    with tempfile.TemporaryDirectory() as folder:
        for table, columns in (("study", study), ("new", new)):
            for name, column in columns.items():
                column.tofile(f"{folder}/{table}.{name}")
        command, pipe = ["Rscript", HERE / "bench.R", folder], subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as r:
            assert r.stdout.readline() == "ready\n"

            def run(number):
                print(number, file=r.stdin, flush=True)
                assert r.stdout.readline() == "done\n"

            for number, work, job in ((1, "Intervals", intervals), (2, "Γ-values", gamma_values)):
                for _ in range(30):
                    job()
                times = race(lambda number=number: run(number), job, 21, 30)
                report(f"{work} from R", "Python", times, within=1.5)


def shapes():
    rng = np.random.default_rng(3)
    plain = study | {name: np.zeros(ROWS) for name in ("lo1", "hi1")}
    size = np.abs(rng.normal(size=ROWS))
    for name, y in {
        "All scores tied": np.ones(ROWS),
        "Sorted scores": np.sort(size),
        "Reversed scores": np.sort(size)[::-1].copy(),
        "Heavy-tailed scores": rng.standard_cauchy(ROWS),
        "One score of 1e300": np.where(np.arange(ROWS) == np.argmax(study["treated"]), 1e300, size),
    }.items():
        report(
            name,
            "random scores",
            race(
                lambda y=y: intervals(plain | {"y": y}),
                lambda: intervals(plain | {"y": size}),
                7,
                3,
            ),
            within=3,
        )


def small():
    frame, units = yardstick.make_units(4650, 1), yardstick.make_units(2250, 2, treated=1)
    times = race(
        lambda: intervals(frame, units),
        lambda: yardstick.intervals(frame, units, 0.1, 2.0),
        500,
        3000,
    )
    report("Intervals, 4,650 rows and 2,250 units", "NumPy", times, within=10)


def start():
    bare = "import jpype, numpy, pandas, pyarrow; jpype.startJVM()"
    job = """import causalband as cb
frame = dict(y=range(99), treated=0, propensity=0.5, mu0=0)
cb.conformalize(frame).predict_outcome(frame, 0)"""
    bare_r = "invisible(rJava::.jinit())"
    job_r = (
        "library(causalband); frame <- prediction_frame(1:99, 0, 0.5, 0); "
        "result <- predict_outcome(conformalize(frame), frame, 0)"
    )
    for host, ours, theirs in (
        ("Python", [sys.executable, "-c", job], [sys.executable, "-c", bare]),
        ("R", ["Rscript", "-e", job_r], ["Rscript", "-e", bare_r]),
    ):
        times = race(lambda ours=ours: output(*ours), lambda theirs=theirs: output(*theirs), 5)
        report(
            f"First result in a new {host} process",
            "a bare JVM and imports",
            (None, *times[1:]),
            within=2,
        )


def rivals():
    import rivals

    rivals.cv_plus()
    rivals.split()


def scale():
    warm, peak, held = map(float, output(sys.executable, HERE / "tenfold.py").split())
    own = np.median([seconds(intervals) for _ in range(25)][10:])
    report(
        "Ten times the rows and units", "the size above", (None, warm, own, own / warm), within=13
    )
    verdict = "met" if peak <= 3 * held else "**missed**"
    print(
        f"| Its peak memory, whole process | | {peak / 1e9:.1f} GB | input and output | "
        f"{held / 1e9:.1f} GB | {peak / held:.1f} times | at most 3: {verdict} |"
    )


def correlated():
    units = {name: column for name, column in new.items() if name not in ("y", "treated")}
    cal = cb.conformalize({name: column[:1000] for name, column in study.items()})
    times = race(
        lambda: cal.predict_effect(units, correlation=0.3), lambda: cal.predict_effect(units), 7, 5
    )
    report("Effects of new units under a correlation", "Bonferroni", times, within=10)


def stream():
    print(output(sys.executable, HERE / "stream.py"), end="", flush=True)


def interrupt():
    cal, units = (
        cb.conformalize(study),
        {name: new[name] + 9 * (name[-1] == "1") for name in list(new)[2:]},
    )
    threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
    started = time.perf_counter()
    try:
        cal.p_values(units, gamma=np.linspace(1, 2, 20))
    except KeyboardInterrupt:
        delay = time.perf_counter() - started - 1
        print(
            f"| Ctrl-C in a long call | | {duration(delay)} | | | | at most 1 s: "
            f"{'met' if delay < 1 else '**missed**'} |"
        )


PARTS = [
    *(analysis.forests, analysis.linear, analysis.reports, analysis.script),
    *(headline, floor, in_r, shapes, small, start, cliffs.steps, cliffs.growth),
    *(rivals, scale, correlated, stream, interrupt),
]

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    cb.weighted_threshold([1], [1], [1])
    heading()
    for part in PARTS:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
