"""Scores units batch by batch, in constant memory."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from causalband import _call
from causalband._errors import InputError

CALLS = ("predict_effect", "predict_outcome", "gamma_values", "p_values")


def require_by_row(x: Any) -> None:
    if not x._by_row():
        raise InputError(
            "These results need each cluster whole, and a batch may split one. Pass the units in "
            "one table, or in tables of whole clusters."
        )


def stream(
    x: Any, batches: Iterable[Any], call: str, options: dict[str, Any], first_row: int = 0
) -> Iterator[Any]:
    if call not in CALLS:
        raise InputError(f"call is '{call}', but it must be one of {CALLS}.")
    for batch in batches:
        with _call.counting_from(first_row):
            result = getattr(x, call)(batch, **options)
        yield result
        first_row += len(batch)


def with_inputs(units: pa.Table, result: pa.Table, keep: Sequence[str]) -> pa.Table:
    """The kept columns of the units, then the result's, with labels as plain text."""
    if clash := [name for name in keep if name in result.column_names and name != "id"]:
        raise InputError(
            f"The result has columns named {clash} too. Rename them, or do not keep them."
        )
    kept = units.select(keep)
    if len(result) != len(units):
        kept = kept.take(np.arange(len(result)) % len(units))
    columns = dict(zip(kept.column_names, kept.columns, strict=True))
    for name, column in zip(result.column_names, result.columns, strict=True):
        columns.setdefault(name, column.cast(pa.string()) if name == "status" else column)
    return pa.table(columns, metadata=result.schema.metadata)
