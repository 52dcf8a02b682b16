"""The default models. docs/workflows.md has the measurements that chose them."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from quantile_forest import RandomForestQuantileRegressor
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor

from causalband import _call

# The outcomes that a leaf keeps, as a multiple of its least size. Few leaves have more.
_KEPT_PER_LEAF = 4


def learner(target: str, x: Any, y: NDArray[np.float64], seed: int) -> Any:
    """A random forest for this target."""
    tuning = _call.run("forest_tuning", None, {"limit": "leaf", "target": target, "rows": len(y)})
    offered = tuning.tables["result"]
    candidates = [
        {"max_features": float(share), "min_samples_leaf": int(size)}
        for size, share in zip(offered["size"], offered["share"], strict=True)
    ]
    chosen = candidates[0]
    if len(candidates) > 1:
        # Of two that tie, the more cautious.
        chosen = min(reversed(candidates), key=lambda choice: _error(x, y, choice, seed, tuning))
    if target == "probability":
        return RandomForestClassifier(**chosen)
    if target == "quantiles":
        # Every leaf is padded to the largest, and equal outcomes can make one as large as the data.
        kept = int(_KEPT_PER_LEAF * chosen["min_samples_leaf"])
        return RandomForestQuantileRegressor(max_samples_leaf=kept, **chosen)
    return RandomForestRegressor(**chosen)


def _error(
    x: Any, y: NDArray[np.float64], choice: dict[str, float], seed: int, tuning: _call.Reply
) -> float:
    """Out-of-bag error of a small forest."""
    step = len(y) // int(tuning.note("trial_rows")) + 1
    forest = RandomForestRegressor(
        int(tuning.note("trial_trees")), oob_score=True, random_state=seed, **choice
    )
    with warnings.catch_warnings():
        # A row that every tree drew has no out-of-bag prediction, which hardly moves the error.
        warnings.simplefilter("ignore", UserWarning)
        return -float(forest.fit(x[::step], y[::step]).oob_score_)
