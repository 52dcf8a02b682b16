import pickle
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from lightgbm import LGBMRegressor
from quantile_forest import RandomForestQuantileRegressor
from sklearn.base import BaseEstimator, RegressorMixin, clone
from sklearn.compose import make_column_transformer
from sklearn.ensemble import GradientBoostingRegressor, HistGradientBoostingRegressor
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LinearRegression, LogisticRegression, QuantileRegressor
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

import causalband as cb
from causalband import _estimators, _host

pytestmark = pytest.mark.filterwarnings("ignore:.*the study's own rows")


def linear(**settings):
    defaults = {"outcome_model": LinearRegression(), "propensity_model": LogisticRegression()}
    return cb.CausalBand(**defaults | {"score": "mean", "random_state": 1} | settings)


class Scripted(RegressorMixin, BaseEstimator):
    def __init__(self, answer=None):
        self.answer = answer

    def fit(self, X, y):
        self.seen_ = set(np.asarray(X)[:, 0])
        return self

    def predict(self, X):
        return self.answer(self, np.asarray(X))


def test_the_defaults_take_text_columns_and_cover(study):
    x, y, treated = study
    effects = cb.CausalBand(random_state=1).fit(x, y, treated=treated).predict_effect()
    assert effects.index.equals(x.index)
    assert 0.85 < ((effects.lower < 3) & (effects.upper > 3)).mean() < 0.96


@pytest.mark.parametrize(
    "model",
    [
        GradientBoostingRegressor(n_estimators=10),
        HistGradientBoostingRegressor(max_iter=10),
        QuantileRegressor(),
        RandomForestQuantileRegressor(20, max_samples_leaf=None, min_samples_leaf=50),
        LGBMRegressor(n_estimators=10, verbose=-1),
        make_pipeline(StandardScaler(), QuantileRegressor()),
        GridSearchCV(QuantileRegressor(), {"alpha": [1, 2]}, cv=2),
    ],
    ids=lambda model: type(model).__name__,
)
@pytest.mark.filterwarnings("ignore:X does not have valid feature names")
def test_quantile_levels_are_set_on_clones(model):
    rng = np.random.default_rng(1)
    x, y = rng.random((600, 2)), rng.random(600)
    before = repr(model)
    found = _estimators.predict(_estimators.fit(model, x, y, "quantiles", [0.1, 0.8], 1), x)
    assert found.mean(axis=0) == pytest.approx([0.1, 0.8], abs=0.05)
    assert repr(model) == before


def test_models_are_fitted_once_at_the_levels_that_calls_use(study):
    x, y, treated = study
    band = linear(outcome_model=QuantileRegressor(), score="quantile", alpha=0.2).fit(x, y, treated)
    models = band.models_
    assert models["treated outcome model (training fold)"].quantiles == [
        0.05,
        0.1,
        0.2,
        0.8,
        0.9,
        0.95,
    ]
    assert "80%" in band.predict_effect(x[:3]).guarantee
    band.gamma_values(x[:3], y=y[:3], treated=treated[:3])
    assert band.models_ == models


def test_a_mean_model_is_used_as_one_and_that_is_said(study):
    with pytest.warns(cb.CausalBandWarning, match="around its mean"):
        band = linear(score="quantile").fit(*study)
    assert band.predict_effect().equals(linear().fit(*study).predict_effect())


def test_new_data_are_matched_by_name_with_the_training_encoding(study):
    x = study[0]
    band = linear().fit(*study)
    west = (x.site == "west").to_numpy()
    expected = band.predict_effect(x[::-1]).lower[::-1][west].tolist()
    for new in (
        x[west][["site", "age"]].assign(extra=1),
        pl.from_pandas(x[west]),
        x[west].astype({"site": "category"}),
    ):
        assert list(band.predict_effect(new)["lower"]) == pytest.approx(expected, abs=1e-12)
    with pytest.raises(cb.InputError, match=r"'site'.*'east' in row 0"):
        band.predict_effect(x.assign(site="east"))
    with pytest.raises(cb.InputError, match=r"lacks.*'age'"):
        band.predict_effect(x[["site"]])


def test_pipelines_see_the_users_own_columns(study):
    encode = make_column_transformer(
        (OneHotEncoder(drop="first"), ["site"]), remainder="passthrough"
    )
    piped = linear(outcome_model=make_pipeline(encode, LinearRegression())).fit(*study)
    plain = linear().fit(*study)
    assert piped.predict_effect().lower.tolist() == pytest.approx(
        plain.predict_effect().lower.tolist()
    )


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda model, x: np.full(len(x), np.nan), r"NaN.* for row \d+"),
        (lambda model, x: np.zeros(3), "returned 3 rows"),
        (lambda model, x: 1 / 0, "ZeroDivisionError: division by zero"),
    ],
)
def test_a_bad_learner_is_named_with_its_role_and_fold(answer, message, study):
    with pytest.raises(cb.InputError, match=rf"control outcome model \(fold 1 of 10\).*{message}"):
        linear(outcome_model=Scripted(answer), resampling="cv+").fit(*study)


@pytest.mark.parametrize(
    "settings", [{}, {"resampling": "cv+"}, {"new_units": "nested", "alpha": 0.4}]
)
def test_no_model_scores_a_row_that_it_was_fitted_on(settings, trial):
    def half_unless_seen(model, x):
        assert model.seen_.isdisjoint(x[:, 0]), "leak"
        return np.full(len(x), 0.5)

    spy = Scripted(half_unless_seen)
    band = linear(outcome_model=spy, propensity_model=spy, **settings).fit(*trial)
    assert len(band.predict_effect()) == len(band.predict_outcome()) == 500
    with (
        pytest.warns(cb.CausalBandWarning, match="own rows"),
        pytest.raises(cb.InputError, match="leak"),
    ):
        band.predict_effect(trial[0])


def test_it_follows_scikit_learns_rules(study):
    x, y, treated = study
    band = linear(random_state=None)
    with pytest.raises(NotFittedError):
        band.predict_effect()
    assert band.set_params(outcome_model__fit_intercept=False).fit(x, y, treated) is band
    assert not hasattr(band.outcome_model, "coef_")
    again = clone(band).set_params(random_state=band.seed_).fit(x, y, treated)
    assert again.predict_effect().equals(band.predict_effect())
    pipeline = make_pipeline(StandardScaler(), linear()).fit(
        x[["age"]], y, causalband__treated=treated
    )
    assert len(pipeline.predict(x[["age"]][:4])) == 4


def test_a_pickled_fit_refits_nothing_and_owns_its_data(study, monkeypatch):
    x, y, treated = study
    outcome = y.to_numpy(copy=True)
    band = linear(random_state=None).fit(x, outcome, treated)
    expected = band.predict_effect()
    outcome[:] = 0
    monkeypatch.setattr(_estimators, "fit", None)
    assert pickle.loads(pickle.dumps(band)).predict_effect().equals(expected)


def test_known_propensities_targets_splits_and_labels(trial):
    x, y, treated = trial
    split = np.where(np.arange(500) % 2, "train", "calibration")
    words = treated.map({True: "yes", False: "no"})
    band = linear().fit(
        x, y, words, propensity=0.5, split=split, target=x[x.age > -1], treated_level="yes"
    )
    assert band.split_.tolist() == split.tolist()
    assert [name for name in band.models_ if "outcome" not in name] == [
        "density ratio model (training fold)"
    ]
    assert "target population" in band.predict_effect(x[:2], y=y[:2], treated=words[:2]).guarantee
    varying = linear().fit(x, y, treated, propensity=0.5 + x.age / 100)
    with pytest.raises(cb.InputError, match="units need theirs"):
        varying.predict_effect(x[:5])


def test_binary_outcomes_take_a_classifier(study):
    x, y, treated = study
    band = linear(outcome_model=LogisticRegression(), score="quantile").fit(x, y > 2, treated)
    assert set(band.predict_effect().lower) == {-1, 0, 1}


def test_benchmarks_count_a_text_column_once(study):
    band = linear().fit(*study)
    table = band.benchmark_gamma().set_index("covariate")
    assert table.index.tolist() == ["age", "site"]
    assert table["median"]["age"] > 1.2 > table["median"]["site"]
    assert band.benchmark_gamma({"all": ["age", "site"]}).covariate.tolist() == ["all"]
    with pytest.raises(cb.InputError, match="height"):
        band.benchmark_gamma(["height"])


@pytest.mark.parametrize(("cluster_model", "features"), [("summaries", 4), ("members", 3)])
def test_whole_clusters_are_modelled_either_way(cluster_model, features, study):
    x, y, _ = study
    clinic = pd.Series(np.arange(500) // 7, x.index).map("clinic {}".format)
    band = linear(level="cluster", cluster_model=cluster_model, calibration_size=12)
    band.fit(x, y, np.arange(500) // 7 % 2, propensity=0.5, cluster=clinic)
    assert (
        band.models_["control outcome model (training fold)"].estimators[0].n_features_in_
        == features
    )
    assert band.summary().clusters.tolist() == [12, 12]
    assert band.predict_effect().cluster.tolist() == clinic.unique().tolist()


def test_progress_shows_on_a_terminal_only(study, capsys, monkeypatch):
    monkeypatch.setattr(_host, "_QUIET_SECONDS", 0)
    linear().fit(*study)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    linear().fit(*study)
    assert "Fitting model 3: propensity model" in capsys.readouterr().err


def test_an_interrupted_fit_leaves_the_estimator_usable(study):
    def interrupt(model, x):
        raise KeyboardInterrupt

    band = linear(outcome_model=Scripted(interrupt))
    with pytest.raises(KeyboardInterrupt):
        band.fit(*study)
    assert (
        len(band.set_params(outcome_model=LinearRegression()).fit(*study).predict_effect()) == 500
    )


def test_slips_that_would_silently_spoil_a_fit_are_caught(study):
    x, y, treated = study
    with pytest.warns(cb.CausalBandWarning, match="'outcome' is a copy"):
        linear().fit(x.assign(outcome=y), y, treated)
    with pytest.warns(cb.CausalBandWarning, match="20 of these units"):
        linear().fit(*study).predict_effect(x.sample(20, random_state=1))
    with pytest.raises(cb.InputError, match="not their names"):
        linear().fit(x, y, treated, group="site")
    years = pd.DataFrame({2019: x.age, 2020: x.age**2})
    band = linear().fit(years, y, treated)
    assert band.predict_effect(years[[2020, 2019]] / 2).equals(band.predict_effect(years / 2))
