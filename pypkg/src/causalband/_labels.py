"""Ids, groups and clusters as the user sees them, where their numbers would say something else."""

import uuid
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from causalband._columns import as_arrow, as_text

# Decimals of this many digits are all different doubles.
_DOUBLE_DIGITS = 15


def as_labels(name: str, values: Any) -> Any:
    """The column as text if it holds long decimals, UUIDs or periods, and otherwise as it is."""
    if isinstance(getattr(values, "dtype", None), np.dtype) and values.dtype.kind not in "OU":
        return values
    try:
        array = as_arrow(name, values)
    except (pa.ArrowException, TypeError, ValueError, OverflowError):
        # Whole numbers beyond 64 bits have no Arrow type, nor have UUIDs in some versions.
        plain = np.ndim(values) == 1 and all(map(_prints_exactly, pd.Series(values).dropna()))
        return as_text(values) if plain else values
    kind = array.type.value_type if pa.types.is_dictionary(array.type) else array.type
    if pa.types.is_decimal(kind) and kind.precision > _DOUBLE_DIGITS:
        return _decimals(array.cast(kind))
    if isinstance(kind, pa.BaseExtensionType):
        spans = kind.extension_name.startswith("pandas.")
        return as_text(array.to_pandas() if spans else array.to_pylist())
    return array


def _prints_exactly(value: Any) -> bool:
    return isinstance(value, (int, uuid.UUID, pd.Interval, pd.Period))


def _decimals(array: pa.Array) -> Any:
    try:
        return array.cast(pa.int64())
    except pa.ArrowInvalid:
        coded = array.dictionary_encode()
    texts = [f"{value:f}" for value in coded.dictionary.to_pylist()]
    if array.type.scale > 0:
        texts = [text.rstrip("0").rstrip(".") for text in texts]
    if all(len(text.replace(".", "").lstrip("-0")) <= _DOUBLE_DIGITS for text in texts):
        return array
    return pa.DictionaryArray.from_arrays(coded.indices, texts)


def as_ids(values: Any) -> Any:
    """Text as a dictionary with an entry for each row. Ids seldom repeat, so finding the distinct
    ones would only cost time."""
    if not isinstance(values, pa.Array) or values.type not in (pa.string(), pa.large_string()):
        return values
    rows = np.arange(len(values), dtype=np.int32)
    return pa.DictionaryArray.from_arrays(rows, values, safe=False)
