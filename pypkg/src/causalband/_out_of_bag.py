"""Predictions for a forest's training rows, each by the trees that left it out."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from causalband import _estimators
from causalband._forest import Forest

_ENOUGH_TREES = 100


def leaves_out(learner: Any, needed: bool) -> str:
    """What the learner's trees leave out, in the core's words. The default is a forest.

    Unless that is `needed`, a small forest says nothing, and an ensemble cross-validates it.
    """
    if learner is None:
        return "clusters"
    forest = _forest(learner)
    bagged = _estimators.is_a(forest, "BaseForest") and forest.bootstrap
    bagged = bagged and (needed or forest.n_estimators >= _ENOUGH_TREES)
    return "rows" if bagged else "nothing"


def _forest(model: Any) -> Any:
    return _forest(model.steps[-1][1]) if hasattr(model, "steps") else model


def predict(model: Any, x: Any) -> NDArray[np.float64]:
    """By row and output, for the rows that the forest, or a pipeline that ends in one, saw."""
    if isinstance(model, Forest):
        return model.predict(x, out_of_bag=True)
    if hasattr(model, "steps"):
        return predict(model[-1], model[:-1].transform(x) if len(model) > 1 else x)
    left_out = np.ones((len(model.estimators_), x.shape[0]), dtype=bool)
    for tree, drawn in zip(left_out, model.estimators_samples_, strict=True):
        tree[drawn] = False
    if not left_out.any(axis=0).all():
        raise ValueError(
            f"each of its {len(left_out)} trees saw some row, which so has no out-of-bag "
            "prediction. Raise n_estimators."
        )
    if _estimators.is_a(model, "BaseForestQuantileRegressor"):
        with warnings.catch_warnings():
            # quantile-forest drops the names itself, and then misses them.
            warnings.filterwarnings("ignore", "X does not have valid feature names")
            return np.asarray(model.predict(x, oob_score=True), dtype=float).reshape(x.shape[0], -1)
    total = np.zeros(x.shape[0])
    for tree, rows, leaves in zip(model.estimators_, left_out, model.apply(x).T, strict=True):
        # The last class is 1, and a regression has one value.
        total[rows] += tree.tree_.value[leaves[rows], 0, -1]
    return np.asarray(total / left_out.sum(axis=0))[:, np.newaxis]
