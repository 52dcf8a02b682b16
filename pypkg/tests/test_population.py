import matplotlib
import numpy as np
import polars as pl
import pytest
from sklearn.linear_model import LinearRegression, LogisticRegression

import causalband as cb

matplotlib.use("Agg")


@pytest.fixture(scope="module")
def band():
    data = cb.load_nhefs()
    x = data[["age", "weight", "cigarettes"]]
    made = cb.CausalBand(LinearRegression(), LogisticRegression(), score="mean", random_state=1)
    return made.fit(x, data.weight_change, treated=data.quit)


def trial(**more):
    rng = np.random.default_rng(1)
    treated = np.arange(400) % 2
    return cb.prediction_frame(rng.normal(size=400) + treated, treated, 0.5, 0.0, 1.0, **more)


def test_nhefs_has_the_textbook_effect(band):
    found = band.average_effect(gamma=[1, 2])
    assert found.estimate[0] == pytest.approx(3.4, abs=0.3)
    assert found.lower[1] < 0 < found.lower[0]
    assert 0.08 < band.share_affected().at_least[0] < 0.2
    assert band.share_affected("negative").gamma_value[0] == 1
    assert cb.average_effect(band).equals(band.average_effect())


def test_a_frame_gives_a_table_of_its_kind_with_a_sentence():
    frame = trial(group=["a"] * 200 + ["b"] * 200)
    found = cb.share_affected(pl.from_pandas(frame), margin=0.1, gamma=[1, 1.2], confidence=0.9)
    assert isinstance(found, pl.DataFrame)
    assert found.columns == ["gamma", "group", "at_least", "at_most", "gamma_value"]
    assert found["group"].to_list() == ["a", "b", "a", "b"]
    assert "above 0.1" in cb.guarantee(found)
    assert "90% confidence" in cb.guarantee(found)


def test_a_calibration_is_refused_with_the_remedy():
    with pytest.raises(cb.InputError, match="Pass the prediction frame itself"):
        cb.average_effect(cb.conformalize(trial()))


def test_the_plots_draw_the_limits():
    found = cb.average_effect(trial(), gamma=[1, 1.5, 2])
    assert cb.plot(found).lines[0].get_ydata().tolist() == found.lower.tolist()
    by_group = cb.share_affected(trial(group=["a"] * 200 + ["b"] * 200))
    ends = [segment[:, 1].tolist() for segment in cb.plot(by_group).collections[0].get_segments()]
    assert ends == by_group[["at_least", "at_most"]].to_numpy().tolist()


def test_correlations_stack_and_plot():
    cal = cb.conformalize(trial())
    units = {"propensity": 0.5, "mu0": [0, 1, 2], "mu1": 3}
    found = cal.predict_effect(units, correlation=[0, 0.5], estimate=True)
    assert found.correlation.tolist() == [0, 0, 0, 0.5, 0.5, 0.5]
    assert found.estimate.tolist() == [3, 2, 1] * 2
    widths = (found.upper - found.lower)[::3].tolist()
    assert widths == pytest.approx([2 * 1.645 * 2**0.5, 2 * 1.645], rel=0.15)
    assert cb.plot(found).lines[0].get_ydata().tolist() == pytest.approx(widths)
    assert "correlation" in cb.plot(found, unit=1).get_xlabel()


def test_a_margin_can_be_a_range():
    cal = cb.conformalize(trial())
    units = {"y": [-9, 3, 9], "treated": 1, "propensity": 0.5, "mu0": 0}
    assert cal.gamma_values(units, "either", (-2, 2)).significant.tolist() == [True, False, True]


@pytest.mark.filterwarnings("ignore::causalband.CausalBandWarning")
def test_a_report_opens_with_all_groups_or_says_that_it_cannot(tmp_path):
    rng = np.random.default_rng(2)
    x, treated = rng.normal(size=(200, 1)), np.arange(200) % 2
    y = 3 * treated + rng.normal(size=200)
    band = cb.CausalBand(LinearRegression(), LogisticRegression(), "mean", random_state=1)
    for rows, group, words in (
        (200, np.arange(200) // 100, "They are for all groups together"),
        (4, None, "too small to bound the average effect"),
    ):
        band.fit(x[:rows], y[:rows], treated[:rows], 0.4 + np.arange(rows) / 1000, group=group)
        cb.report(band, tmp_path / "report.html")
        page = (tmp_path / "report.html").read_text()
        assert words in page
        assert "The estimate of the average effect" not in page
