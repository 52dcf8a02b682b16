"""The learners of a fit's two roles. A role with several is an ensemble, which the core weighs."""

from typing import Any

from causalband import _estimators, _out_of_bag
from causalband._errors import InputError, warn
from causalband._logistic import RidgeLogistic

# The member of the default propensity that benchmarks refit: the logistic model with squares.
BENCHMARKED = 3


def learners(role: str, given: Any) -> dict[str, Any]:
    """Copies of a role's learners, under the names that tasks use. None is the default forest."""
    if given is None and role == "propensity":
        given = [None, RidgeLogistic(), RidgeLogistic(squares=True)]
    listed = list(given) if isinstance(given, (list, tuple)) else [given]
    if not listed:
        raise InputError(f"{role}_model is an empty list. Give it at least one estimator.")
    names = [role, *(f"{role} {place + 1}" for place in range(1, len(listed)))]
    return {name: _copy(role, model) for name, model in zip(names, listed, strict=True)}


def _copy(role: str, model: Any) -> Any:
    if model is not None and (isinstance(model, type) or not hasattr(model, "fit")):
        raise InputError(
            f"{role}_model is {model!r}, but it must be an estimator, such as LinearRegression()."
        )
    return _estimators.duplicate(model)


def by_role(named: dict[str, Any]) -> dict[str, list[Any]]:
    roles: dict[str, list[Any]] = {}
    for name, learner in named.items():
        roles.setdefault(name.split()[0], []).append(learner)
    return roles


def settings(named: dict[str, Any], resampling: str) -> dict[str, Any]:
    """What the core has to know of the learners."""
    roles = by_role(named)
    known = {
        f"{role}_learners": [_out_of_bag.leaves_out(m, resampling == "out-of-bag") for m in listed]
        for role, listed in roles.items()
    }
    quantiles = any(m is None or _estimators.predicts_quantiles(m) for m in roles["outcome"])
    return {**known, "has_quantiles": quantiles}


def warn_of_searched_levels(named: dict[str, Any]) -> None:
    for learner in by_role(named)["outcome"]:
        if fixed := _estimators.searched_levels(learner):
            warn(
                f"The search's grid has {fixed}, which would undo the quantile level that "
                "causalband sets, so it is not searched. Take it out, or set score to 'mean'."
            )


def describe(named: dict[str, Any]) -> list[str]:
    """A sentence for each role."""
    return [
        f"{role.title()} model: {'an ensemble of ' * (len(listed) > 1)}"
        f"{', '.join(map(_title, listed))}."
        for role, listed in by_role(named).items()
    ]


def _title(learner: Any) -> str:
    if isinstance(learner, RidgeLogistic):
        return "a ridge logistic model" + " with squares" * learner.squares
    return "a random forest" if learner is None else type(learner).__name__
