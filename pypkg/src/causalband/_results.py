"""Results as tables of the kind that came in, each with its guarantee."""

import functools
import html
from typing import Any

import pandas as pd
import pyarrow as pa

from causalband._call import Reply
from causalband._columns import as_arrow
from causalband._errors import InputError
from causalband._printing import with_guarantee
from causalband._tables import Source

_KEY = b"causalband.guarantee"


class Result(pd.DataFrame):
    """A pandas table that prints its guarantee.

    Tables made from it are plain ones, since a guarantee does not pass to a chosen subset.
    """

    @property
    def guarantee(self) -> str:
        """One sentence on what is guaranteed and assumed."""
        return str(self.attrs["guarantee"])

    def __repr__(self) -> str:
        # Results have few columns, and none should be hidden.
        with pd.option_context("display.max_columns", 12):
            return with_guarantee(super().__repr__(), self.guarantee)

    def _repr_html_(self) -> str:
        table = self.to_html(max_rows=20, show_dimensions=len(self) > 20, notebook=True)
        return f"{table}<p>{html.escape(self.guarantee)}</p>"


def guarantee(result: Any) -> str:
    """Return the sentence that says what a result guarantees, and under which assumptions.

    The result must be as causalband returned it. A guarantee does not hold for rows that you pick
    from a result, so a filtered table has none.

    Examples
    --------
    >>> import causalband as cb
    >>> cal = cb.conformalize({"y": range(20), "treated": 0, "propensity": 0.5, "mu0": 0})
    >>> cb.guarantee(cal.predict_outcome({"propensity": [0.5], "mu0": [1]}, arm=0))[:80]
    "Each interval contains the unit's outcome Y(0) with probability at least 90%, on"
    """
    if isinstance(result, pa.Table) and _KEY in (result.schema.metadata or {}):
        return str(result.schema.metadata[_KEY].decode())
    sentence = getattr(result, "guarantee", None)
    if not isinstance(sentence, str):
        raise InputError("This is not a table as causalband returned it, so it has no guarantee.")
    return sentence


def build(reply: Reply, units: Source | None = None) -> Any:
    """The reply's table. `units` decides its kind, and gives it its ids and its index."""
    units = units or Source({})
    columns = reply.tables["result"]
    rows = reply.tables.get("units", {}).get("row")
    index = None
    if "about_units" in reply.notes:
        for name in columns.keys() & {"id", "cluster"}:
            columns[name] = _carry(name, units, rows)
        if units.index is not None and "cluster" not in columns:
            index = units.index if rows is None else units.index.take(rows)
    sentence = reply.note("guarantee")
    if units.kind == "pandas":
        # Text would be inspected for its type, which is slow beside a small call.
        result = Result(dict(enumerate(columns.values())), index=index, copy=False)
        result.columns = _names(tuple(columns)).view()
        result.attrs["guarantee"] = sentence
        return result
    table = pa.table(columns, metadata={_KEY: sentence.encode()})
    if units.kind == "arrow":
        return table
    from causalband._polars import PolarsResult

    return PolarsResult.of(table, sentence)


@functools.lru_cache(maxsize=32)
def _names(names: tuple[str, ...]) -> "pd.Index[str]":
    return pd.Index(names)


def _carry(name: str, units: Source, rows: Any) -> Any:
    """A copy of the user's own column, so that its type is kept."""
    column = units.columns[name]
    if isinstance(column, pd.Series) and units.kind == "pandas":
        return column.array.copy() if rows is None else column.array.take(rows)
    array = as_arrow(name, column)
    array = pa.concat_arrays([array]) if rows is None else array.take(rows)
    return array.to_pandas().array if units.kind == "pandas" else array
