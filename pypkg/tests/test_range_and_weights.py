"""`outcome_range` and survey weights. The core's tests hold their statistics."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression

import causalband as cb
from causalband._cli import analyze, main


def linear(**settings):
    return cb.CausalBand(LinearRegression(), score="mean", random_state=1, **settings)


@pytest.mark.parametrize("new_units", ["bonferroni", "nested"])
def test_a_fit_cuts_intervals_to_the_range_after_pickling_too(trial, new_units):
    x, y, treated = trial
    band = linear(outcome_range=(0, 2), new_units=new_units, alpha=0.3)
    band = pickle.loads(pickle.dumps(band.fit(x, y.clip(0, 2), treated, 0.5)))
    outcomes, effects = band.predict_outcome(arm=0), band.predict_effect(x.assign(age=x.age + 1))
    assert (outcomes.lower.min(), outcomes.upper.max(), effects.upper.max()) == (0, 2, 2)
    with pytest.raises(cb.InputError, match="outcome_range is 0 to 2"):
        band.fit(x, y, treated, 0.5)


def test_a_calibration_keeps_its_range(frame, units, tmp_path):
    frame["y"] = frame["y"].clip(0)
    cb.conformalize(frame, outcome_range=(0, math.inf)).save(tmp_path / "cal")
    cut = cb.load_calibration(tmp_path / "cal").predict_outcome(units, arm=0)
    plain = cb.conformalize(frame).predict_outcome(units, arm=0)
    assert plain.lower.min() < 0
    assert cut.lower.tolist() == plain.lower.clip(0).tolist()
    with pytest.raises(cb.InputError, match="two numbers"):
        cb.conformalize(frame, outcome_range=0)


def test_default_models_cover_a_weighted_population_and_not_without_weights():
    rng = np.random.default_rng(1)
    x, noisy, treated = rng.random((3000, 1)), rng.random(3000) < 0.15, rng.random(3000) < 0.5
    y0, y1 = np.where(noisy, 5, 1) * rng.normal(size=(2, 3000))
    weights = np.where(noisy, 1 / 0.15, 1 / 0.85)

    def coverage(**given):
        band = cb.CausalBand(random_state=1).fit(
            x, np.where(treated, y1, y0), treated, 0.5, **given
        )
        found = band.predict_effect()
        return np.average((found.lower <= y1 - y0) & (y1 - y0 <= found.upper), weights=weights)

    assert 0.87 < coverage(weights=weights) < 0.94
    assert coverage() < 0.8


def test_the_command_takes_a_range_and_weights(trial, tmp_path, monkeypatch):
    x, y, treated = trial
    table = x.assign(y=y.clip(0), t=treated, w=np.where(x.site == "west", 3, 1))
    table.to_csv(tmp_path / "study.csv", index=False)
    monkeypatch.setattr(analyze, "report", lambda *given, **more: None)
    monkeypatch.setattr(
        analyze, "CausalBand", lambda **given: linear(outcome_range=given["outcome_range"])
    )
    flags = "--outcome y --treated t --propensity 0.5 --weights w --outcome-range 0 none"
    assert main(["analyze", str(tmp_path / "study.csv"), *flags.split(), f"--out={tmp_path}"]) == 0
    band = linear(outcome_range=(0, math.inf)).fit(x, table.y, treated, 0.5, weights=table.w)
    expected = band.predict_effect()
    assert "survey weights stand for" in cb.guarantee(expected)
    found = pd.read_csv(tmp_path / "effects.csv")
    np.testing.assert_allclose(found[["lower", "upper"]], expected[["lower", "upper"]])
