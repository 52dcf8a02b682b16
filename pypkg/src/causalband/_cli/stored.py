"""Brings the columns of a file that stores types to what the same table gives as text."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from causalband._cli import values
from causalband._cli.cells import tidy
from causalband._cli.messages import say

_EXACT_INTEGERS = 2**53


def typed(
    table: pd.DataFrame,
    labels: Collection[str],
    numeric: Collection[str],
    decimal: str | None,
    value_labels: Mapping[str, Mapping[Any, str]],
) -> pd.DataFrame:
    """As `values.typed`, for columns that have a type already."""
    columns = {}
    for name in table.columns:
        column = table[name]
        if name in numeric and isinstance(column.dtype, pd.CategoricalDtype):
            column = column.astype(object)
        named = value_labels.get(name, {})
        if name not in numeric and _names_every_value(named, column):
            column = column.map(named).astype("category")
        elif name in labels:
            column = _as_shown(column)
        elif infer_dtype(column) == "decimal":
            column = column.astype(float)
        elif infer_dtype(column) == "string":
            column = _numbers_from_text(column, name in numeric, decimal)
        columns[name] = column
    return pd.DataFrame(columns, index=table.index)


def _names_every_value(named: Mapping[Any, str], column: "pd.Series[Any]") -> bool:
    """Labels on some values, such as "90 or older", only annotate a number."""
    if not named:
        return False
    found = [named.get(value) for value in column.dropna().unique()]
    return None not in found and len(set(found)) == len(found)


def _as_shown(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """Stata, SPSS and SAS keep ids as doubles, which would be written as 1.0000000001e+10."""
    if column.dtype.kind != "f":
        return column
    present = column.dropna()
    whole = (np.abs(present) <= _EXACT_INTEGERS).all() and (present % 1 == 0).all()
    return column.astype("Int64") if whole else column


def _numbers_from_text(
    column: "pd.Series[Any]", must: bool, decimal: str | None
) -> "pd.Series[Any]":
    cells = column.astype(object).map(tidy, na_action="ignore")
    if not must and not values.all_plain_numbers(cells):
        return column
    name = str(column.name)
    if not must:
        say(f"Column '{name}' is text, and is read as numbers. If they are labels, pass --text.")
    return values.typed(cells.to_frame(), [], [name], decimal, [])[name]
