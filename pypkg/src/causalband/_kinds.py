"""What `from_models` knows of each kind of fitted model. No model's package is imported for it."""

import json
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.exceptions import NotFittedError

from causalband._errors import InputError
from causalband._estimators import is_a
from causalband._frame import split_predictions

Numbers = NDArray[np.float64]


@dataclass
class Model:
    """A fitted model, with what it is to predict. This class serves for a plain function."""

    fitted: Any
    # What messages call it.
    name: str
    # The class whose probability is wanted, if the classes are not 0 and 1.
    label: Any = 1
    # The levels to ask of a model that gives any quantile; None for its mean.
    levels: Sequence[float] | None = None
    # Whether it is to be given polars tables.
    polars: bool = False

    #: Whether it has few parameters.
    rigid = False

    def run(self, x: Any, places: Any = None) -> Numbers:
        """One column, or several quantiles; out of bag for training rows at these `places`."""
        try:
            found = self._predict(x) if places is None else self._out_of_bag(x, places)
            predicted = np.column_stack([np.asarray(c, float) for c in split_predictions(found)])
        except NotFittedError:
            raise InputError(
                f"The {self.name} is not fitted. Fit it first, or pass it to CausalBand."
            ) from None
        except Exception as error:
            failed = InputError(f"The {self.name} failed: {type(error).__name__}: {error}")
            failed.code = "model-failed"
            raise failed from error
        if len(predicted) != x.shape[0]:
            raise InputError(
                f"The {self.name} returned {len(predicted)} rows for {x.shape[0]}. It must return "
                "one for each; some models leave out rows with missing covariates."
            )
        return predicted

    def _predict(self, x: Any) -> Any:
        return self.fitted(self._given(x))

    def _given(self, x: Any) -> Any:
        if self.polars and isinstance(x, pd.DataFrame):
            import polars

            return polars.from_pandas(x)
        return x

    def covariates(self, x: pd.DataFrame) -> list[Any] | None:
        """The columns of the table that it uses, if it says."""
        return None

    def training(self) -> tuple[Numbers, Numbers] | None:
        """Its predictions for its training rows and their outcomes, if it has kept them."""
        return None

    def training_mean(self) -> float | None:
        """The mean of its training outcomes, if it has kept that."""
        return None

    def leading_training_rows(self, x: Any) -> int:
        """How many of the first rows are its training rows, if it can predict them out of bag."""
        return 0

    def _out_of_bag(self, x: Any, places: Any) -> Any:
        raise NotImplementedError


def class_position(classes: Any, label: Any) -> int:
    """The position of the class with this label, or else of 1 among 0 and 1."""
    known = list(classes)
    wanted = label if label in known else 1 if set(known) == {0, 1} else None
    if len(known) != 2 or wanted is None:
        raise ValueError(
            f"its classes are {np.asarray(known).tolist()}, but there must be two, labelled as in "
            "the data or as 0 and 1. Pass treated as the model saw it, with treated_level, or pass "
            "a function that returns the probability."
        )
    return known.index(wanted)


def by_name(x: Any, names: Sequence[Any]) -> Any:
    """The columns in the order of training, since several packages take them by position."""
    if not isinstance(x, pd.DataFrame):
        fits = isinstance(x, np.ndarray) and x.shape[1] == len(names)
        return pd.DataFrame(x, columns=list(names)) if fits else x
    # LightGBM keeps names with their spaces replaced.
    own = {str(name).replace(" ", "_"): name for name in x.columns} | {n: n for n in x.columns}
    if absent := [name for name in names if name not in own]:
        raise ValueError(
            f"the data lack its covariates {absent}. Pass the columns that it was fitted on, "
            "encoded in the same way."
        )
    return x[[own[name] for name in names]]


def _feature_names(model: Any) -> list[Any] | None:
    if is_a(model, "Booster") and hasattr(model, "feature_name"):
        names = model.feature_name()
    else:
        places = ("feature_names_in_", "feature_names_", "feature_names")
        names = next((found for p in places if (found := getattr(model, p, None)) is not None), [])
    # Boosters make names up for an array's columns.
    made_up = all(name in (str(j), f"Column_{j}") for j, name in enumerate(names))
    return None if made_up else list(names)


class Estimator(Model):
    """A scikit-learn estimator, pipeline or search, or a booster."""

    def _final(self) -> Any:
        return self._unwrap(None)[0]

    def _unwrap(self, x: Any) -> tuple[Any, Any]:
        """The model inside any searches and pipelines, and the rows as it is to see them."""
        model, seen = self.fitted, None if x is None else self._columns(x)
        while True:
            if hasattr(model, "best_estimator_"):
                model = model.best_estimator_
            elif is_a(model, "FrozenEstimator"):
                model = model.estimator
            elif hasattr(model, "steps"):
                seen = model[:-1].transform(seen) if x is not None and len(model) > 1 else seen
                model = model[-1]
            else:
                return model, seen

    def _columns(self, x: Any) -> Any:
        names = _feature_names(self.fitted)
        if names is None:
            unnamed = isinstance(x, pd.DataFrame) and hasattr(self.fitted, "n_features_in_")
            numeric = unnamed and all(kind.kind in "biuf" for kind in x.dtypes)
            return x.to_numpy() if numeric else self._given(x)
        if isinstance(x, pd.DataFrame) and self._final() is not self.fitted:
            # A pipeline may drop columns that it was fitted with, and asks for those it needs.
            names = [name for name in names if name in x.columns]
        return self._given(by_name(x, names))

    def covariates(self, x: pd.DataFrame) -> list[Any] | None:
        names = _feature_names(self.fitted)
        if names is None:
            return list(x.columns)
        if is_a(first := getattr(self.fitted, "steps", [[None]])[0][-1], "ColumnTransformer"):
            # It was fitted with the columns that it drops, too.
            kept = [
                n
                for n, step, _ in first.transformers_
                if not isinstance(step, str) or step != "drop"
            ]
            names = [names[j] for n in kept for j in first._transformer_to_input_indices[n]]
        return [name for name in x.columns if name in names or str(name).replace(" ", "_") in names]

    @property
    def rigid(self) -> bool:  # type: ignore[override]
        return hasattr(self._final(), "coef_")

    def _predict(self, x: Any) -> Any:
        model, seen = self._unwrap(x)
        if hasattr(model, "predict_proba"):
            probabilities = np.asarray(model.predict_proba(seen))
            return probabilities[:, class_position(getattr(model, "classes_", [0, 1]), self.label)]
        if hasattr(model, "classes_") and len(model.classes_) > 0:
            raise ValueError("it has no predict_proba. Wrap it in CalibratedClassifierCV.")
        if is_a(model, "BaseForestQuantileRegressor"):
            return model.predict(seen, quantiles=self._quantiles())
        if is_a(model, "Booster") and hasattr(model, "inplace_predict"):
            return model.inplace_predict(seen)
        return model.predict(seen)

    def _quantiles(self) -> Any:
        return "mean" if self.levels is None else list(self.levels)

    def training_mean(self) -> float | None:
        # Unlike other boosters', these two's errors do not add up to zero.
        model = self._final()
        booster = model.get_booster() if is_a(model, "XGBModel") else model
        if is_a(booster, "Booster") and hasattr(booster, "save_config"):
            start = json.loads(booster.save_config())["learner"]["learner_model_param"]
            return float(np.ravel(json.loads(start["base_score"]))[0])
        if is_a(model, "CatBoostRegressor"):
            return float(np.ravel(model.get_scale_and_bias()[1])[0])
        return None

    def leading_training_rows(self, x: Any) -> int:
        """A forest keeps no rows, but it knows which each tree drew, and how many a leaf got."""
        forest = self._final()
        bagged = is_a(forest, "BaseForest") and forest.bootstrap
        rows = getattr(forest, "_n_samples", 0) if bagged else 0
        if not 0 < rows <= x.shape[0]:
            return 0
        leaves = forest.apply(self._unwrap(x[:rows])[1]).T
        trees = [tree.tree_ for tree in forest.estimators_]
        for tree, reached, drawn in zip(trees, leaves, forest.estimators_samples_, strict=True):
            counts = np.bincount(reached[np.unique(drawn)], minlength=tree.node_count)
            is_leaf = tree.children_left < 0
            if not np.array_equal(counts[is_leaf], tree.n_node_samples[is_leaf]):
                return 0
        return rows if any(tree.node_count > 1 for tree in trees) else 0

    def _out_of_bag(self, x: Any, places: Any) -> Any:
        forest, seen = self._unwrap(x)
        if is_a(forest, "BaseForestQuantileRegressor"):
            with warnings.catch_warnings():
                # It strips the names itself, and then misses them once for each tree.
                warnings.filterwarnings("ignore", "X does not have valid feature names")
                return forest.predict(seen, self._quantiles(), oob_score=True, indices=list(places))
        output = class_position(forest.classes_, self.label) if hasattr(forest, "classes_") else 0
        total, count = np.zeros((2, len(places)))
        samples = forest.estimators_samples_
        for tree, leaves, drawn in zip(forest, forest.apply(seen).T, samples, strict=True):
            left_out = ~np.isin(places, drawn)
            total[left_out] += tree.tree_.value[leaves[left_out], 0, output]
            count += left_out
        if not count.all():
            raise ValueError("some row is in the bag of every tree. Raise n_estimators.")
        return total / count


class Statsmodels(Model):
    """The results of fitting a model from statsmodels."""

    rigid = True

    def _predict(self, x: Any) -> Any:
        model = self.fitted.model
        if getattr(model, "formula", None) is not None:
            return self.fitted.predict(x)
        names, constant = list(model.data.xnames)[: model.exog.shape[1]], model.data.const_idx
        if isinstance(x, pd.DataFrame) and isinstance(model.data.orig_exog, pd.DataFrame):
            x = by_name(x.assign(const=1.0) if "const" in names else x, names)
        x = np.asarray(x, dtype=float)
        if constant is not None and x.shape[1] == len(names) - 1:
            x = np.insert(x, constant, 1, axis=1)
        return self.fitted.predict(x)

    def covariates(self, x: pd.DataFrame) -> list[Any] | None:
        model = self.fitted.model
        if getattr(model, "formula", None) is None and isinstance(model.data.orig_exog, np.ndarray):
            return list(x.columns)
        terms = " ".join(map(str, model.data.xnames))
        return [n for n in x.columns if re.search(rf"(?<!\w){re.escape(str(n))}(?!\w)", terms)]

    def training(self) -> tuple[Numbers, Numbers] | None:
        model = self.fitted.model
        if model.endog is None or np.ndim(model.endog) != 1:
            return None
        return np.asarray(self.fitted.predict(), float), np.asarray(model.endog, float)


def kind_of(fitted: Any, argument: str) -> type[Model]:
    package = type(fitted).__module__.partition(".")[0]
    if package == "statsmodels":
        if not hasattr(fitted, "params"):
            raise InputError(f"{argument} is not fitted. Pass the results that its fit() returns.")
        return Statsmodels
    if hasattr(fitted, "const_marginal_effect"):
        raise InputError(
            f"{type(fitted).__name__} estimates effects. Pass it alone, as outcome_model."
        )
    if not isinstance(fitted, type):
        if hasattr(fitted, "predict") or hasattr(fitted, "predict_proba"):
            return Estimator
        if callable(fitted):
            return Model
    raise InputError(
        f"{argument} is a {type(fitted).__name__}, but it must be a fitted model, or a function "
        "of the covariates. Give a known propensity as propensity=, and predictions to "
        "prediction_frame()."
    )
