"""EconML's estimators as a model of each arm's outcome, and of the propensity."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from causalband._errors import InputError
from causalband._estimators import is_a
from causalband._frame import arm_means
from causalband._kinds import Numbers, by_name, class_position

_KNOWN = ("TLearner", "SLearner", "XLearner", "DomainAdaptationLearner", "DRLearner", "_BaseDML")


def is_estimator(model: Any) -> bool:
    return hasattr(model, "const_marginal_effect")


@dataclass(frozen=True)
class Learner:
    """A fitted estimator. Its own control is its first category, which may be our treated arm."""

    estimator: Any
    label: Any

    def __post_init__(self) -> None:
        name = type(self.estimator).__name__
        if not is_a(self.estimator, *_KNOWN):
            raise InputError(
                f"from_models cannot use a {name}. Give its effects to prediction_frame() as "
                "pred_effect, with a predicted outcome as pred_mean."
            )
        if getattr(self.estimator, "_d_t", None) is None:
            raise InputError(f"The {name} is not fitted. Fit it first.")
        if np.prod(self.estimator._d_t) * np.prod(self.estimator._d_y) != 1:
            raise InputError(f"The {name} must have one outcome, and a treatment with two values.")

    @property
    def has_propensity(self) -> bool:
        return not is_a(self.estimator, "TLearner", "SLearner")

    def _is_reversed(self) -> bool:
        categories = getattr(self.estimator.transformer, "categories_", [[0, 1]])[0]
        return class_position(categories, self.label) == 0

    def propensity(self, x: Any) -> Numbers:
        second = self._second(self._ordered(x))
        return 1 - second if self._is_reversed() else second

    def control(self, x: Any) -> Numbers:
        return self._means(self._ordered(x))[self._is_reversed()]

    def treated(self, x: Any) -> Numbers:
        return self._means(self._ordered(x))[not self._is_reversed()]

    def _ordered(self, x: Any) -> Any:
        """As it joins them: the columns of its X, and then those of its W."""
        names = (getattr(self.estimator, "_input_names", None) or {}).get("feature_names")
        if isinstance(x, pd.DataFrame) and names and set(names) <= set(x.columns):
            x = by_name(x, [*names, *(name for name in x.columns if name not in names)])
        return np.asarray(x, dtype=float)

    def _second(self, x: Any) -> Numbers:
        """The chance of its second category."""
        estimator = self.estimator
        if is_a(estimator, "DRLearner"):
            return _average(estimator.models_propensity, x)
        if is_a(estimator, "_BaseDML"):
            return _average(estimator.models_t, x)
        return _average([estimator.propensity_models], x)

    def _means(self, x: Any) -> list[Numbers]:
        estimator = self.estimator
        if is_a(estimator, "TLearner", "SLearner"):
            return self._regressions(x)
        chance = self._second(x)
        if is_a(estimator, "_BaseDML"):
            mean = _average(estimator.models_y, x)
        else:
            first, second = self._regressions(x)
            mean = first + chance * (second - first)
        # With all the covariates in W, the effect is one number.
        width = getattr(estimator, "_d_x", x.shape[1:])
        effect = estimator.const_marginal_effect(None if width is None else x[:, : width[0]])
        effect = np.broadcast_to(np.ravel(effect), len(x))
        means = arm_means({"propensity": chance, "pred_mean": mean, "pred_effect": effect})
        return [means["mu0"], means["mu1"]]

    def _regressions(self, x: Any) -> list[Numbers]:
        estimator, ones = self.estimator, np.ones((len(x), 1))
        if is_a(estimator, "SLearner"):
            arms = (np.hstack([x, (1 - arm) * ones, arm * ones]) for arm in (0, 1))
            return [np.ravel(estimator.overall_model.predict(rows)) for rows in arms]
        if is_a(estimator, "DRLearner"):
            return [_average(estimator.models_regression, np.hstack([x, a * ones])) for a in (0, 1)]
        if is_a(estimator, "DomainAdaptationLearner"):
            return [_average([m], x) for m in (estimator.models_control, estimator.models_treated)]
        return [np.ravel(model.predict(x)) for model in estimator.models]


def _average(repetitions: Any, x: Any) -> Numbers:
    """The mean prediction of the models that cross-fitting made."""
    predictions = [
        model.predict_proba(x)[:, 1] if hasattr(model, "predict_proba") else model.predict(x)
        for folds in repetitions
        for model in folds
    ]
    return np.asarray(np.mean(predictions, axis=0), dtype=float).ravel()
