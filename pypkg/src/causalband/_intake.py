"""What form of covariates a learner takes, as far as its settings tell."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from sklearn.utils import get_tags

from causalband._estimators import is_a

# CatBoost's two, scikit-learn's and LightGBM's.
_CATEGORICAL = ("cat_features", "text_features", "categorical_features", "categorical_feature")
_CONSTRAINTS = ("monotonic_cst", "monotone_constraints")


def _settings(learner: Any) -> dict[str, Any]:
    """Its parameters, and those of the estimators inside it."""
    return dict(learner.get_params()) if hasattr(learner, "get_params") else {}


def _values(learner: Any, names: Sequence[str]) -> list[Any]:
    return [value for key, value in _settings(learner).items() if key.rpartition("__")[2] in names]


def takes_table(learner: Any) -> bool:
    """Whether the learner has a pipeline, and so sees the user's own columns."""
    return any(hasattr(part, "steps") for part in [learner, *_settings(learner).values()])


def _lists(learner: Any) -> list[list[Any]]:
    found = _values(learner, _CATEGORICAL)
    return [list(value) for value in found if np.ndim(value) == 1 and len(value) > 0]


def points_at_columns(learner: Any) -> bool:
    """Whether its settings refer to covariates, so that those must keep their names and places."""
    constrained = any(isinstance(value, Mapping) for value in _values(learner, _CONSTRAINTS))
    return constrained or bool(_lists(learner))


def categorical(learner: Any, names: Sequence[Any]) -> set[Any]:
    """The covariates that it calls categorical, by name, by position or by a mask."""
    found: set[Any] = set()
    for listed in _lists(learner):
        places = np.flatnonzero(listed) if isinstance(listed[0], (bool, np.bool_)) else listed
        found.update(
            place if isinstance(place, str) or place >= len(names) else names[int(place)]
            for place in places
        )
    return found


def needs_text(learner: Any) -> bool:
    """CatBoost refuses a category that is a float or is missing."""
    return any(is_a(part, "CatBoost") for part in [learner, *_settings(learner).values()])


def takes_sparse(learner: Any) -> bool:
    """The default models, for which `learner` is None, do."""
    if learner is None or is_a(learner, "CatBoost", "BaseForestQuantileRegressor"):
        return True
    try:
        return bool(get_tags(learner).input_tags.sparse)
    except AttributeError:
        return False
