"""However a column is held, it gives the result of a fresh float64 copy, or a clear error."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import causalband as cb


def ends(result):
    return [np.asarray(result[name]).tolist() for name in ("lower", "upper")]


def padded(columns):
    table = pa.table(columns)
    table = table.set_column(1, "treated", table["treated"].cast(pa.bool_()))
    junk = pa.table({field.name: pa.nulls(3, field.type) for field in table.schema})
    return pa.concat_tables([junk, table, junk]).combine_chunks()


def read_only(values):
    values = values.copy()
    values.flags.writeable = False
    return values


def each(change):
    return lambda columns: {name: change(values) for name, values in columns.items()}


FORMS = {
    "pandas": pd.DataFrame,
    "nullable": lambda c: pd.DataFrame(c).convert_dtypes(),
    "arrow-backed": lambda c: pd.DataFrame(c).convert_dtypes(dtype_backend="pyarrow"),
    "objects": lambda c: pd.DataFrame(c).astype(object),
    "categories": lambda c: pd.DataFrame(c).astype("category"),
    "sliced arrow": lambda c: padded(c).slice(3, len(c["y"])),
    "sliced batch": lambda c: padded(c).to_batches()[0].slice(3, len(c["y"])),
    "sliced polars": lambda c: pl.from_arrow(padded(c))[3:-3],
    "chunked arrow": lambda c: pa.Table.from_batches(pa.table(c).to_batches(7)),
    "chunked polars": lambda c: pl.concat(
        [pl.DataFrame(c)[:9], pl.DataFrame(c)[9:]], rechunk=False
    ),
    "strided": each(lambda v: np.repeat(v, 2)[::2]),
    "reversed": each(lambda v: v[::-1].copy()[::-1]),
    "float32": each(lambda v: v.astype(np.float32)),
    "big-endian": each(lambda v: v.astype(">f8")),
    "read-only": each(read_only),
    "unaligned": each(lambda v: np.frombuffer(b"x" + v.tobytes(), offset=1)),
    "lists": each(np.ndarray.tolist),
    "one-column matrices": each(lambda v: v[:, None]),
    "integers": lambda c: c | {"y": c["y"].astype(">i2"), "treated": c["treated"].astype(np.uint8)},
    "other columns": lambda c: c | {"notes": [[1], "a"], 7: None},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_result(form, frame, units, cal):
    found = cb.conformalize(FORMS[form](frame)).predict_effect(FORMS[form](units))
    assert ends(found) == ends(cal.predict_effect(units))


@given(st.integers(0, 40), st.integers(0, 20))
def test_any_slice_with_nulls_and_labels_keeps_its_rows(start, length):
    rows = np.arange(60)
    groups = np.array(["a", "bb", "ccc"])[rows % 3]
    cal = cb.conformalize(
        {"y": rows, "treated": rows % 2, "propensity": 0.5, "mu0": 0, "mu1": 0, "group": groups}
    )
    new = rows % 5 == 0
    table = pa.table(
        {
            "y": pa.array(rows, mask=new),
            "treated": pa.array(rows % 7 < 3, mask=new),
            "propensity": np.full(60, 0.5),
            "mu0": rows,
            "mu1": -rows,
            "group": pa.array(groups).dictionary_encode(),
        }
    )
    whole = cal.predict_effect(table, alpha=0.5)
    assert (
        cal.predict_effect(table.slice(start, length), alpha=0.5).to_pydict()
        == whole.slice(start, length).to_pydict()
    )


@pytest.mark.parametrize(
    "spoil",
    [
        lambda v: np.where(np.arange(len(v)) == 7, np.nan, v),
        lambda v: pa.array(v.astype(int), mask=np.arange(len(v)) == 7),
        lambda v: np.ma.masked_array(v, np.arange(len(v)) == 7),
        lambda v: pd.array([*v[:7], pd.NA, *v[8:]], dtype="Int64"),
        lambda v: [*v[:7], None, *v[8:]],
    ],
)
@pytest.mark.parametrize("name", ["y", "treated"])
def test_a_missing_value_is_named_by_column_and_row(spoil, name, frame):
    with pytest.raises(cb.InputError, match=rf"'{name}'.*missing.*row 7\b"):
        cb.conformalize(frame | {name: spoil(frame[name])})


def test_inputs_are_neither_kept_nor_changed(frame, units):
    before = {name: values.copy() for name, values in frame.items()}
    cal = cb.conformalize(frame)
    assert all(np.array_equal(frame[name], before[name]) for name in frame)
    for values in frame.values():
        values[:] = 0
    assert ends(cal.predict_effect(units)) == ends(cb.conformalize(before).predict_effect(units))


@pytest.mark.parametrize("levels", [[0, 1], [1, 0], ["1", "0"]])
def test_categories_are_read_by_label(levels, frame, units, cal):
    labels = frame["treated"].astype(int).astype(type(levels[0]))
    found = cb.conformalize(frame | {"treated": pd.Categorical(labels, levels)})
    assert ends(found.predict_effect(units)) == ends(cal.predict_effect(units))


def test_other_labels_need_treated_level(frame, units, cal):
    def worded(columns):
        return columns | {"treated": np.where(columns["treated"], "drug", "placebo")}

    with pytest.raises(cb.InputError, match="treated_level"):
        cb.conformalize(worded(frame))
    named = cb.conformalize(worded(frame), treated_level="drug")
    assert ends(named.predict_effect(worded(units))) == ends(cal.predict_effect(units))
    with pytest.raises(cb.InputError, match="'sham'"):
        named.predict_effect(units | {"treated": "sham"})
    assert cb.prediction_frame(treated=["b", "a"], treated_level="a").treated.tolist() == [0, 1]


def test_a_flipped_propensity_warns_at_the_callers_line(frame):
    with pytest.warns(cb.CausalBandWarning, match="flipped") as caught:
        cb.conformalize(frame | {"propensity": 1 - frame["propensity"]})
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"alpha": 0}, "alpha.*between 0 and 1"),
        ({"alpha": 90}, "alpha.*between 0 and 1.*90"),
        ({"alpha": float("nan")}, "alpha.*between 0 and 1"),
        ({"alpha": "0.1"}, "alpha must be numeric"),
        ({"alpha": []}, "alpha is empty"),
        ({"gamma": 0.5}, "gamma.*at least 1"),
        ({"side": "lwoer"}, "side.*'both', 'lower', 'upper'.*'lwoer'"),
        ({"alhpa": 0.2}, "'alhpa'.*alpha"),
        ({"delta": 0.2}, "delta.*'pac'"),
    ],
)
def test_bad_arguments_are_named(arguments, message, cal, units):
    with pytest.raises(cb.InputError, match=message) as caught:
        cal.predict_effect(units, **arguments)
    assert isinstance(caught.value, ValueError)
    assert "org.causalband" not in str(caught.value)


def test_nothing_is_aligned_or_recycled(frame):
    y = pd.Series(frame["y"])
    shuffled = pd.Series(frame["treated"]).iloc[::-1]
    with pytest.raises(cb.InputError, match="indexes"):
        cb.conformalize(frame | {"y": y, "treated": shuffled})
    with pytest.raises(cb.InputError, match="indexes"):
        cb.prediction_frame(y, shuffled, 0.5)
    with pytest.raises(cb.InputError, match="'propensity' has 1 row"):
        cb.conformalize(frame | {"propensity": [0.5]})
    with pytest.raises(cb.InputError, match="differ in length"):
        cb.prediction_frame([1, 2, 3, 4], [0, 1], 0.5)
    with pytest.raises(cb.InputError, match=r"'propensity'.*35.*between 0 and 1"):
        cb.conformalize(frame | {"propensity": 35})


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("rows", [0, 1, 30])
def test_results_are_of_the_kind_that_came_in(kind, rows, cal, units):
    table = kind(units | {"id": [f"p{row}" for row in range(30)]})[:rows]
    result = cal.predict_effect(table, gamma=[1, 1.5])
    assert isinstance(result, type(table))
    assert np.asarray(result["id"]).tolist() == [f"p{row}" for row in range(rows)] * 2
    assert np.asarray(result["gamma"]).tolist() == [1] * rows + [1.5] * rows
    assert cb.guarantee(result).startswith("Each interval")
    assert kind is pa.table or "Each interval" in str(result)


def test_the_pandas_index_is_kept(cal, units):
    table = pd.DataFrame(units, index=pd.Index(list("abc") * 10, name="who"))
    assert cal.gamma_values(table).index.equals(table.index)
    assert cal.p_values(table, gamma=[1, 2]).index.tolist() == list("abc") * 20


def test_ids_keep_every_digit(frame, units):
    cal = cb.conformalize(frame | {"id": 2**60 + 2 * np.arange(400)})
    odd = 2**60 + 1 + 2 * np.arange(30)
    assert cal.predict_outcome(units | {"id": odd}).id.tolist() == odd.tolist()
    with pytest.raises(cb.InputError, match=r"'id'.*'11529215046068469"):
        cal.predict_outcome(units | {"id": odd - 1})


def test_prediction_frame_takes_what_models_return():
    pair = np.array([[0.0, 2], [1, 3], [2, 4]])
    for given_as in (pair, pd.DataFrame(pair), tuple(pair.T)):
        built = cb.prediction_frame(propensity=0.5, pred0=given_as, pred1=pair[:, :1])
        assert built.to_dict("list") == {
            "propensity": [0.5] * 3,
            "lo0": [0, 1, 2],
            "hi0": [2, 3, 4],
            "mu1": [0, 1, 2],
        }
    assert list(cb.prediction_frame(pred1={1: pair, 2: pair})) == [
        "lo1_fold1",
        "hi1_fold1",
        "lo1_fold2",
        "hi1_fold2",
    ]
    with pytest.raises(cb.InputError, match="pred0 has 3 columns"):
        cb.prediction_frame(pred0=np.ones((4, 3)))
    with pytest.raises(cb.InputError, match="predict_proba"):
        cb.prediction_frame(propensity=np.full((4, 2), 0.5))
