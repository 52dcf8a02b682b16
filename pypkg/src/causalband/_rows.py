"""Covariates for models that the user fitted, kept as nearly as possible as they were given."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse

from causalband import _sparse
from causalband._covariates import Encoding
from causalband._errors import InputError


def as_rows(x: Any, what: str) -> Any:
    """A pandas table, an array or a sparse matrix."""
    if hasattr(x, "to_pandas"):
        x = x.to_pandas()
    if isinstance(x, (Mapping, pd.Series, pd.DataFrame)):
        return pd.DataFrame(x)
    x = x.tocsr() if scipy.sparse.issparse(x) else np.asarray(x)
    if x.ndim != 2:
        raise InputError(
            f"{what} has the shape {x.shape}, but it must have a row for each unit and a column "
            "for each covariate. For one covariate, use reshape(-1, 1)."
        )
    return x


def like(study: Any, x: Any) -> Any:
    """Other rows in the study's form, since a model may take its columns by position."""
    if not isinstance(study, pd.DataFrame):
        return x.to_numpy() if isinstance(x, pd.DataFrame) else x
    if isinstance(x, pd.DataFrame):
        return x[[name for name in study.columns if name in x.columns]]
    if x.shape[1] != study.shape[1]:
        raise InputError(
            f"The units have {x.shape[1]} columns, but X has {study.shape[1]}. Give the same "
            "covariates in the same order, or a table that names them."
        )
    return pd.DataFrame(x, columns=study.columns).infer_objects()


def take(x: Any, rows: Any) -> Any:
    return x.iloc[rows] if isinstance(x, pd.DataFrame) else x[rows]


def column(x: Any, name: Any) -> Any:
    """A column by its label or, in an array, its position; None if there is none."""
    if isinstance(x, pd.DataFrame):
        return x[name].array if name in x.columns else None
    if not isinstance(name, (int, np.integer)) or not -x.shape[1] <= name < x.shape[1]:
        return None
    return x[:, [name]].toarray().ravel() if scipy.sparse.issparse(x) else x[:, name]


def with_columns(x: Any, columns: Mapping[Any, Any]) -> Any:
    """A copy with these columns replaced or, in a table, added."""
    changed = x.tolil() if scipy.sparse.issparse(x) else x.copy()
    for name, values in columns.items():
        if isinstance(x, pd.DataFrame):
            changed[name] = values
        else:
            changed[:, [name]] = np.reshape(values, (-1, 1))
    return changed.tocsr() if scipy.sparse.issparse(x) else changed


def without(x: Any, name: Any) -> Any:
    """The rows less one column, if they have it."""
    if name is None or column(x, name) is None:
        return x
    if isinstance(x, pd.DataFrame):
        return x.drop(columns=name)
    return x[:, np.delete(np.arange(x.shape[1]), name)]


def numeric_columns(x: Any) -> dict[Any, Any]:
    """The columns that hold numbers. A sparse matrix's are too many, and mostly zero."""
    if isinstance(x, pd.DataFrame):
        return {name: values.array for name, values in x.items() if values.dtype.kind in "iuf"}
    return dict(enumerate(x.T)) if isinstance(x, np.ndarray) and x.dtype.kind in "iuf" else {}


def measured(x: Any, names: list[Any]) -> Iterator[tuple[str, Any]]:
    """Those of these columns whose means can be compared: numbers, and each level of a category."""
    if scipy.sparse.issparse(x):
        encoding, study = _sparse.SparseEncoding.of(x)
        left_out = {encoding.label(j) for j in set(range(x.shape[1])) - set(names)}
        yield from (pair for pair in encoding.measured(study) if pair[0] not in left_out)
    elif names:
        table = (
            x[names]
            if isinstance(x, pd.DataFrame)
            else pd.DataFrame(x[:, names], columns=[f"x{j}" for j in names]).infer_objects()
        )
        encoded, rows = Encoding.of(table)
        yield from encoded.measured(rows)
