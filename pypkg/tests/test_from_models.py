"""Models that are already fitted: each kind covers, and training rows are noticed."""

import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
from quantile_forest import RandomForestQuantileRegressor
from sklearn.compose import make_column_transformer
from sklearn.ensemble import (
    GradientBoostingRegressor,
    HistGradientBoostingRegressor,
    RandomForestClassifier,
    RandomForestRegressor,
)
from sklearn.linear_model import LinearRegression, LogisticRegression, Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.svm import SVC

import causalband as cb

AB = ["a", "b"]


def chance(x):
    return 0.15 + 0.7 * np.asarray(x)[:, 0].astype(float)


def draw(rows, seed):
    """Noise grows with the chance of treatment, so the weights matter."""
    rng = np.random.default_rng(seed)
    data = pd.DataFrame(rng.random((rows, 2)), columns=AB)
    y0, y1 = 2 * data.a.to_numpy() + (0.2 + 2 * data.a.to_numpy() ** 2) * rng.normal(size=(2, rows))
    y1 = y1 + 2 + data.b
    arm = (rng.random(rows) < chance(data)).astype(int)
    return data.assign(arm=arm, y=np.where(arm, y1, y0), effect=y1 - y0)


TRAIN, HELD, UNITS = draw(400, 1), draw(400, 2), draw(20, 3)[AB]


def by_arm(fit):
    return lambda train: ([fit(part) for _, part in train.groupby("arm")], chance, None)


def estimators(make):
    return by_arm(lambda data: make().fit(data[AB], data.y))


def pooled(make):
    return lambda train: (make().fit(train[["a", "arm", "b"]], train.y), chance, "arm")


def calibrate(made, held=HELD, **options):
    outcome, propensity, treatment = made
    return cb.from_models(
        outcome, propensity, held[AB], held.y, held.arm, treatment=treatment, **options
    )


def covered(result, data):
    return ((result.lower <= data.effect) & (data.effect <= result.upper)).mean()


def assert_covers(make, own_rows=False, width=4.6, runs=4):
    found = []
    for run in range(runs):
        train, units = draw(700, run), draw(700, 200 + run)
        held = train if own_rows else draw(700, 100 + run)
        with warnings.catch_warnings():
            # Fitted quantiles may meet in a corner, and a fitted propensity may be a little off.
            warnings.filterwarnings("ignore", ".*are empty|After weighting", cb.CausalBandWarning)
            fit = calibrate(make(train), held)
            own = fit.predict_effect()
            new = fit.predict_effect(units[AB], y=units.y, treated=units.arm)
        assert ("out-of-bag" in own.guarantee) == own_rows
        found.append([covered(own, held), covered(new, units), (own.upper - own.lower).mean()])
    *coverage, mean_width = np.mean(found, axis=0)
    assert min(coverage) > 0.87
    assert max(coverage) < 0.94
    assert mean_width < width


def forest(**options):
    return RandomForestRegressor(30, min_samples_leaf=2, random_state=1, **options)


def quantile_forest():
    return RandomForestQuantileRegressor(
        40, min_samples_leaf=15, max_samples_leaf=None, random_state=1
    )


def quantile_pair(data):
    return [
        GradientBoostingRegressor(loss="quantile", alpha=level, n_estimators=20, max_depth=2).fit(
            data[AB], data.y
        )
        for level in (0.05, 0.95)
    ]


def with_forest_propensity(train):
    classifier = RandomForestClassifier(30, min_samples_leaf=60, random_state=1)
    return estimators(forest)(train)[0], classifier.fit(train[AB], train.arm), None


SCIKIT_LEARN = {
    "linear": estimators(LinearRegression),
    "pipeline": pooled(lambda: make_pipeline(StandardScaler(), Ridge())),
    "search": estimators(lambda: GridSearchCV(Ridge(), {"alpha": [0.1, 1]}, cv=2)),
    "boosting": pooled(lambda: HistGradientBoostingRegressor(max_iter=20)),
    "two quantiles": by_arm(quantile_pair),
    "function": by_arm(lambda data: lambda x: 2 * x.a + data.arm.max() * (2 + x.b)),
}
FORESTS = {
    "forest": with_forest_propensity,
    "one forest": pooled(lambda: make_pipeline(StandardScaler(), forest())),
    "quantile forest": estimators(quantile_forest),
    "one quantile forest": pooled(quantile_forest),
}


@pytest.mark.parametrize("kind", SCIKIT_LEARN)
def test_scikit_learn_models_cover(kind):
    assert_covers(SCIKIT_LEARN[kind])


@pytest.mark.parametrize("own_rows", [False, True])
@pytest.mark.parametrize("kind", FORESTS)
def test_forests_cover_on_held_out_rows_and_on_their_own(kind, own_rows):
    assert_covers(FORESTS[kind], own_rows, width=4 if "quantile" in kind else 5)


def booster(kind):
    module = pytest.importorskip(kind.split()[0])
    if kind == "xgboost native":
        return lambda x, y: module.train({"nthread": 1, "max_depth": 2}, module.DMatrix(x, y))
    if kind == "lightgbm native":
        return lambda x, y: module.train({"verbose": -1, "n_jobs": 1}, module.Dataset(x, y), 20)
    if kind == "catboost":
        options = {"verbose": 0, "thread_count": 1, "allow_writing_files": False}
        return lambda x, y: module.CatBoostRegressor(20, 0.2, 3, **options).fit(x, y)
    options = {"n_estimators": 20, "max_depth": 2, "n_jobs": 1}
    if kind == "lightgbm":
        return lambda x, y: module.LGBMRegressor(verbose=-1, **options).fit(x, y)
    if kind == "xgboost quantiles":
        options |= {"objective": "reg:quantileerror", "quantile_alpha": [0.05, 0.5, 0.95]}
    return lambda x, y: module.XGBRegressor(**options).fit(x, y)


@pytest.mark.parametrize(
    "kind",
    ["xgboost", "xgboost native", "xgboost quantiles", "lightgbm", "lightgbm native", "catboost"],
)
def test_boosters_cover_and_take_columns_by_name(kind):
    fit = booster(kind)
    assert_covers(by_arm(lambda data: fit(data[["b", "a"]], data.y)))
    named = calibrate(by_arm(lambda data: fit(data[["b", "a"]], data.y))(TRAIN))
    swapped = HELD.assign(a=HELD.b, b=HELD.a)
    models = by_arm(lambda data: fit(data[["b", "a"]].to_numpy(), data.y))(TRAIN)[0]
    placed = calibrate((models, None, None), swapped, propensity=chance(HELD))
    assert named.predict_effect().equals(placed.predict_effect())


@pytest.mark.parametrize("kind", ["xgboost", "xgboost native", "lightgbm", "catboost"])
def test_boosters_training_rows_are_refused(kind):
    with pytest.raises(cb.InputError, match="fitted on the rows"):
        calibrate(by_arm(lambda data: booster(kind)(data[AB], data.y))(TRAIN), TRAIN[::-1])


@pytest.mark.parametrize("kind", ["formula", "table", "array", "quantiles"])
def test_statsmodels_covers_and_refuses_its_training_rows(kind):
    sm = pytest.importorskip("statsmodels.api")

    def make(train):
        if kind == "formula":
            logit = sm.formula.logit("arm ~ a", train).fit(disp=0)
            return sm.formula.ols("y ~ a + C(arm) * b", train).fit(), logit, "arm"
        if kind == "quantiles":
            model = lambda data: sm.formula.quantreg("y ~ a + b", data)  # noqa: E731
            return by_arm(lambda data: [model(data).fit(q) for q in (0.05, 0.95)])(train)
        columns = lambda data: data[["b", "a"]] if kind == "table" else data[AB].to_numpy()  # noqa: E731
        glm = sm.GLM(train.arm, sm.add_constant(columns(train)), sm.families.Binomial()).fit()
        fit = by_arm(lambda data: sm.OLS(data.y, sm.add_constant(columns(data))).fit())
        return fit(train)[0], glm, None

    assert_covers(make, width=4.2)
    with pytest.raises(cb.InputError, match=r"fitted on about \d+ of the rows"):
        calibrate(make(TRAIN), pd.concat([HELD, TRAIN[:80]], ignore_index=True))


def econml(kind, train, treatment):
    pytest.importorskip("econml")
    from econml import dml, dr, metalearners

    line, logit = LinearRegression(), LogisticRegression(C=100)
    crossed = {"model_y": line, "model_t": logit, "discrete_treatment": True, "random_state": 1}
    estimator = {
        "T": lambda: metalearners.TLearner(models=line),
        "S": lambda: metalearners.SLearner(overall_model=line),
        "X": lambda: metalearners.XLearner(models=line, propensity_model=logit),
        "DA": lambda: metalearners.DomainAdaptationLearner(
            models=line, final_models=line, propensity_model=logit
        ),
        "DR": lambda: dr.DRLearner(model_regression=line, model_propensity=logit, random_state=1),
        "DML": lambda: dml.LinearDML(**crossed),
        "forest": lambda: dml.CausalForestDML(n_estimators=20, min_samples_leaf=30, **crossed),
    }[kind.split()[0]]()
    if kind.endswith("with W"):
        return estimator.fit(train.y, treatment, X=train[["b"]], W=train[["a"]])
    if kind.endswith("without X"):
        return estimator.fit(train.y, treatment, W=train[AB])
    return estimator.fit(train.y, treatment, X=train[AB])


@pytest.mark.parametrize(
    "kind", ["T", "S", "X", "DA", "DR", "DR with W", "DML", "DML with W", "DML without X", "forest"]
)
def test_econml_covers_with_its_own_effects_whichever_label_sorts_first(kind):
    propensity = chance if kind in "TS" else None
    assert_covers(lambda t: (econml(kind, t, t.arm), propensity, None), width=4.3)
    names = np.array(["placebo", "drug"])
    estimator = econml(kind, TRAIN, names[TRAIN.arm])
    fit = cb.from_models(
        estimator, propensity, HELD[AB], HELD.y, names[HELD.arm], treated_level="drug"
    )
    x = {"W": HELD[["b"]], "X": None}.get(kind.partition(" ")[2][-1:], HELD[AB])
    effects = estimator.effect(x, T0="placebo", T1="drug")
    columns = fit._study.columns
    np.testing.assert_allclose(columns["mu1"] - columns["mu0"], np.broadcast_to(effects, 400))
    assert np.corrcoef(columns["propensity"], HELD.a)[0, 1] > 0.9


def linear_fit(**options):
    logit = LogisticRegression().fit(TRAIN[AB], TRAIN.arm)
    return calibrate((estimators(LinearRegression)(TRAIN)[0], logit, None), **options)


def test_results_are_those_of_the_same_predictions_in_a_frame():
    def frame(x, y=None, treated=None):
        means = [model.predict(x) for model in estimators(LinearRegression)(TRAIN)[0]]
        logit = LogisticRegression().fit(TRAIN[AB], TRAIN.arm)
        return cb.prediction_frame(y, treated, logit.predict_proba(x)[:, 1], *means)

    fit, held = linear_fit(), frame(HELD[AB], HELD.y, HELD.arm)
    cal = cb.conformalize(held)
    assert fit.predict_effect().equals(cal.predict_effect(held))
    assert fit.gamma_values().equals(cal.gamma_values(held))
    assert fit.average_effect().equals(cb.average_effect(held))
    assert cb.share_affected(fit).equals(cb.share_affected(held))
    expected = cal.predict_effect(frame(UNITS))
    for units in (UNITS, UNITS[["b", "a"]].assign(other="x"), UNITS.to_numpy()):
        assert pickle.loads(pickle.dumps(fit)).predict(units).equals(expected)
    assert fit.predict(pl.from_pandas(UNITS))["lower"].to_list() == expected.lower.tolist()
    assert len(fit.predict(UNITS[:0])) == 0
    assert "fitted on other rows" in fit.predict_outcome(arm=0).guarantee
    assert "400 rows (held out, mean score, alpha 0.1)" in repr(fit)
    assert "80%" in linear_fit(alpha=0.2).predict_effect().guarantee


def test_a_mean_and_an_effect_give_each_arms_mean():
    frame = cb.prediction_frame(propensity=0.25, pred_mean=[10, 20], pred_effect=4)
    assert frame.to_dict("list") == {"propensity": [0.25] * 2, "mu0": [9, 19], "mu1": [13, 23]}
    with pytest.raises(cb.InputError, match="only with the propensity"):
        cb.prediction_frame(pred_mean=1, pred_effect=1)
    with pytest.raises(cb.InputError, match="go together"):
        cb.prediction_frame(propensity=0.5, pred_effect=1)


def test_out_of_bag_predictions_are_the_forests_own_and_leave_out_both_arms():
    models = estimators(lambda: forest(oob_score=True))(TRAIN)
    fit = calibrate(models, TRAIN)
    own = fit._study.columns["mu1"][TRAIN.arm == 1]
    np.testing.assert_allclose(own, models[0][1].oob_prediction_)
    with pytest.warns(cb.CausalBandWarning, match="were fitted on"):
        fit.predict_effect(TRAIN[AB])
    with pytest.raises(cb.InputError, match="whole clusters"):
        calibrate(models, TRAIN, cluster=TRAIN.arm * 100 + TRAIN.index % 40)
    # The control: the same forests' plain predictions for their training rows.
    plain = [model.predict(TRAIN[AB]) for model in models[0]]
    frame = cb.prediction_frame(TRAIN.y, TRAIN.arm, chance(TRAIN), *plain)
    assert covered(cb.conformalize(frame).predict_effect(frame), TRAIN) < 0.8
    firsts = []
    for outcome in (0, 1000):
        train = TRAIN.assign(y=TRAIN.y.mask(TRAIN.index == 0, outcome))
        columns = calibrate(pooled(forest)(train), train)._study.columns
        firsts.append([columns["mu0"][0], columns["mu1"][0]])
    np.testing.assert_allclose(*firsts)


def test_other_models_training_rows_are_refused_or_suspected():
    for kind in ("linear", "pipeline", "boosting"):
        with pytest.raises(cb.InputError, match="fitted on the rows"):
            calibrate(SCIKIT_LEARN[kind](TRAIN), TRAIN)
    with pytest.warns(cb.CausalBandWarning, match="seems to have seen"):
        calibrate(estimators(forest)(TRAIN), TRAIN[::-1])
    usual = LogisticRegression().fit(HELD[AB], HELD.arm)
    assert len(calibrate((estimators(Ridge)(TRAIN)[0], usual, None)).predict_effect()) == 400


def test_the_treatment_keeps_its_type_in_any_kind_of_table():
    expected = calibrate(pooled(LinearRegression)(TRAIN)).predict(UNITS).lower
    order = ["a", "arm", "b"]
    for container in (np.asarray, scipy.sparse.csr_matrix):
        model = LinearRegression().fit(TRAIN[order].to_numpy(), TRAIN.y)
        x = container(HELD[order].to_numpy())
        fit = cb.from_models(model, None, x, HELD.y, HELD.arm, chance(HELD), treatment=1)
        units = container(UNITS.assign(arm=0)[order].to_numpy())
        np.testing.assert_allclose(fit.predict(units, propensity=chance(UNITS)).lower, expected)
        logit = LogisticRegression().fit(TRAIN[AB].to_numpy(), TRAIN.arm)
        fit = cb.from_models(model, logit, x, HELD.y, HELD.arm, treatment=1)
        named = calibrate((pooled(LinearRegression)(TRAIN)[0], logit, "arm"))
        np.testing.assert_allclose(fit.predict(units).lower, named.predict(UNITS).lower)

    def label(data):
        return data.assign(arm=pd.Categorical.from_codes(data.arm, ["placebo", "drug"]))

    encode = make_column_transformer((OneHotEncoder(drop="first"), ["arm"]), ("passthrough", AB))
    model = make_pipeline(encode, LinearRegression()).fit(label(TRAIN), TRAIN.y)
    for table in (label(HELD), pl.from_pandas(label(HELD))):
        fit = cb.from_models(
            model, chance, table[AB], HELD.y, table["arm"], treatment="arm", treated_level="drug"
        )
        np.testing.assert_allclose(fit.predict(UNITS).lower, expected)


def test_classifiers_give_the_probability_of_the_named_class():
    names = np.array(["placebo", "drug"])
    logit = LogisticRegression().fit(TRAIN[AB], names[TRAIN.arm])
    risks = by_arm(lambda data: LogisticRegression().fit(data[AB], data.y > 2))(TRAIN)[0]
    fit = cb.from_models(risks, logit, HELD[AB], HELD.y > 2, names[HELD.arm], treated_level="drug")
    np.testing.assert_allclose(
        fit._study.columns["propensity"], logit.predict_proba(HELD[AB])[:, 0]
    )
    assert set(fit.predict_effect().lower) <= {-1, 0, 1}
    with pytest.raises(cb.InputError, match="classes are"):
        cb.from_models(risks, logit, HELD[AB], HELD.y > 2, HELD.arm)


LINES = estimators(LinearRegression)(TRAIN)[0]


@pytest.mark.parametrize(
    ("made", "message"),
    [
        ((LINES, None, None), "Give a propensity_model"),
        ((LINES, 0.5, None), "propensity="),
        ((LINES[0], chance, None), "Name that column"),
        ((LINES[:1], chance, None), "list of 1"),
        ((LINES, chance, "a"), "does not follow treated"),
        (((Ridge(), Ridge()), chance, None), "not fitted"),
        ((LINES, SVC().fit(TRAIN[AB], TRAIN.arm), None), "no predict_proba"),
        ((LINES, lambda x: np.column_stack([x.a, 1 - x.a]), None), "2 columns"),
        (((LINES[0], lambda x: x.a[:5]), chance, None), "5 rows for 400"),
        (((LINES[0], lambda x: x.a.mask(x.index == 7)), chance, None), "treated arm.* row 7"),
        (((LINES[0], lambda x: x.c), chance, None), "treated arm.*failed: AttributeError"),
    ],
)
def test_mistakes_are_named(made, message):
    with pytest.raises(cb.InputError, match=message):
        calibrate(made)


def test_swapped_models_are_pointed_out():
    with pytest.warns(cb.CausalBandWarning, match="swapped"):
        calibrate((LINES[::-1], chance, None))
    named = calibrate(({"treated": LINES[1], "control": LINES[0]}, chance, None))
    assert named.predict_effect().equals(calibrate((LINES, chance, None)).predict_effect())


def test_the_balance_is_of_the_models_covariates_and_a_wrong_propensity_is_noticed():
    logit = LogisticRegression().fit(TRAIN[AB], TRAIN.arm)
    fit = cb.from_models(LINES, logit, HELD, HELD.y, HELD.arm)
    found = cb.balance(fit)
    assert found.covariate.tolist() == AB

    def gap(weight):
        means = (weight * HELD.a).groupby(HELD.arm).sum() / weight.groupby(HELD.arm).sum()
        return means[1] - means[0]

    ratio = gap(fit.row_weights().weight) / gap(pd.Series(1, HELD.index))
    assert found.after[0] / found.before[0] == pytest.approx(ratio)
    with pytest.warns(cb.CausalBandWarning, match="still differ"):
        calibrate((LINES, None, None), propensity=0.5)
    with pytest.warns(cb.CausalBandWarning, match="flipped"):
        calibrate((LINES, lambda x: 1 - chance(x), None))


def test_fitted_models_give_a_report_and_so_does_a_calibration_with_units(tmp_path, cal, units):
    path = tmp_path / "report.html"
    cb.report(linear_fit(), path)
    for part in ("What arm did to y", "Adjusted for: a, b", "beforehand: LogisticRegression"):
        assert part in path.read_text()
    assert path.read_text().count("<img") == 6
    cb.report(cal, path, units=units)
    assert "30 rows" in path.read_text()
    assert path.read_text().count("<img") == 4
    with pytest.raises(cb.InputError, match="needs units"):
        cb.report(cal, path)
