"""Studies of the default models. Usage: python workflows.py STUDY OUT DATA

Each yields one value of each quantity for each run. workflows.R has the same designs.
"""

import io
import itertools
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit
from sklearn.linear_model import LinearRegression

import causalband as cb

SCORES = {
    "ten weak confounders": lambda x: x.sum(axis=1) / np.sqrt(10),
    "a square": lambda x: (x[:, 0] ** 2 - 1) / 1.4,
    "an interaction": lambda x: 2.3 * ((x[:, 0] > 0) & (x[:, 1] > 0)) - 0.6,
    "no confounding": lambda x: x[:, 0],
}


def confounded(design, rows, rng):
    x = rng.normal(size=(rows, 10))
    s = SCORES[design](x).clip(-2.5, 2.5)
    chance = 0.4 if design == "no confounding" else expit(1.5 * s)
    return x, x[:, 2] + np.exp(s / 2) * rng.normal(size=rows), rng.random(rows) < chance


def holds_zero(found):
    return ((found.lower <= 0) & (found.upper >= 0)).to_numpy()


def propensity_python(data):
    for design, run in itertools.product(SCORES, range(60)):
        rng = np.random.default_rng(run)
        study, (x, y, treated) = confounded(design, 1500, rng), confounded(design, 3000, rng)
        for name, model in {"": None, ", forest alone": [None]}.items():
            if model is not None and run >= 15:
                continue
            band = cb.CausalBand(LinearRegression(), model, "mean", random_state=run)
            with warnings.catch_warnings(record=True) as raised:
                warnings.simplefilter("always")
                band.fit(*study)
            found = band.predict_effect(x, y=y, treated=treated)
            yield f"{design}{name} | treated", holds_zero(found)[treated].mean()
            yield f"{design}{name} | controls", holds_zero(found)[~treated].mean()
            yield f"{design}{name} | unbounded", (found.status == "unbounded").mean()
            yield f"{design}{name} | warned", float(len(raised) > 0)


def real_studies(data):
    nhefs = cb.load_nhefs().drop(columns="id")
    yield "NHEFS", nhefs, nhefs.pop("weight_change"), nhefs.pop("quit")
    fish = pd.read_csv(data / "nhanes_fish.csv")
    yield "fish", fish, fish.pop("log2_mercury"), fish.pop("fish_level") == "high"
    export = ["Rscript", "-e", "write.csv(MatchIt::lalonde, row.names = FALSE)"]
    lalonde = pd.read_csv(io.BytesIO(subprocess.check_output(export)))
    yield "lalonde", lalonde, lalonde.pop("re78"), lalonde.pop("treat")


def seeds_python(data):
    for (name, *study), way in itertools.product(real_studies(data), ("split", "out-of-bag")):
        found = [
            cb.CausalBand(resampling=way, random_state=seed).fit(*study).predict_effect()
            for seed in range(1, 5 if way == "split" else 7)
        ]
        for one in found:
            yield f"{name}, {way} | unbounded", (one.status == "unbounded").mean()
        for first, second in itertools.combinations([~holds_zero(one) for one in found], 2):
            yield f"{name}, {way} | agreement", (first & second).sum() / (first | second).sum()


def out_of_bag_python(data):
    for design, run in itertools.product(("a small arm", "uneven noise"), range(40)):
        rng = np.random.default_rng(run)
        x = rng.normal(size=(600, 5))
        treated = rng.random(600) < expit(x[:, 0] / 2 - (2 if design == "a small arm" else 0))
        noise = np.exp(x[:, 0] / 2 * (design == "uneven noise")) * rng.normal(size=(2, 600))
        y0, y1 = x[:, 0] + x[:, 1] + noise[0], 1 + 2 * x[:, 1] + noise[1]
        band = cb.CausalBand(resampling="out-of-bag", random_state=run)
        found = band.fit(x, np.where(treated, y1, y0), treated).predict_effect()
        covered = ((found.lower <= y1 - y0) & (y1 - y0 <= found.upper)).to_numpy()
        yield f"{design} | treated", covered[treated].mean()
        yield f"{design} | controls", covered[~treated].mean()
        yield f"{design} | median length", (found.upper - found.lower).median()


def reported_study(kind, effect, rng):
    """Skewed noise. 15% of a trial's clinics are 20 times as large and 3 times as noisy."""
    draws = 60 if kind == "cluster trial" else 300
    large = (rng.random(draws) < 0.15) & (kind == "cluster trial")
    draw = np.repeat(np.arange(draws), np.where(large, 40, 2) if kind == "cluster trial" else 1)
    x = rng.normal(size=(draws, 3))
    treated = rng.random(draws) < (expit(x[:, 0] - 0.5) if kind == "observational" else 0.5)
    noise = (rng.normal(size=draws)[draw] + rng.exponential(size=len(draw)) - 1) / np.sqrt(2)
    y = (x[:, 0] + effect * treated)[draw] + np.where(large, 3, 1)[draw] * noise
    known = {} if kind == "observational" else {"propensity": 0.5}
    known |= {"cluster": draw} if kind == "cluster trial" else {}
    return {"X": x[draw], "y": y, "treated": treated[draw], **known}


def reports(data):
    kinds = ("trial", "observational", "cluster trial")
    for run, effect in [*((run, 0) for run in range(100)), *((run, 2.5) for run in range(15))]:
        study = reported_study(kinds[run % 3], effect, np.random.default_rng(run))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "report.html"
            cb.report(cb.CausalBand(random_state=run).fit(**study), path, benchmark=False)
            page = path.read_text(encoding="utf-8")
        setting = f"{kinds[run % 3]}, effect {effect}"
        claims = {
            "opening": " on average (95%" in page or "% of people" in page,
            "single units": "it is evidence that treatment changed" in page,
        }
        for name, claimed in claims.items():
            yield f"{setting} | {name}", float(claimed)
        yield f"{setting} | any claim", float(any(claims.values()))


if __name__ == "__main__":
    warnings.simplefilter("ignore", cb.CausalBandWarning)
    values = globals()[sys.argv[1]](Path(sys.argv[3]))
    pd.DataFrame(values, columns=["quantity", "value"]).to_csv(sys.argv[2], index=False)
