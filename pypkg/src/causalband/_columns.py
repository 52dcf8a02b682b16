"""Turns whatever holds a column into one of the few Arrow types that the core reads."""

import numbers
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from causalband._errors import InputError

_AS_IS = (pa.float64(), pa.int32(), pa.int64(), pa.bool_())
_TEXT = pa.dictionary(pa.int32(), pa.string())


def is_scalar(value: Any) -> bool:
    return isinstance(value, (str, numbers.Number, np.generic)) or getattr(value, "ndim", 1) == 0


def is_polars(value: Any) -> bool:
    return any(base.__module__.startswith("polars.") for base in type(value).__mro__)


def to_arrow(name: str, values: Any) -> pa.Array:
    """The column as the core reads it. Contiguous doubles are shared, not copied."""
    try:
        return _simplify(as_arrow(name, values))
    except InputError:
        raise
    except (pa.ArrowException, TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"Column '{name}' cannot be read ({error}). It must hold only numbers, only logical "
            "values or only text."
        ) from None


def as_arrow(name: str, values: Any) -> pa.Array:
    """The column in Arrow, with its own type."""
    if is_polars(values):
        values = values.to_arrow()
    if _holds_spans(values):
        return pa.array(as_text(values), pa.string())
    if isinstance(values, (pd.Series, pd.Index)):
        plain = isinstance(values.dtype, (np.dtype, pd.SparseDtype))
        values = values.to_numpy() if plain else pa.array(values.array)
    if isinstance(values, pa.ChunkedArray):
        return values.chunk(0) if values.num_chunks == 1 else values.combine_chunks()
    if isinstance(values, pa.Array):
        return values
    if isinstance(values, (pd.DataFrame, pa.Table)):
        values = np.asarray(values)
    if isinstance(values, np.ndarray):
        return _from_numpy(name, values)
    return as_arrow(name, pa.array(values, from_pandas=True))


def _holds_spans(values: Any) -> bool:
    """Whether these are intervals or periods, which Arrow would store as their inner numbers."""
    kind = getattr(values, "dtype", None)
    if isinstance(kind, pd.CategoricalDtype):
        return _holds_spans(kind.categories)
    if isinstance(values, (list, tuple)) or (isinstance(values, np.ndarray) and kind == "O"):
        first = next((v for v in values if np.ndim(v) > 0 or not pd.isna(v)), None)
        return isinstance(first, (pd.Interval, pd.Period))
    return isinstance(kind, (pd.IntervalDtype, pd.PeriodDtype))


def as_text(values: Any) -> Any:
    """Each value as it prints, or None where it is missing."""
    codes, distinct = pd.factorize(pd.Series(values))
    return np.array([*map(str, distinct), None], dtype=object)[codes]


def _from_numpy(name: str, values: Any) -> pa.Array:
    if values.ndim == 2 and values.shape[1] == 1:
        values = np.ravel(values)
    if values.ndim != 1:
        raise InputError(
            f"Column '{name}' has the shape {values.shape}, but it must have one value for each "
            "row. From predict_proba, take the treated class's column, as in [:, 1]."
        )
    if values.dtype.kind == "f":
        values = values.astype(np.float64, copy=False)
    elif not values.dtype.isnative:
        values = values.astype(values.dtype.newbyteorder("="))
    # Only objects need a search for missing values: the core reads NaN as missing itself.
    return as_arrow(name, pa.array(values, from_pandas=values.dtype.kind == "O"))


def _simplify(array: pa.Array) -> pa.Array:
    kind = array.type
    if kind in _AS_IS:
        return array
    if pa.types.is_dictionary(kind):
        if array.null_count < len(array) and _is_text(kind.value_type):
            return pa.DictionaryArray.from_arrays(
                array.indices.cast(pa.int32()), array.dictionary.cast(pa.string())
            )
        return _simplify(array.dictionary_decode())
    if pa.types.is_integer(kind):
        try:
            return array.cast(pa.int64())
        except pa.ArrowInvalid:
            # Too large for int64, so these are hashes, whose every digit counts.
            return _simplify(array.cast(pa.string()))
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind) or pa.types.is_null(kind):
        return array.cast(pa.float64())
    return array.cast(pa.string()).dictionary_encode().cast(_TEXT)


def _is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.string_view())


def shared_index(columns: dict[str, Any]) -> "pd.Index[Any] | None":
    """The index of those columns that have one. They must agree, since nothing is aligned."""
    indexed = [
        (name, column.index)
        for name, column in columns.items()
        if isinstance(column, (pd.Series, pd.DataFrame))
    ]
    for name, index in indexed[1:]:
        if not index.equals(indexed[0][1]):
            problem = "indexes" if len(index) == len(indexed[0][1]) else "lengths and indexes"
            raise InputError(
                f"'{indexed[0][0]}' and '{name}' have different pandas {problem}, so their rows "
                "may not correspond. Align them, or pass .to_numpy() if they are in the same order."
            )
    return indexed[0][1] if indexed else None


def recycle(columns: dict[str, Any], rows: int | None = None) -> dict[str, Any]:
    """Repeat scalars to the length of the other columns, and nothing else."""
    if rows is None:
        sized = (
            len(column)
            for column in columns.values()
            if hasattr(column, "__len__") and not is_scalar(column)
        )
        rows = next(sized, 1)
    return {
        name: np.full(rows, column) if is_scalar(column) else column
        for name, column in columns.items()
    }
