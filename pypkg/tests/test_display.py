import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from sklearn.linear_model import LinearRegression, LogisticRegression

import causalband as cb


def draw(x, **options):
    figure = Figure()
    ax = cb.plot(x, figure.subplots(), **options)
    figure.draw_without_rendering()
    return ax


def test_unbounded_ends_are_arrows_beyond_every_finite_end():
    ax = draw(pd.DataFrame({"lower": [1, -np.inf, -3, 2], "upper": [2, np.inf, -1, 1]}))
    arrows = {line.get_marker(): line.get_ydata() for line in ax.lines if len(line.get_ydata())}
    assert arrows["^"] > 2
    assert arrows["v"] < -3
    assert ax.get_legend_handles_labels()[1] == [
        "Below zero (1)",
        "Includes zero (1)",
        "Above zero (1)",
        "Empty (1)",
    ]


def test_a_million_units_are_thinned_and_all_counted():
    centre = np.linspace(-1, 3, 1_000_000)
    ax = draw({"lower": centre - 1, "upper": centre + 1.5})
    assert "150 of 1,000,000" in ax.get_xlabel()
    assert "Above zero (500,000)" in ax.get_legend_handles_labels()[1]


def test_each_kind_of_result_has_its_plot(cal, units):
    gammas, effects = cal.gamma_values(units), cal.predict_effect(units)
    marks = {"covariate": ["_cost in $ or $"], "q90": [1.5]}
    assert draw(gammas, benchmarks=marks).lines[0].get_ydata()[0] == gammas.significant.mean()
    assert draw(gammas, covariate=["a", "b", None] * 10).get_xlabel() == "Covariate (10 missing)"
    assert draw(cal.sensitivity_curve(units, alpha=[0.1, 0.2])).get_ylabel() == "Share of intervals"
    assert draw(cal).get_xlabel() == "Propensity"
    assert draw(effects[:1], members=effects[1:]).get_xticklabels()[1].get_text() == "Members (29)"
    long = cal.predict_effect(units, gamma=[1, 1.5])
    segments = [
        segment for lines in draw(long, unit=4).collections for segment in lines.get_segments()
    ]
    assert sorted((s[0][0], s[0][1]) for s in segments) == [
        (1, long.lower.iloc[4]),
        (1.5, long.lower.iloc[34]),
    ]
    with pytest.raises(cb.InputError, match="one alpha and one gamma"):
        draw(long)


def test_a_report_is_one_page_and_labels_stay_text(study, tmp_path):
    x, y, treated = study
    band = cb.CausalBand(LinearRegression(), LogisticRegression(), "mean", random_state=1)
    band.fit(x.rename(columns={"age": "<script>"}), y.rename("pain & <b>"), treated)
    cb.report(band, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert page.count("data:image/png;base64") == 6
    assert f"<li>{(band.predict_effect().lower > 0).sum()} (" in page
    assert "pain &amp; &lt;b&gt;" in page
    assert "<script" not in page


def test_simulators_take_a_tilt_and_evaluate_measures_by_stratum():
    study = cb.simulate_yin_shi_wang_blei(
        20_000, 3, gamma=2, tilt=lambda rank: 1 + 2 * rank, seed=1
    )
    noise = study.y1 - 4 / (1 + np.exp(2.5 - 5 * study.x1)) / (1 + np.exp(2.5 - 5 * study.x2))
    found = cb.evaluate({"lower": np.zeros(20_000), "upper": np.inf}, noise, by=study.treated)
    assert found.coverage[1:].tolist() == pytest.approx([0.625, 0.5], abs=0.015)
    assert (
        cb.load_cluster_trial().y.tolist() == cb.simulate_wang_li_yu(60, seed=1).y.round(2).tolist()
    )


@pytest.mark.filterwarnings("error")
def test_long_and_foreign_labels_stay_legible_and_inside_the_plot(cal, units):
    # Only matplotlib's STIX fonts have the script letter, and no font has the unassigned one.
    names = ["cost $\\frac{ in $US " * 9, "_年齢 \U0001d49c", "two\nlines \u0378"]
    figure = Figure(figsize=(5.6, 3.5), layout="constrained")
    marks = {"covariate": names, "q90": [2, 1.5, 1.2]}
    ax = cb.plot(cal.gamma_values(units), figure.subplots(), benchmarks=marks)
    figure.draw_without_rendering()
    box, shown = ax.get_legend().get_window_extent(), ax.get_legend_handles_labels()[1]
    assert 0 <= box.x0 < box.x1 <= figure.bbox.x1
    assert ax.get_position().width > 0.8
    assert (shown[0][-3:], shown[1][-1], shown[2]) == ("...", names[1][-1], " two lines [U+0378]")
    assert draw(cal.gamma_values(units), covariate=names * 10).get_xlabel() == "Covariate"
