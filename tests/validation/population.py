"""Studies of the default models' statements. Usage: python population.py STUDY OUT DATA"""

import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import causalband as cb

HERE = Path(__file__).parent
PEER = [HERE.parents[1] / "build/dualbounds/bin/python", HERE / "dualbounds_peer.py"]


def real_studies(data):
    """Each study's covariates, outcome and treatment, and how many seeds to run."""
    nhefs = cb.load_nhefs()
    x = nhefs.drop(columns=["id", "quit", "weight_change"])
    yield "NHEFS", x, nhefs.weight_change, nhefs.quit, 10
    fish = pd.read_csv(data / "nhanes_fish.csv")
    x = fish.drop(columns=["fish_level", "log2_mercury"])
    yield "fish", x, fish.log2_mercury, fish.fish_level == "high", 6
    nlsm = pd.read_csv(data / "nlsm.csv")
    yield "NLSM", nlsm.drop(columns=["schoolid", "Z", "Y"]), nlsm.Y, nlsm.Z, 3


def peer(x, y, treated, seed):
    study = pd.get_dummies(x, drop_first=True).assign(y=y, treated=treated).astype(float)
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        # Its folds follow the order of the rows.
        study.sample(frac=1, random_state=seed).to_csv(file.name, index=False)
        done = subprocess.run([*PEER, file.name], check=True, capture_output=True, text=True)
    return map(float, done.stdout.split()[-2:])


def share_peer(data):
    for name, x, y, treated, seeds in real_studies(data):
        for seed in range(seeds):
            band = cb.CausalBand(random_state=seed).fit(x, y, treated=treated)
            yield f"{name} | average effect", band.average_effect().estimate[0]
            yield f"{name} | at Γ 1.5", band.share_affected(gamma=1.5).at_least[0]
            started = time.process_time()
            found = band.share_affected()
            seconds = time.process_time() - started
            bound, peers_seconds = peer(x, y, treated, seed)
            yield f"{name} | at_least", found.at_least[0]
            yield f"{name} | dualbounds", bound
            yield f"{name} | times as fast", peers_seconds / seconds


def correlation_defaults(data):
    for run in range(8):
        rng = np.random.default_rng(run)
        x = rng.normal(size=(5000, 5))
        treated = rng.random(len(x)) < 1 / (1 + np.exp(-0.5 * x[:, 0]))
        for name, spread in (("even noise", 1), ("uneven noise", np.exp(0.5 * x[:, 1]))):
            y0, y1 = x[:, 0] + spread * rng.normal(size=(2, len(x)))
            y1 += 1 + x[:, 2]
            y = np.where(treated, y1, y0)
            band = cb.CausalBand(random_state=run).fit(x[:2000], y[:2000], treated=treated[:2000])
            effect = (y1 - y0)[2000:]
            for correlation, method in ((0, "correlation 0"), (None, "Bonferroni")):
                found = band.predict_effect(x[2000:], correlation=correlation)
                covered = (found.lower <= effect) & (effect <= found.upper)
                yield f"{name}, {method} | coverage", covered.mean()
                yield f"{name}, {method} | length", (found.upper - found.lower).median()


if __name__ == "__main__":
    warnings.simplefilter("ignore", cb.CausalBandWarning)
    values = globals()[sys.argv[1]](Path(sys.argv[3]))
    pd.DataFrame(values, columns=["quantity", "value"]).to_csv(sys.argv[2], index=False)
