"""Results for polars users. Imported only when a polars table has come in."""

import html
from typing import Any

import polars as pl
import pyarrow as pa

from causalband._printing import with_guarantee


class PolarsResult(pl.DataFrame):
    """A polars table that prints its guarantee; tables made from it have none."""

    guarantee: str | None = None

    @classmethod
    def of(cls, table: pa.Table, guarantee: str) -> "PolarsResult":
        result = cls(table)
        result.guarantee = guarantee
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return PolarsResult.of, (self.to_arrow(), self.guarantee)

    def __str__(self) -> str:
        table = super().__str__()
        return with_guarantee(table, self.guarantee) if self.guarantee else table

    def _repr_html_(self, **options: Any) -> str:
        return f"{super()._repr_html_(**options)}<p>{html.escape(self.guarantee or '')}</p>"
