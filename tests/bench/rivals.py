"""Other conformal libraries on the same work, with models that take no time."""

import numpy as np
from crepes import ConformalRegressor
from mapie.regression import CrossConformalRegressor, SplitConformalRegressor
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.model_selection import KFold
from timing import race, report

import causalband as cb

FOLDS = 10


class Instant(RegressorMixin, BaseEstimator):
    """Predicts the first covariate, moved a little by what it was fitted on."""

    def fit(self, X, y):
        self.offset_, self.n_features_in_ = np.mean(y - X[:, 0]), 1
        return self

    def predict(self, X):
        return X[:, 0] + self.offset_


def draw(rows, units):
    rng = np.random.default_rng(1)
    x = rng.normal(size=(rows, 1))
    return x, x[:, 0] + rng.normal(size=rows), rng.normal(size=(units, 1))


def cv_plus():
    x, y, new = draw(10_000, 100_000)
    fold = np.arange(len(y)) * FOLDS // len(y)
    models = [Instant().fit(x[fold != k], y[fold != k]) for k in range(FOLDS)]
    frame = cb.prediction_frame(
        y, 1, 0.5, pred1=np.choose(fold, [m.predict(x) for m in models]), fold=fold
    )
    units = cb.prediction_frame(
        propensity=0.5, pred1={k: m.predict(new) for k, m in enumerate(models)}
    )
    found = {}

    def ours():
        found["ours"] = cb.conformalize(frame, resampling="cv+").predict_outcome(units)

    def mapie():
        fitted = CrossConformalRegressor(
            Instant(), method="plus", cv=KFold(FOLDS)
        ).fit_conformalize(x, y)
        # In portions, since it builds a matrix of rows by units.
        found["mapie"] = np.concatenate(
            [fitted.predict_interval(part)[1] for part in np.split(new, 50)]
        )

    report("CV+, 10,000 rows, 10 folds, 100,000 units", "MAPIE", race(ours, mapie, 1, 2), faster=20)
    np.testing.assert_allclose(
        found["ours"][["lower", "upper"]], found["mapie"][:, :, 0], atol=0.01
    )


def split():
    x, y, new = draw(1_000_000, 1_000_000)
    model = Instant().fit(x, y)
    old, mean = model.predict(x), model.predict(new)
    frame = {"y": y, "treated": np.ones(len(y)), "propensity": np.full(len(y), 0.5), "mu1": old}

    def ours():
        return cb.conformalize(frame).predict_outcome({"mu1": mean}, population="treated")

    def mapie():
        return SplitConformalRegressor(model, prefit=True).conformalize(x, y).predict_interval(new)

    def crepes():
        return ConformalRegressor().fit(y - old).predict_int(mean, confidence=0.9)

    np.testing.assert_allclose(ours()[["lower", "upper"]], crepes(), atol=1e-4)
    for name, rival in (("MAPIE", mapie), ("crepes", crepes)):
        report(
            "Plain split intervals, a million rows and units",
            name,
            race(ours, rival, 9, 10),
            faster=1,
        )
