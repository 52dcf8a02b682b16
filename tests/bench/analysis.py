"""What a user waits for: a fit with intervals for its own rows, a report, and a whole script."""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import LinearRegression, LogisticRegression
from timing import output, race, report

import causalband as cb

HERE = Path(__file__).parent


def study(rows):
    rng = np.random.default_rng(1)
    x = pd.DataFrame(rng.normal(size=(rows, 10))).add_prefix("x")
    treated = rng.random(rows) < 1 / (1 + np.exp(-x.x0 / 2))
    return x, x.x0 + 2 * np.sin(x.x1) + treated * x.x2 + rng.normal(size=rows), treated


def forests():
    x, y, treated = study(20_000)
    with tempfile.TemporaryDirectory() as folder:
        x.assign(y=y, treated=treated * 1).to_csv(f"{folder}/study.csv", index=False)
        in_r = list(
            map(float, output("Rscript", HERE / "analysis.R", f"{folder}/study.csv").split())
        )
    forest = RandomForestRegressor(min_samples_leaf=5, n_jobs=-1)
    for place, (way, most, most_in_r) in enumerate((("out-of-bag", 2, 2), ("split", 4, 3))):
        band = cb.CausalBand(resampling=way, random_state=1)
        times = race(
            lambda band=band: band.fit(x, y, treated).predict_effect(), lambda: forest.fit(x, y), 1
        )
        work = f"A default fit and own rows' intervals, 20,000 rows, `{way}`"
        report(f"{work}, Python", "one scikit-learn forest", times, within=most)
        times = (None, in_r[place], in_r[2], in_r[2] / in_r[place])
        report(f"{work}, R", "one ranger forest", times, within=most_in_r)


def linear():
    x, y, treated = study(1_000_000)
    band = cb.CausalBand(LinearRegression(), LogisticRegression(), "mean", random_state=1)
    part = np.arange(len(y)) % 4

    def alone():
        for held in (part == turn for turn in range(4)):
            units = x[held]
            LogisticRegression().fit(x[~held], treated[~held]).predict_proba(units)
            for rows in (~held & treated, ~held & ~treated):
                LinearRegression().fit(x[rows], y[rows]).predict(units)

    times = race(lambda: band.fit(x, y, treated).predict_effect(), alone, 3, 1)
    report("The same with linear learners, a million rows", "the models alone", times, within=1.5)


def script():
    def run(library):
        return lambda: output(sys.executable, HERE / "script.py", library)

    times = race(run("causalband"), run("numpy"), 7, 1)
    report("A script that makes one large call", "NumPy's", (None, *times[1:]), within=2.5)


def reports():
    """Against a checkout of 0.1.0 after make install, which RELEASE names; DATA has the file."""
    if not {"RELEASE", "DATA"} <= os.environ.keys():
        print("Skipping the reports, which need RELEASE and DATA.", file=sys.stderr)
        return
    release = Path(os.environ["RELEASE"])
    before = {"PYTHONPATH": str(release / "pypkg" / "src"), "R_LIBS": str(release / ".rlib")}
    with tempfile.TemporaryDirectory() as folder:
        fish = [
            *(sys.executable, "-m", "causalband", "analyze"),
            Path(os.environ["DATA"]) / "nhanes_fish.csv",
            *("--outcome", "log2_mercury", "--treated", "fish_level", "--treated-level", "high"),
            *("--seed", 1, "--out", folder),
        ]
        nhefs = (
            "library(causalband); fit <- causal_band(weight_change ~ . - id, nhefs, 'quit', "
            "seed = 1); report(fit, tempfile())"
        )
        for work, command in (
            ("`causalband analyze` on 1,107 rows", fish),
            ("An R script that writes the NHEFS report", ["Rscript", "-e", nhefs]),
        ):
            times = race(lambda c=command: output(*c), lambda c=command: output(*c, **before), 1)
            report(work, "0.1.0", (None, *times[1:]), faster=3)
