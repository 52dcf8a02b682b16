"""Real learners, as their users set them up."""

import pickle
import random

import numpy as np
import pytest
from catboost import CatBoostRegressor
from lightgbm import LGBMRegressor
from quantile_forest import RandomForestQuantileRegressor
from sklearn.ensemble import GradientBoostingRegressor, StackingClassifier
from sklearn.linear_model import LogisticRegression, QuantileRegressor, RidgeCV
from sklearn.metrics import mean_pinball_loss
from sklearn.model_selection import GridSearchCV, GroupKFold, KFold, RandomizedSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC
from xgboost import XGBRegressor

from causalband import _defaults, _estimators

RNG = np.random.default_rng(1)
X, Y = RNG.random((600, 2)), RNG.random(600)
CATBOOST = {
    "iterations": 15,
    "depth": 2,
    "verbose": 0,
    "allow_writing_files": False,
    "thread_count": 1,
}


def fit(model, target="quantiles", levels=(0.1, 0.8), y=Y, **more):
    return _estimators.fit(model, X, y, target, levels, 1, **more)


@pytest.mark.parametrize(
    "model",
    [
        XGBRegressor(n_estimators=15, max_depth=2, n_jobs=1),
        CatBoostRegressor(**CATBOOST),
        CatBoostRegressor(**CATBOOST, objective="MAE"),
        CatBoostRegressor(**CATBOOST, ignored_features=[1]).fit(X, Y),
        make_pipeline(StandardScaler(), CatBoostRegressor(**CATBOOST, ignored_features=[1])),
    ],
    ids=["XGBoost", "CatBoost", "with an objective", "fitted", "in a pipeline"],
)
def test_boosters_predict_the_levels_asked_for(model):
    assert _estimators.predict(fit(model), X).mean(axis=0) == pytest.approx([0.1, 0.8], abs=0.05)


@pytest.mark.parametrize(
    ("model", "grid"),
    [
        (QuantileRegressor(), {"alpha": [1]}),
        (RandomForestQuantileRegressor(5), {"min_samples_leaf": [50]}),
    ],
    ids=["one level at a time", "all at once"],
)
def test_a_search_ranks_quantile_models_by_their_own_loss(model, grid):
    split = [(np.arange(300), np.arange(300, 600))]
    search = pickle.loads(pickle.dumps(fit(GridSearchCV(model, grid, cv=split))))[-1]
    predicted = search.best_estimator_.fit(X[:300], Y[:300]).predict(X[300:]).reshape(300, -1)
    losses = [
        mean_pinball_loss(Y[300:], column, alpha=level)
        for column, level in zip(predicted.T[::-1], [0.8, 0.1], strict=False)
    ]
    assert search.best_score_ == pytest.approx(-np.mean(losses))


def test_a_search_keeps_a_scoring_that_was_set():
    search = GridSearchCV(QuantileRegressor(), {"alpha": [1]}, cv=2, scoring="r2")
    assert fit(search, levels=[0.5])[0].scoring == "r2"


def test_a_grid_cannot_undo_the_level():
    grid = {
        "gradientboostingregressor__loss": ["huber"],
        "gradientboostingregressor__max_depth": [1],
    }
    piped = make_pipeline(GradientBoostingRegressor(n_estimators=5))
    for search in (
        GridSearchCV(piped, [grid], cv=2),
        RandomizedSearchCV(piped, grid, n_iter=1, cv=2),
    ):
        assert _estimators.searched_levels(search) == ["gradientboostingregressor__loss"]
        assert _estimators.predict(fit(search), X).mean(axis=0) == pytest.approx(
            [0.1, 0.8], abs=0.05
        )
    assert len(grid) == 2


def test_grouped_folds_keep_clusters_whole():
    groups = np.arange(600) % 20
    model = make_pipeline(StandardScaler(), RidgeCV(cv=GroupKFold(4)))
    folds = fit(model, "mean", groups=groups)[0][-1].cv
    assert [len(set(groups[train]) & set(groups[test])) for train, test in folds] == [0] * 4
    with pytest.raises(ValueError, match=r"GroupKFold needs groups.*cluster"):
        fit(model, "mean")
    assert isinstance(fit(RidgeCV(cv=KFold(2)), "mean", groups=groups)[0].cv, KFold)


def test_a_stack_gives_probabilities_and_a_margin_does_not():
    treated = (X[:, 0] + Y > 1.3).astype(float)
    stack = StackingClassifier([("logistic", LogisticRegression())], cv=2)
    found = _estimators.predict(fit(stack, "probability", y=treated), X)
    assert found.mean() == pytest.approx(treated.mean(), abs=0.01)
    with pytest.raises(ValueError, match="CalibratedClassifierCV"):
        fit(LinearSVC(), "probability", y=treated)


class LinearDML:
    """The methods of EconML's estimators, which have no `predict`."""

    def fit(self, Y, T, *, X=None):
        return self

    def effect(self, X):
        return X


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (LinearDML(), "LinearDML estimates effects"),
        (XGBRegressor(early_stopping_rounds=5), "Remove early stopping"),
        (make_pipeline(LGBMRegressor(early_stopping_round=5)), "Remove early stopping"),
    ],
)
def test_what_cannot_serve_is_told_what_to_do(model, words):
    with pytest.raises(ValueError, match=words):
        fit(model, "mean")


def test_the_default_forest_grows_linearly_with_equal_outcomes_and_spares_random():
    def size(rows):
        x = RNG.random((rows, 2))
        y = np.where(x[:, 0] < 0.5, 0, x[:, 0] + x[:, 1])
        return len(pickle.dumps(_defaults.fit(x, y, None, "quantiles", [0.1, 0.9], 1, False, 1)))

    state = random.getstate()
    assert size(2000) < 5 * size(500)
    x = RNG.random((200, 2))
    _estimators.fit(RandomForestQuantileRegressor(3), x, x[:, 0], "quantiles", [0.5], 1)
    assert random.getstate() == state
