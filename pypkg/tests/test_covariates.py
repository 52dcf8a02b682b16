"""Covariates in every container, and what each learner gets of them."""

import datetime
import pickle
import tracemalloc
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from catboost import CatBoostClassifier, CatBoostRegressor
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from lightgbm import LGBMRegressor
from sklearn.compose import make_column_transformer
from sklearn.ensemble import (
    GradientBoostingRegressor,
    HistGradientBoostingRegressor,
    StackingClassifier,
)
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LinearRegression, LogisticRegression, Ridge
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.tree import DecisionTreeRegressor
from xgboost import XGBRegressor

import causalband as cb
from causalband._filling import Filling

CATBOOST = {"iterations": 25, "depth": 3, "verbose": 0, "allow_writing_files": False}


def band(model=None, **more):
    model = DecisionTreeRegressor(min_samples_leaf=10) if model is None else model
    return cb.CausalBand(model, **{"score": "mean", "random_state": 1} | more)


def containers(columns):
    """One table of Python values, with None for missing, as each library would hold it."""
    arrow = pa.table(columns)
    exact = {**columns, "age": [v if v is None else Decimal(str(v)) for v in columns["age"]]}
    coded = pa.table(exact).set_column(2, "site", arrow["site"].dictionary_encode())
    floats = arrow.to_pandas().astype({"smokes": float})
    yield floats
    yield floats.astype({"site": "category"})
    yield arrow.to_pandas().convert_dtypes()
    yield pd.DataFrame(exact, dtype=object)
    yield pd.DataFrame(columns, dtype=object).fillna(pd.NA)
    for table in (arrow, coded):
        yield from (table, table.to_pandas(types_mapper=pd.ArrowDtype), pl.from_arrow(table))


# Some of these random trials are unbalanced by chance.
@pytest.mark.filterwarnings("ignore:After weighting")
@pytest.mark.parametrize("piped", [False, True])
@settings(max_examples=2, phases=[Phase.generate])
@given(seed=st.integers(0, 99), gaps=st.sampled_from([0.1, 0.02, 0]))
def test_one_study_gives_the_same_intervals_from_every_container(seed, gaps, piped):
    rng = np.random.default_rng(seed)
    drawn = {
        "age": rng.integers(80, 320, 260) / 4,
        "visits": rng.integers(0, 30, 260),
        "site": rng.choice(["west", "Zürich", "north"], 260),
        "smokes": rng.random(260) < 0.4,
    }
    treated = np.arange(260) % 2
    y = drawn["age"] / 9 + drawn["visits"] / 9 + (drawn["site"] == "west") + 2 * drawn["smokes"]
    y += rng.normal(size=260)
    columns = {
        name: [None if rng.random() < gaps else value for value in values.tolist()]
        for name, values in drawn.items()
    }
    encode = make_column_transformer(
        (OneHotEncoder(handle_unknown="ignore"), ["site"]), remainder=SimpleImputer()
    )
    model = make_pipeline(encode, Ridge()) if piped else None
    studies = containers({name: values[:240] for name, values in columns.items()})
    units = list(containers({name: values[240:] for name, values in columns.items()}))
    found = []
    for place, x in enumerate(studies):
        fit = band(model).fit(x, y[:240], treated[:240], 0.5)
        assert fit.covariates_.kind.tolist() == ["number", "number", "category", "number"]
        assert fit.covariates_.missing.tolist() == [v[:240].count(None) for v in columns.values()]
        results = [fit.predict_effect(units[place - 1]), *([] if piped else [fit.predict_effect()])]
        found.append(np.concatenate([np.asarray(result["lower"]) for result in results]))
    assert np.isfinite(found[0]).all()
    np.testing.assert_allclose(found, [found[0]] * len(found), atol=1e-9)


def test_a_fit_and_its_report_say_how_each_covariate_was_read(trial, tmp_path):
    x, y, treated = trial
    x = x.assign(age=x.age.mask(x.index < 1014)).rename(columns={"site": "<b>"})
    fit = pickle.loads(pickle.dumps(band().fit(x, y, treated, 0.5)))
    assert "numbers: age (7 missing).\nRead as categories: <b> ('north', 'south'" in str(fit)
    cb.report(fit, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert "<td>&lt;b&gt;</td>\n<td>category of 3 levels" in page


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda age: age.round(1).astype(str), "'age' is text that holds only numbers"),
        (lambda age: age.round(1).astype(str) + " years", "looks like numbers"),
        (lambda age: age.map("p{}".format), "500 levels in 500 rows"),
        (lambda age: age.mask(age > 2, 999), "'age' is 999 in"),
    ],
)
def test_doubtful_covariates_are_warned_of(change, words, trial):
    x, y, treated = trial
    with pytest.warns(cb.CausalBandWarning, match=words):
        band().fit(x.assign(age=change(x.age)), y, treated, 0.5)


def test_a_code_in_the_outcome_is_warned_of(trial, frame):
    x, y, treated = trial
    with pytest.warns(cb.CausalBandWarning, match="outcome is -99 in 5 rows"):
        band().fit(x, y.mask(x.index < 1010, -99), treated, 0.5)
    frame["y"][:5] = 999
    with pytest.warns(cb.CausalBandWarning, match="outcome is 999 in 5 rows"):
        cb.conformalize(frame)


def test_dates_and_lists_are_for_pipelines_only(trial):
    x, y, treated = trial
    days = [datetime.date(2020, 1, 1 + row % 28) for row in range(500)]
    keep = make_pipeline(make_column_transformer(("passthrough", ["age"])), LinearRegression())
    expected = band(LinearRegression()).fit(x[["age"]], y, treated, 0.5).predict_effect(x[:3] * 2)
    for odd, words in (
        (days, "dates"),
        (pd.to_datetime(days), "dates"),
        (pd.array(days, pd.ArrowDtype(pa.date32())), "dates"),
        ([[row] for row in range(500)], "lists"),
    ):
        table = x.assign(odd=odd)
        with pytest.raises(cb.InputError, match=f"'odd' holds {words}"):
            band().fit(table, y, treated, 0.5)
        units = table[:3].assign(age=x.age * 2)
        assert band(keep).fit(table, y, treated, 0.5).predict_effect(units).equals(expected)


def test_swapped_outcome_and_treatment_give_only_the_real_error(trial):
    x, y, treated = trial
    with pytest.raises(cb.InputError, match="'treated'"):
        band().fit(x, treated, y, 0.5)


def test_own_rows_are_noticed_in_another_container_and_among_repeats(trial):
    x, y, treated = trial
    x = x.assign(age=np.r_[np.nan, np.arange(17), np.arange(482)], site=None)[["age"]]
    with pytest.warns(cb.CausalBandWarning, match="500 of these units"):
        band().fit(x, y, treated, 0.5).predict_effect(x.astype("Int64"))


def test_the_defaults_cover_when_being_missing_confounds_and_not_if_that_is_hidden():
    rng = np.random.default_rng(1)
    gone, age = rng.random(1500) < 0.4, rng.normal(size=(1500, 1))
    treated, y0 = rng.random(1500) < np.where(gone, 0.8, 0.2), 4 * gone + rng.normal(size=1500)

    def measured(x):
        fit = cb.CausalBand(random_state=1).fit(x, np.where(treated, 0, y0), treated)
        found = fit.predict_effect()[treated]
        covered = (found.lower <= -y0[treated]) & (-y0[treated] <= found.upper)
        return covered.mean(), (found.upper - found.lower).median()

    coverage, width = measured(np.where(gone[:, None], np.nan, age))
    assert coverage > 0.85
    assert width < 4.5
    assert measured(age)[0] < 0.8


def test_gaps_are_filled_from_the_training_rows():
    train = np.array([[1, 1, 0], [2, 2, 0], [9, 3, 1], [np.nan, 4, np.nan]])
    units = np.array([[np.nan, 7, np.nan], [100, np.nan, 1]])
    assert Filling.learn(train).apply(units).tolist() == [[2, 7, 0, 1], [100, 2.5, 1, 0]]
    sparse = Filling.learn(scipy.sparse.csr_matrix(train)).apply(scipy.sparse.csr_matrix(units))
    assert sparse.toarray().tolist() == [[0, 7, 0, 1, 1], [100, 0, 1, 0, 0]]


def test_a_clusters_mean_is_of_the_members_that_have_a_value(trial):
    x, y, _ = trial
    clinic = np.arange(500) // 5
    x = x.assign(age=x.age.mask(np.arange(500) % 5 == 0))
    fit = band(LinearRegression(), level="cluster").fit(x, y, clinic % 2, 0.5, clinic)
    assert np.isfinite(fit.predict_effect().lower).all()


@pytest.mark.parametrize(
    "model",
    [
        CatBoostRegressor(**CATBOOST, learning_rate=0.3, cat_features=["site"], thread_count=1),
        CatBoostRegressor(**CATBOOST, learning_rate=0.3, cat_features=[0, 2], thread_count=1),
        HistGradientBoostingRegressor(max_iter=25, categorical_features=["site"]),
        HistGradientBoostingRegressor(max_iter=25, monotonic_cst={"age": 1}),
        LGBMRegressor(n_estimators=25, verbose=-1, n_jobs=1),
        XGBRegressor(n_estimators=25, max_depth=2, monotone_constraints={"age": 1}, n_jobs=1),
    ],
    ids=["CatBoost", "by position", "categorical", "monotonic", "LightGBM", "XGBoost"],
)
def test_boosters_use_names_categories_and_gaps_as_quantile_models(model, trial):
    x, y, treated = trial
    x = x.assign(age=x.age.mask(x.index % 38 == 0), site=x.site.mask(x.index % 46 == 0))
    x.insert(0, "ward", np.array(["[a]", "b<", "c,d"])[np.arange(500) % 3])
    y = y + 8 * (x.site == "west")
    fit = band(model, score="quantile", alpha=0.3).fit(x, y, treated, 0.5)
    found = fit.predict_outcome(pd.DataFrame({"ward": "b<", "age": 0, "site": ["north", "west"]}))
    assert (found.lower + found.upper).diff()[1] / 2 > 4
    assert len(fit.models_["treated outcome model (training fold)"].estimators) == 6


def test_a_named_covariate_can_be_benchmarked(study):
    model = CatBoostClassifier(**CATBOOST, cat_features=["site"], thread_count=1)
    table = band(propensity_model=model).fit(*study).benchmark_gamma().set_index("covariate")
    assert table["median"]["age"] > table["median"]["site"]


def test_a_default_stack_serves_as_the_propensity(study):
    stack = StackingClassifier([("logistic", LogisticRegression())], cv=2)
    summary = band(propensity_model=stack).fit(*study).summary()
    assert 0.2 < summary.propensity_min.min() < summary.propensity_max.max() < 0.8


def test_a_search_gets_the_clusters_and_cannot_undo_the_level(trial):
    x, y, _ = trial
    clinic = np.arange(500) // 5
    search = GridSearchCV(LogisticRegression(), {"C": [1]}, cv=GroupKFold(3))
    outcome = GridSearchCV(Ridge(), {"alpha": [1]}, cv=GroupKFold(3))
    fit = band(outcome, propensity_model=search).fit(x, y, clinic % 2, cluster=clinic.astype(str))
    for _, test in fit.models_["treated outcome model (training fold)"].estimators[0].cv:
        assert set(np.unique(test // 5, return_counts=True)[1]) == {5}
    search = GridSearchCV(GradientBoostingRegressor(n_estimators=2), {"loss": ["huber"]}, cv=2)
    with pytest.warns(cb.CausalBandWarning, match="undo the quantile level"):
        band(search, score="quantile").fit(*trial, 0.5)


@pytest.mark.parametrize(
    "model",
    [None, Ridge(), XGBRegressor(n_estimators=5, n_jobs=1), LGBMRegressor(verbose=-1, n_jobs=1)],
    ids=["default", "Ridge", "XGBoost", "LightGBM"],
)
@pytest.mark.filterwarnings("ignore:X does not have valid feature names")
def test_a_sparse_matrix_stays_sparse(model):
    rng = np.random.default_rng(1)
    signal = rng.random((600, 1))
    x = scipy.sparse.hstack([signal, scipy.sparse.random(600, 4000, 1e-4, rng=rng)]).tocsr()
    y, treated = 9 * signal[:, 0] + rng.normal(size=600), np.arange(600) % 2
    fit = cb.CausalBand(model, score="quantile" if model is None else "mean", random_state=1)
    tracemalloc.start()
    fit.fit(x[:590], y[:590], treated[:590], None if model is None else 0.5)
    found = fit.predict_outcome(x[590:].tocoo())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 600 * 4000 / 2
    assert (found.upper - found.lower).mean() < 7
    assert found.equals(fit.predict_outcome(x[590:].toarray()))
    with pytest.warns(cb.CausalBandWarning, match="own rows"):
        fit.predict_outcome(x[:50])
