"""The studies that run in Python. Usage: python studies.py STUDY OUT DATA

Each yields one value of each quantity for each run.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from quantile_forest import RandomForestQuantileRegressor
from scipy.stats import norm
from sklearn.ensemble import (
    GradientBoostingClassifier,
    RandomForestClassifier,
    RandomForestRegressor,
)
from sklearn.linear_model import LinearRegression, LogisticRegression, QuantileRegressor

import causalband as cb

METHODS = ("marginal", "sharp", "pac")


def covariates(study):
    return study.filter(regex=r"^x\d")


def coverage(found, truth):
    return float(np.mean((found.lower.to_numpy() <= truth) & (truth <= found.upper.to_numpy())))


def boosted():
    return GradientBoostingClassifier(
        n_estimators=50, max_depth=2, learning_rate=0.05, max_features=0.5
    )


def lei_candes_robustness(data):
    def frame(study, quantiles_right, propensity_right):
        mean = 4 / (1 + np.exp(6 - 12 * study.x1)) / (1 + np.exp(6 - 12 * study.x2))
        reach = norm.ppf(0.975) * np.sqrt(-np.log(study.x1)) if quantiles_right else 0
        propensity = study.propensity if propensity_right else 0.4
        return cb.prediction_frame(
            study.y, study.treated, propensity, pred1=(mean - reach, mean + reach)
        )

    cases = {
        "quantiles wrong": (False, True),
        "propensity wrong": (True, False),
        "both wrong": (False, False),
    }
    for run in range(300):
        study, new = (
            cb.simulate_lei_candes(2000, 2, heteroscedastic=True, seed=seed)
            for seed in (run, -1 - run)
        )
        for name, right in cases.items():
            found = cb.conformalize(frame(study, *right)).predict_outcome(
                frame(new, *right), alpha=0.05
            )
            yield f"{name} | coverage", coverage(found, new.y1)


def yin_table_2(data):
    for run in range(50):
        study = cb.simulate_yin_shi_wang_blei(seed=run)
        forest = RandomForestRegressor(max_features=1 / 3, min_samples_leaf=5)
        band = cb.CausalBand(forest, boosted(), "mean", 0.2, random_state=run)
        band.fit(covariates(study), study.y, study.treated)
        for gamma in (1, 2, 3, 4):
            new = cb.simulate_yin_shi_wang_blei(3000, gamma=gamma, seed=-1 - run)
            ways = {
                "marginal": (gamma, "marginal"),
                "sharp": (gamma, "sharp"),
                "ignoring Γ": (1, "marginal"),
            }
            for name, (assumed, method) in ways.items():
                found = cb.evaluate(
                    band.predict_outcome(covariates(new), gamma=assumed, method=method),
                    new.y1,
                    alpha=0.2,
                )
                yield f"{name}, Γ {gamma} | coverage", found.coverage[0]
                yield f"{name}, Γ {gamma} | length", found.mean_width[0]
                yield f"{name}, Γ {gamma} | shrinkage", found.shrinkage[0]


def yin_fish(data):
    fish = pd.read_csv(data / "nhanes_fish.csv")
    x = fish.drop(columns=["fish_level", "log2_mercury"])
    for run in range(10):
        test = np.random.default_rng(run).random(len(fish)) < 0.2
        band = cb.CausalBand(
            None,
            boosted(),
            alpha=0.2,
            resampling="cv+",
            folds=4,
            new_units="nested-inexact",
            random_state=run,
        )
        band.fit(x[~test], fish.log2_mercury[~test], fish.fish_level[~test], treated_level="high")
        for row in band.sensitivity_curve(
            x[test], gamma=[1, 1.5, 2, 3], alpha=[0.2, 0.5]
        ).itertuples():
            yield f"α {row.alpha}, Γ {row.gamma:g} | positive", row.positive
            yield f"α {row.alpha}, Γ {row.gamma:g} | negative", row.negative
        benchmarks = band.benchmark_gamma()
        yield "strongest covariate | benchmark median", benchmarks["median"].max()
        yield "strongest covariate | benchmark 90th percentile", benchmarks.q90.max()


def jin_frames(gamma, arm, levels, **design):
    """Draws prediction frames from models that are fitted once: the guarantees hold given those."""
    train = cb.simulate_jin_ren_candes(5000, gamma=gamma, seed=-1, **design)
    own = train[train.treated == arm]
    ends = [
        QuantileRegressor(quantile=level, alpha=0).fit(covariates(own), own.y) for level in levels
    ]
    propensity = LogisticRegression(C=1e6).fit(covariates(train), train.treated)

    def draw(seed):
        study = cb.simulate_jin_ren_candes(5000, gamma=gamma, seed=seed, **design)
        x = covariates(study)
        lo, hi = (model.predict(x) for model in ends)
        return study.assign(
            propensity=propensity.predict_proba(x)[:, 1], **{f"lo{arm}": lo, f"hi{arm}": hi}
        )

    return draw


def jin_coverage(data):
    for gamma in (1.5, 3, 5):
        for alpha in (0.1, 0.3, 0.5):
            draw = jin_frames(gamma, 1, (alpha / 2, 1 - alpha / 2))
            new = pd.concat([draw(-2 - part) for part in range(6)], ignore_index=True)
            for run in range(200):
                cal = cb.conformalize(draw(run))
                for name in (*METHODS, "ignoring Γ"):
                    options = {"gamma": gamma, "method": name} if name in METHODS else {}
                    covered = coverage(cal.predict_outcome(new, alpha=alpha, **options), new.y1)
                    yield f"{name}, Γ {gamma}, α {alpha} | coverage", covered
                    if name == "pac":
                        yield (
                            f"{name}, Γ {gamma}, α {alpha} | runs short",
                            float(covered < 1 - alpha),
                        )


def jin_gamma_values(data):
    for gamma in (1.2, 2):
        for effect, design in {
            "no effect": {},
            "effect U/2": {"effect": 0.5, "random_effect": True},
        }.items():
            draw = jin_frames(gamma, 0, (0.1, 0.9), **design)
            for run in range(60):
                cal, new = cb.conformalize(draw(2 * run)), draw(2 * run + 1).query("treated == 1")
                for method in METHODS:
                    wrong = (cal.gamma_values(new, method=method).gamma_value > gamma) & (
                        new.y1 <= new.y0
                    )
                    yield f"{method}, Γ {gamma}, {effect} | error rate", wrong.mean()


def jin_nlsm(data):
    nlsm = pd.read_csv(data / "nlsm.csv")
    x = nlsm.drop(columns=["schoolid", "Z", "Y"])
    for run in range(10):
        train = np.random.default_rng(run).random(len(nlsm)) < 1 / 3
        leaves = {"min_samples_leaf": 20, "max_features": 0.5, "random_state": run}
        controls = train & (nlsm.Z == 0)
        outcome = RandomForestQuantileRegressor(max_samples_leaf=None, **leaves).fit(
            x[controls], nlsm.Y[controls]
        )
        propensity = RandomForestClassifier(**leaves).fit(x[train], nlsm.Z[train])
        frame = cb.prediction_frame(
            nlsm.Y,
            nlsm.Z,
            propensity.predict_proba(x)[:, 1],
            outcome.predict(x, quantiles=[0.1, 0.9]),
        )[~train]
        cal, units = cb.conformalize(frame), frame[frame.treated == 1]
        for method in METHODS:
            values = cal.gamma_values(units, method=method)
            for gamma in (1, 2, 3):
                yield (
                    f"{method}, Γ {gamma} | positive",
                    (values.significant & (values.gamma_value >= gamma)).mean(),
                )
            yield (
                f"{method}, Γ 1 | negative",
                cal.gamma_values(units, "negative", method=method).significant.mean(),
            )


def ppact_python(data):
    ppact = pd.read_csv(data / "ppact.csv")
    x = ppact.drop(columns=["CLUST", "INTERVENTION", "PEGS", "n"])
    forest = RandomForestRegressor(50, max_features=1 / 3, min_samples_leaf=3)
    ensemble = [LinearRegression(), forest]
    for run in range(100):
        test = ppact.CLUST.isin(np.random.default_rng(run).choice(ppact.CLUST.unique(), 20, False))
        old, new = ppact[~test], ppact[test]
        for level, name in (("cluster", "clusters"), ("unit", "people")):
            band = cb.CausalBand(ensemble, score="mean", level=level, random_state=run)
            band.fit(x[~test], old.PEGS, old.INTERVENTION, 0.5, old.CLUST)
            both = band.predict_effect(
                x[test], [0.1, 0.2], y=new.PEGS, treated=new.INTERVENTION, cluster=new.CLUST
            )
            for alpha, found in both.groupby("alpha"):
                yield f"{name}, alpha {alpha} | length", (found.upper - found.lower).mean()
                yield f"{name}, alpha {alpha} | negative", (found.upper < 0).mean()


if __name__ == "__main__":
    warnings.simplefilter("ignore", cb.CausalBandWarning)
    values = globals()[sys.argv[1]](Path(sys.argv[3]))
    pd.DataFrame(values, columns=["quantity", "value"]).to_csv(sys.argv[2], index=False)
