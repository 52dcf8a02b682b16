"""Predictions and labels are read as their user means them, or are refused."""

import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from sklearn.base import BaseEstimator
from sklearn.dummy import DummyRegressor
from sklearn.ensemble import RandomForestRegressor, VotingRegressor
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import causalband as cb

RNG = np.random.default_rng(1)
X = RNG.normal(size=(200, 2))
TREATED = np.arange(200) % 2
Y = X[:, 0] + RNG.normal(size=200)
EVENT = (Y > 0).astype(int)


def test_class_probabilities_are_not_taken_for_quantiles():
    both = LogisticRegression().fit(X, EVENT).predict_proba(X)
    with pytest.raises(cb.InputError, match=r"two classes.*\[:, 1\]"):
        cb.conformalize(cb.prediction_frame(EVENT, TREATED, 0.5, both, both.astype("float32")))
    frame = cb.prediction_frame(EVENT, TREATED, 0.5, both[:, 1], both[:, 1])
    with pytest.warns(cb.CausalBandWarning, match="outcome_type"):
        cb.conformalize(frame)
    assert cb.conformalize(frame, outcome_type="binary").summary().rows.tolist() == [100, 100]


def test_crossed_quantiles_and_absent_predictions_are_pointed_out():
    with pytest.warns(cb.CausalBandWarning, match="100 of the 100 .* control arm"):
        cb.conformalize(cb.prediction_frame(Y, TREATED, 0.5, (Y + 1, Y - 1), Y))
    with pytest.warns(cb.CausalBandWarning, match="no predictions"):
        cb.conformalize({"y": Y, "treated": TREATED, "propensity": 0.5, "pred0": Y})


@pytest.mark.parametrize("argument", ["pred0", "pred1", "propensity"])
def test_a_model_in_place_of_predictions_points_to_from_models(argument):
    model = LinearRegression().fit(X, Y)
    with pytest.raises(cb.InputError, match=rf"{argument} is a model.*from_models"):
        cb.prediction_frame(Y, TREATED, **{argument: model})
    with pytest.raises(cb.InputError, match="from_models"):
        cb.conformalize(model)


def test_a_summary_frame_gives_its_prediction_interval():
    names = ["mean", "mean_se", "mean_ci_lower", "mean_ci_upper", "obs_ci_lower", "obs_ci_upper"]
    summary = pd.DataFrame([range(6)], columns=names)
    frame = cb.prediction_frame(pred0=summary, pred1=summary[names[:4]])
    assert frame.to_dict("records") == [{"lo0": 4, "hi0": 5, "mu1": 0}]


def decimals(texts, precision, scale):
    return pa.array(map(Decimal, texts), pa.decimal128(precision, scale))


MONTHS = pd.period_range("2020-01", periods=2, freq="M")
UUIDS = [uuid.UUID(int=1), uuid.UUID(int=2)]
BINS = pd.cut([1, 7], [0, 5, 9])
LONG = ["9007199254740992", "9007199254740993"]
LONGER = ["99999999999999999990", "99999999999999999991"]
FINE = ["0.10000000000000000001", "0.10000000000000000002"]
LABELS = {
    "decimal": (decimals(LONG, 20, 0), LONG),
    "decimal beyond 64 bits": (decimals(LONGER, 38, 10), LONGER),
    "decimal fractions": (decimals(FINE, 38, 20), FINE),
    "short decimals": (decimals(["1.5", "2"], 38, 10), ["1.5", "2"]),
    "decimal objects": (pd.Series(map(Decimal, LONG)), LONG),
    "polars decimals": (pl.Series(decimals(LONGER, 20, 0)), LONGER),
    "long integers": (pd.Series(map(int, LONGER)), LONGER),
    "cut": (BINS, ["(0, 5]", "(5, 9]"]),
    "cut series": (pd.Series(BINS), ["(0, 5]", "(5, 9]"]),
    "intervals": (list(BINS), ["(0, 5]", "(5, 9]"]),
    "periods": (pd.Series(MONTHS), ["2020-01", "2020-02"]),
    "period index": (MONTHS, ["2020-01", "2020-02"]),
    "arrow periods": (pa.array(MONTHS.array), ["2020-01", "2020-02"]),
    "uuids": (UUIDS, list(map(str, UUIDS))),
    "uuid series": (pd.Series(UUIDS), list(map(str, UUIDS))),
}


@pytest.mark.parametrize("kind", LABELS)
@pytest.mark.parametrize("build", [dict, cb.prediction_frame])
def test_labels_are_kept_apart_and_shown_as_the_user_sees_them(kind, build):
    labels, shown = LABELS[kind]
    mean = {"mu0" if build is dict else "pred0": 0}
    frame = build(y=[1, 5], treated=0, propensity=0.5, group=labels, id=labels, **mean)
    cal = cb.conformalize(frame)
    summary = cal.summary()
    assert summary.group[summary.arm == "control"].tolist() == shown
    units = build(y=[9, 9], treated=1, propensity=0.5, group=labels, **mean)
    assert cal.predict_effect(units, alpha=0.5).lower.tolist() == [8, 4]
    with pytest.raises(cb.InputError, match="cannot calibrate itself"):
        cal.predict_outcome(frame, arm=0)


@pytest.mark.parametrize("kind", ["cut series", "periods", "uuids", "uuid series", "decimal"])
def test_a_fit_takes_such_groups_too(kind):
    labels, shown = LABELS[kind]
    group = pd.Series(labels.to_pylist() if kind == "decimal" else labels).repeat(100)
    band = cb.CausalBand(LinearRegression(), score="mean", random_state=1)
    assert set(band.fit(X, Y, TREATED, 0.5, group=group).summary().group) == set(shown)


def test_uuid_ids_come_back_as_they_were(cal, units):
    ids = [uuid.UUID(int=row) for row in range(30)]
    assert cal.predict_effect(units | {"id": ids}).id.tolist() == ids
    assert cal.predict_effect(pd.DataFrame(units).assign(id=ids)).id.tolist() == ids


def fit(model):
    return cb.CausalBand(model, score="mean", random_state=1).fit(X, Y, TREATED, 0.5)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda frozen: frozen,
        lambda frozen: make_pipeline(StandardScaler(), frozen),
        lambda frozen: VotingRegressor([("a", frozen), ("b", LinearRegression())]),
    ],
)
def test_a_frozen_model_is_refused(wrap):
    with pytest.raises(cb.InputError, match=r"FrozenEstimator.*from_models"):
        fit(wrap(FrozenEstimator(RandomForestRegressor(10).fit(X, Y))))


def test_frozen_parts_that_recall_no_outcome_are_accepted():
    scaled = make_pipeline(FrozenEstimator(StandardScaler().fit(X)), LinearRegression())
    for model in (scaled, FrozenEstimator(DummyRegressor().fit(X, Y))):
        assert set(fit(model).predict_effect().status) == {"ok"}


class Formula(BaseEstimator):
    def fit(self, x, y):
        return self

    def predict(self, x):
        return x[:, 0]


def test_a_formula_is_only_doubtful():
    with pytest.warns(cb.CausalBandWarning, match="ignores the rows.*from_models"):
        fit(Formula())
