"""Opens a user's file, whatever its format."""

import argparse
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from causalband._cli import cells, values
from causalband._errors import InputError

_BATCH_ROWS = 1 << 18
# By content, since names often lie.
_SIGNATURES = {
    b"PAR1": "parquet",
    b"ARROW1": "arrow",
    b"\xff\xff\xff\xff": "arrow stream",
    b"PK\x03\x04": "excel",
    b"\xd0\xcf\x11\xe0": "excel",
    b"<stata_dta>": "stata",
}


class File:
    """A table on disk. Its columns are found by name, in any letter case."""

    def __init__(self, options: argparse.Namespace, required: Sequence[str]) -> None:
        self.path = Path(options.file)
        self._options = options
        if not self.path.is_file():
            raise InputError(f"There is no file {self.path}.")
        with self.path.open("rb") as file:
            head = file.read(16)
        fallback = "stata" if self.path.suffix.lower() == ".dta" else "text"
        self._format = next(
            (kind for mark, kind in _SIGNATURES.items() if head.startswith(mark)), fallback
        )
        self.streams = self._format in ("parquet", "arrow", "arrow stream")
        try:
            self._table = None if self.streams else self._load(required)
            self.names: list[str] = (
                self._schema().names if self._table is None else list(self._table.columns)
            )
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"{self.path} cannot be read as {self._format} ({error}). Save it again."
            ) from None
        # pandas stores its index under such a name.
        self.names = [name for name in self.names if not name.startswith("__index_level_")]

    def _load(self, required: Sequence[str]) -> pd.DataFrame:
        if self._format == "stata":
            table = pd.read_stata(self.path)
            texts = table.select_dtypes(exclude=["number", "datetime"]).astype(object)
            return _numbered(table.assign(**texts.mask(texts == "")))
        read = cells.from_excel if self._format == "excel" else cells.from_text
        return read(self.path, required, self._options)

    def _schema(self) -> pa.Schema:
        if self._format == "parquet":
            return pq.read_schema(self.path)
        return self._open_arrow().schema

    def _open_arrow(self) -> Any:
        opener = pa.ipc.open_file if self._format == "arrow" else pa.ipc.open_stream
        return opener(pa.OSFile(str(self.path)))

    def find(self, name: str) -> str:
        """The file's own spelling of a column's name."""
        matches = [own for own in self.names if own == name] or [
            own for own in self.names if cells.key(own) == cells.key(name)
        ]
        if len(matches) > 1:
            raise InputError(f"{self.path} has several columns named '{name}'. Rename all but one.")
        if not matches:
            hint = " If they look wrong, set --delimiter or --encoding." * (self._format == "text")
            raise InputError(
                f"{self.path} has no column '{name}'. Its columns are: "
                f"{', '.join(self.names[:40])}.{hint}"
            )
        return matches[0]

    def read(
        self, names: Sequence[str], labels: Collection[str], numeric: Collection[str]
    ) -> pd.DataFrame:
        """The named columns, indexed by their line or row in the file."""
        names = list(dict.fromkeys(self.find(name) for name in names))
        text = [self.find(name) for name in self._options.text]
        if self._format in ("text", "excel") and self._table is not None:
            return values.typed(
                self._table[names], [*labels, *text], numeric, self._options.decimal
            )
        table = (
            _numbered(
                pa.concat_tables(self.batches(names)).to_pandas(
                    ignore_metadata=True, integer_object_nulls=True
                )
            )
            if self._table is None
            else self._table[names]
        )
        return table.astype({name: "category" for name in text if name in names})

    def batches(self, names: Sequence[str]) -> Iterator[pa.Table]:
        """A Parquet or Arrow file in pieces; at least one, even if it has no rows."""
        if self._format == "parquet":
            found = pq.ParquetFile(self.path, buffer_size=1 << 20, pre_buffer=False).iter_batches(
                _BATCH_ROWS, columns=list(names), use_threads=False
            )
        elif self._format == "arrow":
            reader = self._open_arrow()
            found = (reader.get_batch(place) for place in range(reader.num_record_batches))
        else:
            found = self._open_arrow()
        empty = True
        for batch in found:
            for start in range(0, len(batch), _BATCH_ROWS):
                empty = False
                yield pa.table(batch.select(names).slice(start, _BATCH_ROWS))
        if empty:
            yield self._schema().empty_table().select(names)


def _numbered(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="row"))


def complete_rows(missing: pd.DataFrame, drop: bool) -> tuple["pd.Series[bool]", list[str]]:
    """The rows to keep, given which needed values are missing, and a sentence on the rest."""
    lacking = missing.any(axis=1)
    if not lacking.any():
        return ~lacking, []
    counts = ", ".join(f"{name} {count:,}" for name, count in missing.sum().items() if count)
    problem = f"{lacking.sum():,} of {len(lacking):,} rows have missing values ({counts})"
    if not drop:
        raise InputError(
            f"{problem}, first in {lacking.index.name} {lacking.idxmax()}. Fill them in, or leave "
            "those rows out with --drop-missing."
        )
    return ~lacking, [
        f"{problem} and were left out. The guarantee is for rows like the complete ones."
    ]
