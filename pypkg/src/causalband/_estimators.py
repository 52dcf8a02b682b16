"""Fits any scikit-learn estimator to a mean, to quantiles or to a probability.

The Jep learner runs this same file inside Java, so it imports nothing from causalband.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import clone, is_classifier

Setting = Callable[[float], dict[str, Any]]

# By class name, so that none of these packages has to be installed.
_ONE_LEVEL: dict[str, Setting] = {
    "GradientBoostingRegressor": lambda level: {"loss": "quantile", "alpha": level},
    "HistGradientBoostingRegressor": lambda level: {"loss": "quantile", "quantile": level},
    "LGBMRegressor": lambda level: {"objective": "quantile", "alpha": level},
    "XGBRegressor": lambda level: {"objective": "reg:quantileerror", "quantile_alpha": level},
    "DummyRegressor": lambda level: {"strategy": "quantile", "quantile": level},
}
_ALL_LEVELS = "default_quantiles"


def _innermost(estimator: Any) -> tuple[str, Any]:
    """The model inside any pipelines and searches, and the prefix of its parameters."""
    if hasattr(estimator, "steps"):
        name, inner = estimator.steps[-1]
    elif hasattr(estimator, "refit") and hasattr(estimator, "estimator"):
        name, inner = "estimator", estimator.estimator
    elif getattr(estimator, "regressor", None) is not None:
        name, inner = "regressor", estimator.regressor
    else:
        return "", estimator
    prefix, model = _innermost(inner)
    return f"{name}__{prefix}", model


def _quantile_settings(estimator: Any, levels: Sequence[float]) -> list[dict[str, Any]]:
    """The parameters of each copy that is needed for these levels; none if it has no quantiles."""
    prefix, model = _innermost(estimator)
    parameters = model.get_params(deep=False) if hasattr(model, "get_params") else {}
    known = [
        _ONE_LEVEL[base.__name__] for base in type(model).__mro__ if base.__name__ in _ONE_LEVEL
    ]
    settings: list[dict[str, Any]] = []
    if known:
        settings = [known[0](level) for level in levels]
    elif _ALL_LEVELS in parameters:
        settings = [{_ALL_LEVELS: list(levels)}]
    elif "quantile" in parameters:
        settings = [{"quantile": level} for level in levels]
    return [{prefix + name: value for name, value in setting.items()} for setting in settings]


def predicts_quantiles(estimator: Any) -> bool:
    return bool(_quantile_settings(estimator, [0.5]))


def fit(
    estimator: Any, x: Any, y: NDArray[np.float64], target: str, levels: Sequence[float], seed: int
) -> list[Any]:
    """Fitted copies of the estimator: one for each level if it takes one at a time, else one."""
    settings = _quantile_settings(estimator, levels) if target == "quantiles" else [{}]
    if not settings:
        raise ValueError(
            f"{type(_innermost(estimator)[1]).__name__} has no quantile level that causalband can "
            "set. Use a quantile model, or set score to 'mean' (not for 'nested-inexact')."
        )
    classifies = hasattr(estimator, "predict_proba") or _is_classifier(estimator)
    if classifies and target != "probability":
        raise ValueError(
            "it is a classifier, but here it must predict numbers, such as a cluster's mean or "
            "the ends of nested intervals. Use a regressor."
        )
    if classifies and not hasattr(estimator, "predict_proba"):
        raise ValueError("it has no predict_proba. Wrap it in CalibratedClassifierCV.")
    copies = []
    for setting in settings:
        copy = clone(estimator, safe=False)
        if hasattr(copy, "get_params"):
            copy.set_params(**_seeds(copy, seed), **setting)
        copy.fit(x, y.astype(int) if classifies else y)
        copies.append(copy)
    return copies


def _is_classifier(estimator: Any) -> bool:
    return hasattr(estimator, "__sklearn_tags__") and bool(is_classifier(estimator))


def _seeds(estimator: Any, seed: int) -> dict[str, int]:
    return {
        name: seed
        for name, value in estimator.get_params().items()
        if name.rpartition("__")[2] == "random_state" and value is None
    }


def predict(copies: list[Any], x: Any) -> NDArray[np.float64]:
    """Predictions by row and output."""
    return np.column_stack([np.asarray(_predict(copy, x), dtype=np.float64) for copy in copies])


def _predict(model: Any, x: Any) -> Any:
    if not hasattr(model, "predict_proba"):
        return model.predict(x)
    return np.asarray(model.predict_proba(x))[:, list(getattr(model, "classes_", [0, 1])).index(1)]
