"""Compares candidate default models by interval width on small, noisy data."""

import warnings

import numpy as np
import pandas as pd
from quantile_forest import RandomForestQuantileRegressor
from sklearn.ensemble import GradientBoostingRegressor, HistGradientBoostingRegressor
from sklearn.linear_model import QuantileRegressor

import causalband as cb

RUNS = 12
CANDIDATES = {
    "default": None,
    "quantile forest, leaves of 5": RandomForestQuantileRegressor(
        min_samples_leaf=5, max_samples_leaf=None
    ),
    "quantile forest, its own defaults": RandomForestQuantileRegressor(),
    "gradient boosting": GradientBoostingRegressor(),
    "histogram boosting": HistGradientBoostingRegressor(),
    "linear quantiles": QuantileRegressor(alpha=0),
}


def nhefs(rows, seed):
    data = cb.load_nhefs().sample(rows + 300, random_state=seed)
    return data.drop(columns=["id", "quit", "weight_change"]), data.weight_change, data.quit


def simulated(rows, seed):
    data = cb.simulate_lei_candes(rows + 300, heteroscedastic=True, seed=seed)
    # The treated are the arm with noise, and arm 0 is the one that is measured.
    return data.filter(regex="^x"), data.y, 1 - data.treated


def width(model, draw, rows, seed):
    x, y, treated = draw(rows, seed)
    band = cb.CausalBand(model, random_state=seed).fit(
        x[:rows], y[:rows], treated[:rows], propensity=0.5
    )
    found = band.predict_outcome(x[rows:], arm=0, population="control")
    return (found.upper - found.lower).mean()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    studies = {
        "NHEFS, 400": (nhefs, 400),
        "NHEFS, 1,200": (nhefs, 1200),
        "simulated, 500": (simulated, 500),
        "simulated, 2,000": (simulated, 2000),
    }
    table = {
        study: {
            name: np.mean([width(model, *setting, seed) for seed in range(RUNS)])
            for name, model in CANDIDATES.items()
        }
        for study, setting in studies.items()
    }
    print(pd.DataFrame(table).round(2).to_string())
