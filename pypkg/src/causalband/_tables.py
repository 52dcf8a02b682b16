"""A user's table: its columns on the way in, and the kind of table to give back."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd
import pyarrow as pa

from causalband._columns import is_polars, recycle, shared_index, to_arrow
from causalband._errors import InputError

Kind = Literal["pandas", "polars", "arrow"]


@dataclass(frozen=True)
class Source:
    """The columns that a call reads, as the user gave them."""

    columns: dict[str, Any]
    rows: int = -1
    kind: Kind = "pandas"
    index: "pd.Index[Any] | None" = None

    def arrow(self) -> dict[str, pa.Array]:
        return {name: to_arrow(name, column) for name, column in self.columns.items()}


def kind_of(table: Any) -> Kind:
    if is_polars(table):
        return "polars"
    return "arrow" if isinstance(table, (pa.Table, pa.RecordBatch)) else "pandas"


def read_table(table: Any, what: str, wanted: re.Pattern[str]) -> Source:
    """Pick the wanted columns from a pandas, polars or pyarrow table, or a dict."""
    if isinstance(table, Mapping):
        given = {
            name: table[name] for name in _pick(list(table), wanted) if table[name] is not None
        }
        return Source(recycle(given), index=shared_index(given))
    if isinstance(table, pd.DataFrame):
        names, index = list(table.columns), table.index
    elif isinstance(table, (pa.Table, pa.RecordBatch)):
        names, index = table.schema.names, None
    elif is_polars(table) and hasattr(table, "get_column"):
        names, index = table.columns, None
    else:
        raise InputError(
            f"{what} is a {type(table).__name__}, but it must be a pandas, polars or pyarrow "
            "table, or a dict of columns. prediction_frame() builds one."
        )
    columns = {name: table[name] for name in _pick(names, wanted)}
    return Source(columns, len(table), kind_of(table), index)


def _pick(names: list[Any], wanted: re.Pattern[str]) -> list[str]:
    picked = [name for name in names if isinstance(name, str) and wanted.fullmatch(name)]
    if len(set(picked)) < len(picked):
        twice = next(name for name in picked if picked.count(name) > 1)
        raise InputError(f"There are several columns named '{twice}'. Keep one.")
    return picked
