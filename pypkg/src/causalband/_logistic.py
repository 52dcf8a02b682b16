"""The ridge logistic models of the default propensity. The core has their settings."""

import warnings
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import StandardScaler

from causalband import _call


class RidgeLogistic(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """A ridge logistic model of standardized covariates and, if asked, of their squares."""

    def __init__(self, squares: bool = False) -> None:
        self.squares = squares

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.sparse = True
        return tags

    def fit(self, x: Any, y: Any) -> "RidgeLogistic":
        recipe = _call.run("logistic_recipe")
        self.limit_ = float(recipe.note("limit"))
        sparse = scipy.sparse.issparse(x)
        x = x if sparse else np.asarray(x, dtype=float)
        with warnings.catch_warnings():
            # A fold can lack every value of a covariate, which then counts for nothing.
            warnings.simplefilter("ignore", RuntimeWarning)
            self.scaler_ = StandardScaler(with_mean=not sparse).fit(x)
            if not sparse:
                self.incomplete_ = np.isnan(x).any(axis=0)
                between = (x > np.nanmin(x, axis=0)) & (x < np.nanmax(x, axis=0))
                self.squared_ = between.any(axis=0) & self.squares
        columns = self._columns(x)
        penalty = float(recipe.note("penalty")) * columns.shape[1]
        with warnings.catch_warnings():
            # The ensemble judges the model by its held-out predictions, converged or not.
            warnings.simplefilter("ignore", ConvergenceWarning)
            self.model_ = LogisticRegression(C=1 / penalty).fit(columns, y)
        self.classes_ = self.model_.classes_
        return self

    def predict_proba(self, x: Any) -> NDArray[np.float64]:
        return np.asarray(self.model_.predict_proba(self._columns(x)))

    def _columns(self, x: Any) -> Any:
        if scipy.sparse.issparse(x):
            scaled = self.scaler_.transform(x.astype(float))
            scaled.data = np.nan_to_num(scaled.data).clip(-self.limit_, self.limit_)
            return scaled
        x = np.asarray(x, dtype=float)
        scores = np.nan_to_num(self.scaler_.transform(x)).clip(-self.limit_, self.limit_)
        squares = scores[:, self.squared_] ** 2 / np.sqrt(2)
        return np.hstack([scores, squares, np.isnan(x[:, self.incomplete_])])
