"""Fits any scikit-learn estimator to a mean, to quantiles or to a probability.

The Jep learner runs this same file inside Java, so it imports nothing from causalband.
"""

import contextlib
import functools
import random
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import clone, is_classifier
from sklearn.metrics import make_scorer, mean_pinball_loss

Setting = Callable[[float], dict[str, Any]]

# By class name, so that none of these packages has to be installed.
_ONE_LEVEL: dict[str, Setting] = {
    "GradientBoostingRegressor": lambda level: {"loss": "quantile", "alpha": level},
    "HistGradientBoostingRegressor": lambda level: {"loss": "quantile", "quantile": level},
    "LGBMRegressor": lambda level: {"objective": "quantile", "alpha": level},
    "XGBRegressor": lambda level: {"objective": "reg:quantileerror", "quantile_alpha": level},
    "CatBoostRegressor": lambda level: {"loss_function": f"Quantile:alpha={level}"},
    "DummyRegressor": lambda level: {"strategy": "quantile", "quantile": level},
}
_ALL_LEVELS = "default_quantiles"
_EARLY_STOPPING = ("early_stopping_rounds", "early_stopping_round", "early_stopping")
_GRIDS = ("param_grid", "param_distributions")


def is_a(thing: Any, *classes: str) -> bool:
    """Like isinstance, by the classes' names."""
    return any(base.__name__ in classes for base in type(thing).__mro__)


def parameters(estimator: Any) -> dict[str, Any]:
    return dict(estimator.get_params(deep=False)) if hasattr(estimator, "get_params") else {}


def _is_search(estimator: Any) -> bool:
    return hasattr(estimator, "refit") and hasattr(estimator, "estimator")


def _layers(estimator: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each pipeline or search from the outside in, then the model, and its parameters' prefix."""
    yield prefix, estimator
    if hasattr(estimator, "steps"):
        name, inner = estimator.steps[-1]
        yield from _layers(inner, f"{prefix}{name}__")
    elif _is_search(estimator):
        yield from _layers(estimator.estimator, f"{prefix}estimator__")
    elif getattr(estimator, "regressor", None) is not None:
        yield from _layers(estimator.regressor, f"{prefix}regressor__")


def _innermost(estimator: Any) -> tuple[str, Any]:
    return list(_layers(estimator))[-1]


def _quantile_settings(estimator: Any, levels: Sequence[float]) -> list[dict[str, Any]]:
    """The parameters of each copy that is needed for these levels; none if it has no quantiles."""
    prefix, model = _innermost(estimator)
    own = parameters(model)
    known = [setting for name, setting in _ONE_LEVEL.items() if is_a(model, name)]
    settings: list[dict[str, Any]] = []
    if is_a(model, "CatBoostRegressor") and "objective" in own:
        # CatBoost's other name for the loss, which wins.
        settings = [{"objective": known[0](level)["loss_function"]} for level in levels]
    elif known:
        settings = [known[0](level) for level in levels]
    elif _ALL_LEVELS in own:
        settings = [{_ALL_LEVELS: list(levels)}]
    elif "quantile" in own:
        settings = [{"quantile": level} for level in levels]
    return [{prefix + name: value for name, value in setting.items()} for setting in settings]


def predicts_quantiles(estimator: Any) -> bool:
    return bool(_quantile_settings(estimator, [0.5]))


def classifies(estimator: Any) -> bool:
    return hasattr(estimator, "predict_proba") or _is_classifier(estimator)


def objection(estimator: Any) -> str | None:
    """Why an estimator that has `fit` cannot serve, where its own error would not tell."""
    model = _innermost(estimator)[1]
    if not hasattr(model, "predict") and hasattr(model, "effect"):
        return (
            f"{type(model).__name__} estimates effects, but a model of one arm's outcome is "
            "needed. Pass the regressor that you would give it as model_y."
        )
    if _is_frozen(estimator):
        return (
            "it holds a FrozenEstimator, which ignores the rows that it is given and may have seen "
            "those that are held out. Pass the estimator itself, or give fitted models to "
            "from_models, with rows that they have not seen."
        )
    own = parameters(model)
    stops = any(own.get(name) for name in _EARLY_STOPPING) or any(
        is_a(callback, "EarlyStopping") for callback in own.get("callbacks") or ()
    )
    if stops and is_a(model, "XGBModel", "LGBMModel"):
        return (
            f"{type(model).__name__} is set to stop early, which needs validation rows that "
            "causalband does not pass. Remove early stopping, and set or search n_estimators."
        )
    return None


def _is_frozen(estimator: Any) -> bool:
    """Whether any part that predicts is frozen. A constant or a transformer recalls no outcome."""
    if is_a(estimator, "FrozenEstimator"):
        return hasattr(estimator, "predict") and not is_a(
            estimator.estimator, "DummyRegressor", "DummyClassifier", "TransformerMixin"
        )
    parts = estimator if isinstance(estimator, (list, tuple)) else parameters(estimator).values()
    return any(_is_frozen(part) for part in parts if not isinstance(part, type))


def duplicate(estimator: Any) -> Any:
    """An unfitted copy."""
    try:
        return clone(estimator, safe=False)
    except RuntimeError:
        # clone insists that a constructor keeps the very objects it is given. CatBoost copies them.
        if isinstance(estimator, (list, tuple)):
            return type(estimator)(map(duplicate, estimator))
        own = {name: duplicate(value) for name, value in parameters(estimator).items()}
        return type(estimator)(**own)


def searched_levels(estimator: Any) -> list[str]:
    """The parameters in a search's grid that would undo the setting of a quantile level."""
    return sorted({name for _, _, names in _clashes(estimator) for name in names})


def _clashes(estimator: Any) -> Iterator[tuple[Any, str, set[str]]]:
    fixed = [name for setting in _quantile_settings(estimator, [0.5]) for name in setting]
    for prefix, layer in _layers(estimator):
        for attribute in filter(parameters(layer).__contains__, _GRIDS):
            names = {name for grid in _grids(layer, attribute) for name in grid}
            yield layer, attribute, {n for n in names if f"{prefix}estimator__{n}" in fixed}


def _grids(search: Any, attribute: str) -> list[dict[str, Any]]:
    grids = getattr(search, attribute)
    return list(grids) if isinstance(grids, (list, tuple)) else [grids]


def fit(
    estimator: Any,
    x: Any,
    y: NDArray[np.float64],
    target: str,
    levels: Sequence[float],
    seed: int,
    groups: Any = None,
) -> list[Any]:
    """Fitted copies of the estimator: one for each level if it takes one at a time, else one.

    `groups` are the rows' clusters, for an estimator that cross-validates by group.
    """
    if why := objection(estimator):
        raise ValueError(why)
    settings = _quantile_settings(estimator, levels) if target == "quantiles" else [{}]
    if not settings:
        raise ValueError(
            f"{type(_innermost(estimator)[1]).__name__} has no quantile level that causalband can "
            "set. Use a quantile model, or set score to 'mean' (not for 'nested-inexact')."
        )
    classifier = classifies(estimator)
    if classifier and target != "probability":
        raise ValueError(
            "it is a classifier, but here it must predict numbers, such as a cluster's mean or "
            "the ends of nested intervals. Use a regressor."
        )
    goal = y.astype(int) if classifier else y
    copies = []
    for place, setting in enumerate(settings):
        copy = duplicate(estimator)
        if hasattr(copy, "get_params"):
            copy.set_params(**_seeds(copy, seed), **setting)
        if target == "quantiles":
            _aim_searches(copy, levels if len(settings) < len(levels) else [levels[place]])
        _fold_by_group(copy, goal, groups)
        with _sparing_random(copy):
            copy.fit(x, goal)
        # Only now, since a stack learns whether it has probabilities by being fitted.
        if classifier and not hasattr(copy, "predict_proba"):
            raise ValueError("it has no predict_proba. Wrap it in CalibratedClassifierCV.")
        copies.append(copy)
    return copies


def _aim_searches(estimator: Any, levels: Sequence[float]) -> None:
    """Has searches keep the level that was set, and rank by its loss where they would by R²."""
    for search, attribute, names in _clashes(estimator):
        if names:
            grids = _grids(search, attribute)
            kept = [{name: grid[name] for name in grid if name not in names} for grid in grids]
            setattr(search, attribute, kept)
        if search.scoring is None:
            loss = functools.partial(_pinball_loss, levels=tuple(levels))
            search.scoring = make_scorer(loss, greater_is_better=False)


# Saved searches refer to this by its name.
def _pinball_loss(y: Any, predicted: Any, levels: Sequence[float]) -> float:
    columns = zip(np.reshape(predicted, (len(y), -1)).T, levels, strict=True)
    return float(np.mean([mean_pinball_loss(y, column, alpha=level) for column, level in columns]))


def _fold_by_group(estimator: Any, y: Any, groups: Any) -> None:
    """Gives a `cv` that splits by group its folds, which every estimator with a `cv` accepts."""
    splitter: Any = parameters(estimator).get("cv")
    if is_a(splitter, "GroupsConsumerMixin"):
        if groups is None:
            raise ValueError(
                f"its {type(splitter).__name__} needs groups, which are the study's clusters. Pass "
                "cluster, or use KFold."
            )
        estimator.cv = list(splitter.split(np.zeros(len(y)), y, groups))
    # Not inside a search, whose own estimator sees only some of the rows.
    for _, step in getattr(estimator, "steps", ()):
        _fold_by_group(step, y, groups)
    if getattr(estimator, "regressor", None) is not None:
        _fold_by_group(estimator.regressor, y, groups)


@contextlib.contextmanager
def _sparing_random(estimator: Any) -> Iterator[None]:
    """quantile-forest reseeds the user's `random` module when it samples from its leaves."""
    state = (
        random.getstate() if is_a(_innermost(estimator)[1], "BaseForestQuantileRegressor") else None
    )
    try:
        yield
    finally:
        if state is not None:
            random.setstate(state)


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
