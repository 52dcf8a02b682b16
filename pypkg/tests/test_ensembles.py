"""Lists of learners, the default propensity and its check, and forests judged out of bag."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.ensemble import ExtraTreesRegressor, RandomForestClassifier, RandomForestRegressor
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import causalband as cb
from causalband import _out_of_bag
from causalband._forest import Forest, Recipe


def confounded(rows, seed, intercept=0.0):
    """Ten weak confounders of the noise, and no effect."""
    rng = np.random.default_rng(seed)
    x = pd.DataFrame(rng.normal(size=(rows, 10))).add_prefix("x")
    s = (x.sum(axis=1) / np.sqrt(10)).clip(-2.5, 2.5)
    treated = rng.random(rows) < expit(intercept + 1.5 * s)
    return x, x.x3 + np.exp(s / 2) * rng.normal(size=rows), treated


def linear(propensity_model, **settings):
    return cb.CausalBand(LinearRegression(), propensity_model, "mean", random_state=1, **settings)


def test_the_default_propensity_covers_the_treated_where_a_forest_does_not():
    x, y, treated = confounded(20_000, 0)
    covered = {"default": [], "forest": []}
    for seed in range(1, 5):
        study = confounded(1500, seed)
        for name, model in {"default": None, "forest": [None]}.items():
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", cb.CausalBandWarning)
                found = linear(model).fit(*study).predict_effect(x, y=y, treated=treated)[treated]
            covered[name].append(((found.lower <= 0) & (found.upper >= 0)).mean())
            assert (found.upper - found.lower).median() < 9
    assert np.mean(covered["default"]) > 0.885
    assert np.mean(covered["forest"]) < 0.87


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (LogisticRegression(class_weight="balanced"), "balanced class weights"),
        (RandomForestClassifier(30, min_samples_leaf=60), "too flat"),
    ],
)
def test_a_wrong_propensity_model_is_named(model, words):
    with pytest.warns(cb.CausalBandWarning, match=words):
        linear(model).fit(*confounded(2000, 1, intercept=-1.3))


def test_balance_and_weights_agree_with_numpy():
    x, y, treated = confounded(600, 2)
    x = x.assign(id=np.where(x.x0 > 0, "high", "low")).set_axis(x.index + 7)
    band = linear(LogisticRegression()).fit(x, y.to_numpy(), treated.to_numpy())
    weights = cb.row_weights(band)
    assert weights.index.equals(x.index)
    t = treated.to_numpy()
    assert weights.weight.to_numpy() == pytest.approx(1 / abs(1 - t - weights.propensity))
    means = [np.average(x.x1[arm], weights=weights.weight[arm]) for arm in (t, ~t)]
    deviation = np.sqrt((x.x1[t].var(ddof=0) + x.x1[~t].var(ddof=0)) / 2)
    table = cb.balance(band)
    assert table.after[1] == pytest.approx((means[0] - means[1]) / deviation)
    assert table.covariate.iloc[-1] == "id=low"
    assert len(cb.plot(table).get_yticks()) == 11
    assert not any("outcome model (cross" in name for name in band.models_)
    with pytest.raises(cb.InputError, match="only a fit"):
        cb.balance(cb.conformalize({"y": [1], "treated": 1, "propensity": 0.5, "mu1": 0}))


class Counted(LinearRegression):
    fits = 0

    def fit(self, X, y):
        Counted.fits += 1
        return super().fit(X, y)


def test_an_ensemble_favours_the_right_learner_and_loads_without_refitting():
    x, y, treated = confounded(800, 3)
    learners = [RandomForestRegressor(15, max_depth=1), Counted()]
    band = cb.CausalBand(learners, [LogisticRegression()], "mean", random_state=1)
    band.fit(x, y + 3 * x.x0, treated)
    assert band.ensemble_weights_.weight.tolist() == pytest.approx([0, 1, 0, 1], abs=0.15)
    fits = Counted.fits
    loaded = pickle.loads(pickle.dumps(band))
    assert loaded.ensemble_weights_.equals(band.ensemble_weights_)
    assert Counted.fits == fits
    with pytest.raises(cb.InputError, match="empty list"):
        cb.CausalBand([]).fit(x, y, treated)


@pytest.mark.parametrize("forest", [RandomForestRegressor, RandomForestClassifier])
def test_out_of_bag_predictions_are_those_of_scikit_learn(forest):
    x, _, treated = confounded(200, 4)
    model = make_pipeline(StandardScaler(), forest(40, min_samples_leaf=3, oob_score=True))
    fitted = model.fit(x, treated)[-1]
    expected = getattr(fitted, "oob_prediction_", None)
    expected = fitted.oob_decision_function_[:, 1] if expected is None else expected
    assert _out_of_bag.predict(model, x)[:, 0] == pytest.approx(expected)


def test_the_default_models_cover_out_of_bag():
    x, y, _ = confounded(700, 5)
    treated = np.random.default_rng(5).random(700) < expit(x.x0 / 2 - 1.5)
    band = cb.CausalBand(resampling="out-of-bag", random_state=1).fit(x, y, treated)
    found = band.predict_effect()
    assert 0.86 < ((found.lower <= 0) & (found.upper >= 0)).mean() < 0.95
    assert (found.upper - found.lower).mean() < 6
    assert found.guarantee.startswith("Coverage is approximate")
    assert sum("outcome" in name for name in band.models_) == 2
    assert band.average_effect().estimate.abs().item() < 0.4


@pytest.mark.parametrize(
    ("model", "clusters", "words"),
    [
        (LinearRegression(), None, "needs a forest.*cv\\+"),
        (ExtraTreesRegressor(), None, "needs a forest"),
        (RandomForestRegressor(2), None, "Raise n_estimators"),
        (RandomForestRegressor(), np.arange(100) // 5, "whole clusters.*cv\\+"),
    ],
)
def test_out_of_bag_is_refused_where_it_would_be_wrong(model, clusters, words):
    x, y, _ = confounded(100, 6)
    band = cb.CausalBand(model, score="mean", resampling="out-of-bag")
    with pytest.raises(cb.InputError, match=words):
        band.fit(x, y, np.arange(100) // 5 % 2, 0.5, clusters)


def test_the_default_forest_does_not_depend_on_threads_and_finds_quantiles():
    rng = np.random.default_rng(7)
    x = rng.random((5000, 2))
    y = np.where(x[:, 0] > 0.5, 3, 1) * rng.normal(size=5000)
    forests = [
        Forest(Recipe(40, 1.0, 0.5, 4, seed=1), [0.1, 0.9], threads).grow(x, y, None, 40)
        for threads in (1, 2)
    ]
    found = [forest.predict(x, out_of_bag=True) for forest in forests]
    assert np.array_equal(*found)
    for rows, spread in ((x[:, 0] < 0.4, 1), (x[:, 0] > 0.6, 3)):
        assert found[0][rows].mean(axis=0) / spread == pytest.approx([-1.28, 1.28], abs=0.1)


def test_the_default_forest_leaves_out_whole_clusters():
    # A cluster's covariate tells its outcome only to a tree that has seen another member.
    rng = np.random.default_rng(8)
    cluster = np.arange(1200) // 20
    x, y = rng.random((60, 1))[cluster], rng.normal(size=60)[cluster]
    errors = [
        (
            Forest(Recipe(3, 1.0, 0.5, 4, 1), [], 1).grow(x, y, groups, 30).predict(x, True).T - y
        ).std()
        for groups in (cluster, None)
    ]
    assert errors[0] > 0.9
    assert errors[1] < 0.2
    band = cb.CausalBand(resampling="out-of-bag", random_state=1)
    found = band.fit(x, y, cluster % 2, 0.5, cluster).predict_effect()
    assert 0.83 < ((found.lower <= 0) & (found.upper >= 0)).mean() < 1
