"""Says how a covariate is stored, whatever its container. The core decides what that makes it."""

import datetime
from collections.abc import Collection
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api.types import infer_dtype, is_numeric_dtype

from causalband import _call
from causalband._tables import Source

Storage = Literal["number", "text", "category", "date", "other"]

_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty")
_DATES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)
_COLLECTIONS = (list, dict, set, np.ndarray)


def of(column: "pd.Series[Any]") -> Storage:
    """How a column of a `tidied` table is stored."""
    kind = column.dtype
    if isinstance(kind, (pd.CategoricalDtype, pd.IntervalDtype, pd.PeriodDtype)):
        return "category"
    if kind.kind in "mM":
        return "date"
    if is_numeric_dtype(kind):
        return "other" if kind.kind == "c" else "number"
    if isinstance(kind, pd.StringDtype):
        return "text"
    values = column.dropna().to_numpy(object)
    if infer_dtype(values) in _NUMBERS:
        return "number"
    types = set(map(type, values))
    if any(issubclass(each, _COLLECTIONS) for each in types):
        return "other"
    return "date" if any(issubclass(each, _DATES) for each in types) else "text"


def tidied(frame: pd.DataFrame, labelled: Collection[Any] = ()) -> pd.DataFrame:
    """The table with decimals as floats, and NaN for whatever is missing, as learners expect.

    Other columns stay as they are, since a pipeline may choose its steps by their types. Numbers in
    the `labelled` columns are levels of a category, and are not converted.
    """
    changed = {}
    for name, column in frame.items():
        plain = isinstance(column.dtype, np.dtype) and column.dtype != object
        if not plain and (tidy := _tidied(column, name in labelled)) is not column:
            changed[name] = tidy
    frame = frame.copy(deep=False)
    for name, column in changed.items():
        frame[name] = column.array
    return frame


def _tidied(column: "pd.Series[Any]", labelled: bool) -> "pd.Series[Any]":
    kind = column.dtype
    if isinstance(kind, pd.ArrowDtype):
        if pa.types.is_dictionary(kind.pyarrow_dtype):
            return column.astype(object).where(column.notna()).astype("category")
        if pa.types.is_decimal(kind.pyarrow_dtype) or pa.types.is_string_view(kind.pyarrow_dtype):
            return _tidied(pd.Series(pa.array(column.array).to_pylist(), dtype=object), labelled)
    storage, absent = of(column), column.isna().to_numpy()
    if storage == "number" and not labelled:
        if absent.any() or (kind == np.dtype(object) and infer_dtype(column) not in _NUMBERS[:2]):
            return pd.Series(column.to_numpy(object, na_value=np.nan).astype(float))
    elif storage == "text" and not all(isinstance(value, float) for value in column[absent]):
        return pd.Series(column.to_numpy(object, na_value=np.nan), dtype=object)
    return column


def labels(column: "pd.Series[Any]") -> Any:
    """Each value as text, and the empty text where it is missing."""
    codes, distinct = pd.factorize(column)
    texts = [str(int(v)) if isinstance(v, float) and v.is_integer() else str(v) for v in distinct]
    return np.array([*texts, ""], dtype=object)[codes]


def comparable(column: "pd.Series[Any]") -> Any:
    """Values that are equal, and hash alike, whichever type holds them."""
    storage = of(column)
    if storage == "number":
        numbers = column.to_numpy(float, na_value=np.nan) + 0.0
        return np.where(np.isnan(numbers), np.nan, numbers)
    return column.map(str).to_numpy(object) if storage == "other" else labels(column)


def read(
    covariates: pd.DataFrame, policy: str, y: Any = None, treated: Any = None, quiet: bool = False
) -> _call.Reply:
    """Have the core read a `tidied` table, and compare it with an outcome and a treatment."""
    stored = [of(column) for _, column in covariates.items()]
    columns = {
        str(place): _for_core(covariates.iloc[:, place], storage)
        for place, storage in enumerate(stored)
    }
    tables = {"covariates": Source(columns, len(covariates))}
    if y is not None and treated is not None:
        tables |= {"y": Source({"y": y}), "treated": Source({"treated": treated})}
    arguments = {"names": list(map(str, covariates.columns)), "stored": stored, "policy": policy}
    return _call.run("read_covariates", None, arguments, tables, quiet=quiet)


def _for_core(column: "pd.Series[Any]", storage: Storage) -> Any:
    if storage == "number":
        return comparable(column)
    if storage in ("date", "other"):
        return np.where(column.isna(), np.nan, 0.0)
    return pa.array(labels(column), pa.string(), mask=column.isna().to_numpy())


def table(reply: _call.Reply) -> pd.DataFrame:
    """The core's account of each covariate."""
    found = pd.DataFrame(reply.tables["result"])
    return found.astype({"covariate": str, "kind": str, "labels": str})
