"""The default models. docs/workflows.md has the measurements that chose them."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from quantile_forest import RandomForestQuantileRegressor
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor

_TRIAL_TREES = 30
_TRIAL_ROWS = 5000
# The outcomes that a leaf keeps, as a multiple of its least size. Few leaves have more.
_KEPT_PER_LEAF = 4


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
        # Every leaf is padded to the largest, and equal outcomes can make one as large as the data.
        kept = int(_KEPT_PER_LEAF * chosen["min_samples_leaf"])
        return RandomForestQuantileRegressor(max_samples_leaf=kept, **chosen)
    return RandomForestRegressor(**chosen)


def _error(x: Any, y: NDArray[np.float64], choice: dict[str, float], seed: int) -> float:
    """Out-of-bag error: noisy outcomes want a cautious forest, and clear ones a keen one."""
    step = len(y) // _TRIAL_ROWS + 1
    forest = RandomForestRegressor(_TRIAL_TREES, oob_score=True, random_state=seed, **choice)
    with warnings.catch_warnings():
        # A row that every tree drew has no out-of-bag prediction, which hardly moves the error.
        warnings.simplefilter("ignore", UserWarning)
        return -float(forest.fit(x[::step], y[::step]).oob_score_)
