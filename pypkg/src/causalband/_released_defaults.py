"""The default models of release 0.1.0, which never change.

A fit that it saved may still have models to fit, as for cross-fitting, and must give the answers
that it would have given then.
"""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from quantile_forest import RandomForestQuantileRegressor
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor

_TRIAL_TREES = 30
_TRIAL_ROWS = 5000


def learner(target: str, x: Any, y: NDArray[np.float64], seed: int) -> Any:
    """A random forest for this target."""
    cautious = {"max_features": 0.5, "min_samples_leaf": max(1, min(25, len(y) // 8))}
    if target == "probability":
        # Large leaves keep a propensity away from 0 and 1.
        return RandomForestClassifier(**cautious)
    keen = {"max_features": 1.0, "min_samples_leaf": 5}
    chosen = cautious
    if cautious["min_samples_leaf"] > keen["min_samples_leaf"]:
        chosen = min(cautious, keen, key=lambda choice: _error(x, y, choice, seed))
    if target == "quantiles":
        return RandomForestQuantileRegressor(max_samples_leaf=None, **chosen)
    return RandomForestRegressor(**chosen)


def _error(x: Any, y: NDArray[np.float64], choice: dict[str, float], seed: int) -> float:
    """Out-of-bag error: noisy outcomes want a cautious forest, and clear ones a keen one."""
    step = len(y) // _TRIAL_ROWS + 1
    forest = RandomForestRegressor(_TRIAL_TREES, oob_score=True, random_state=seed, **choice)
    with warnings.catch_warnings():
        # A row that every tree drew has no out-of-bag prediction, which hardly moves the error.
        warnings.simplefilter("ignore", UserWarning)
        return -float(forest.fit(x[::step], y[::step]).oob_score_)
