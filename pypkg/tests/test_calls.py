import copy
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import causalband as cb


@given(
    st.lists(
        st.tuples(st.integers(-5, 5), st.integers(1, 4), st.integers(0, 2)), min_size=1, max_size=30
    ),
    st.integers(0, 4),
    st.integers(1, 10),
)
def test_thresholds_match_exact_fractions(rows, unit, twentieths):
    def miss(threshold):
        above = unit + sum(low + extra for score, low, extra in rows if score > threshold)
        return Fraction(above, above + sum(low for score, low, _ in rows if score <= threshold))

    score, low, extra = np.array(rows).T
    expected = min((v for v in score if miss(v) <= Fraction(twentieths, 20)), default=np.inf)
    assert cb.weighted_threshold(score, low, unit, twentieths / 20, low + extra).tolist() == [
        expected
    ]


@pytest.mark.parametrize("weight", [1, 0.1, 1e-200])
def test_equal_weights_give_the_textbook_ranks(weight):
    found = [cb.weighted_threshold(range(1, n + 1), weight, weight)[0] for n in (8, 9, 19)]
    assert found == [np.inf, 9, 18]


def test_too_few_rows_give_one_warning_with_the_number_needed():
    def effect(per_arm):
        frame = cb.prediction_frame(range(2 * per_arm), [0, 1] * per_arm, 0.5, 0, 0)
        return cb.conformalize(frame).predict_effect(frame.drop(columns=["y", "treated"]))

    with pytest.warns(cb.CausalBandWarning, match="at least 19 rows") as caught:
        assert set(effect(18).status) == {"unbounded"}
    assert len(caught) == 1
    assert set(effect(19).status) == {"ok"}


def test_pac_options_reach_the_core(cal, units):
    def width(**options):
        result = cal.predict_outcome(units, alpha=0.4, method="pac", **options)
        return (result.upper - result.lower).iloc[0]

    assert width(delta=0.4) < width(delta=0.001)
    assert (
        width()
        < width(bound="hoeffding", treated_share=0.5, propensity_range=(0.25, 0.75))
        < np.inf
    )


def test_a_seed_fixes_a_selection(cal, units):
    first = cal.select_units(units, fdr=0.5, seed=7, pruning="independent")
    assert first.selected.any()
    assert first.equals(cal.select_units(units, fdr=0.5, seed=7, pruning="independent"))
    assert "seed 7" in first.guarantee


def test_whole_clusters_get_one_row_each():
    cluster = np.repeat(np.arange(1, 20), 3)
    frame = cb.prediction_frame(cluster, 0, 0.5, 0, cluster=cluster)
    units = cb.prediction_frame([100, 50, 20], 1, 0.5, 0, cluster=["z", "a", "z"])
    means = cb.conformalize(frame, level="cluster").predict_effect(units)
    assert means.to_numpy().tolist() == [["z", 42, 78, "ok"], ["a", 32, 68, "ok"]]
    totals = cb.conformalize(frame, level="cluster", aggregate="total").predict_effect(units)
    assert totals.lower.tolist() == [120 - 54, 50 - 54]


def test_own_folds_give_cv_plus():
    frame = cb.prediction_frame(range(1, 10), 1, 0.5, pred1=0, fold=["a", "b", "b"] * 3)
    unit = cb.prediction_frame(propensity=0.5, pred1={"a": [10], "b": [0]})
    found = cb.conformalize(frame, resampling="cv+").predict_outcome(unit)
    assert found.to_numpy().tolist() == [[-9, 17, "ok"]]


def test_calibrations_and_results_survive_copying(cal, units):
    expected = cal.predict_effect(units)
    for again in (pickle.loads(pickle.dumps(cal)), copy.deepcopy(cal)):
        pd.testing.assert_frame_equal(again.predict_effect(units), expected)
    assert pickle.loads(pickle.dumps(expected)).guarantee == expected.guarantee


def test_a_saved_file_is_plain_arrow(cal, frame, units, tmp_path):
    path = tmp_path / "é cal.arrow"
    cal.save(path)
    table = pa.ipc.open_file(path).read_all()
    assert table["y"].to_pylist() == frame["y"].tolist()
    assert table.schema.metadata[b"causalband.format_version"] == b"1"
    assert cb.load_calibration(path).gamma_values(units).equals(cal.gamma_values(units))

    for metadata, message in [(table.schema.metadata, "checksum"), ({}, "not a saved calibration")]:
        with pa.ipc.new_file(tmp_path / "other", table.schema.with_metadata(metadata)) as writer:
            writer.write(table.slice(1).replace_schema_metadata(metadata))
        with pytest.raises(cb.InputError, match=message):
            cb.load_calibration(tmp_path / "other")
    with pytest.raises(cb.InputError, match="no such file or folder"):
        cal.save(tmp_path / "absent" / "cal.arrow")


def test_a_calibration_prints_its_arms(cal):
    assert "effective_size" in repr(cal)
    assert cal.summary().rows.sum() == 400


def test_a_result_that_python_has_no_memory_for_is_refused(cal, units, monkeypatch):
    def refuse(*_):
        raise MemoryError("Unable to allocate")

    with monkeypatch.context() as patch:
        patch.setattr(np, "empty", refuse)
        with pytest.raises(cb.InputError, match=r"no memory for a result of 30 rows.*fewer units"):
            cal.predict_effect(units)
    assert len(cal.predict_effect(units)) == 30
