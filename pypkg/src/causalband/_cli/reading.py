"""Opens a user's file, whatever its format."""

import argparse
import contextlib
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import pandas as pd
import pyarrow as pa

from causalband._cli import cells, columnar, missing, sheets, statistical, stored, unpacking, values
from causalband._errors import InputError

_MOST_ROWS = 250_000_000


@contextlib.contextmanager
def opened(options: argparse.Namespace, required: Sequence[str]) -> Iterator["File"]:
    """The file that the options name. `required` are names by which to recognize its header."""
    with contextlib.ExitStack() as stack:
        yield File(options, required, stack)


class File:
    """A table on disk. Its columns are found by name, in any letter case."""

    def __init__(
        self, options: argparse.Namespace, required: Sequence[str], stack: contextlib.ExitStack
    ) -> None:
        piped = options.file == unpacking.STANDARD_INPUT
        self.name = "standard input" if piped else str(Path(options.file))
        self.value_labels: statistical.ValueLabels = {}
        self._options = options
        self._format = "a table"
        with self._reading():
            path, self._format = unpacking.unpack(options.file, self.name, stack)
            self._source = self._load(path, required)
        source = self._source
        names = list(source.columns) if isinstance(source, pd.DataFrame) else source.schema.names
        # pandas stores its index under such a name.
        self.names: list[str] = [name for name in names if not name.startswith("__index_level_")]
        self.streams = self._format in columnar.FORMATS

    @contextlib.contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise InputError(
                f"{self.name} cannot be read as {self._format} ({error}). Save it again."
            ) from None

    def _load(self, path: Path, required: Sequence[str]) -> pd.DataFrame | columnar.Columnar:
        if self._format in columnar.FORMATS:
            return columnar.Columnar(path, self._format)
        if self._format in statistical.FORMATS:
            table, self.value_labels = statistical.read(
                path, self.name, self._format, self._options.encoding
            )
            return _numbered(table)
        read = sheets.from_excel if self._format == "excel" else cells.from_text
        return read(path, self.name, required, self._options)

    def find(self, name: str) -> str:
        """The file's own spelling of a column's name."""
        matches = [own for own in self.names if own == name] or [
            own for own in self.names if cells.key(own) == cells.key(name)
        ]
        if len(matches) > 1:
            raise InputError(f"{self.name} has several columns named '{name}'. Rename all but one.")
        if not matches:
            hint = " If they look wrong, set --delimiter or --encoding." * (self._format == "text")
            raise InputError(
                f"{self.name} has no column '{name}'. Its columns are: "
                f"{', '.join(self.names[:40])}.{hint}"
            )
        return matches[0]

    def read(
        self,
        names: Sequence[str],
        labels: Collection[str],
        numeric: Collection[str],
        ids: Collection[str],
    ) -> pd.DataFrame:
        """The named columns, indexed by their line or row in the file.

        `labels` are never read as numbers, and `numeric` must be numbers. `ids` are those labels
        in which any value is a real one, so that a general missing code does not apply.
        """
        names = list(dict.fromkeys(self.find(name) for name in names))
        text = [name for name in map(self.find, self._options.text) if name in names]
        codes = missing.Codes(self._options.missing, self.names, names, ids)
        table = codes.applied(self._whole(names))
        if self._format in ("text", "excel"):
            table = values.typed(table, [*labels, *text], numeric, self._options.decimal, text)
        else:
            table = stored.typed(
                table, [*labels, *text], numeric, self._options.decimal, self.value_labels
            )
        table = codes.applied(table)
        codes.announce()
        return table.assign(**{name: values.category(table[name]) for name in text})

    def _whole(self, names: list[str]) -> pd.DataFrame:
        if isinstance(self._source, pd.DataFrame):
            return self._source[names]
        with self._reading():
            rows = self._source.declared_rows()
        if rows is not None and rows > _MOST_ROWS:
            raise InputError(
                f"{self.name} has {rows:,} rows, and the limit is {_MOST_ROWS:,}. Take a random "
                "sample of its rows."
            )
        whole = pa.concat_tables(self.batches(names))
        return _numbered(whole.to_pandas(ignore_metadata=True, integer_object_nulls=True))

    def batches(self, names: Sequence[str]) -> Iterator[pa.Table]:
        """A file that `streams`, in pieces; at least one, even if it has no rows."""
        assert isinstance(self._source, columnar.Columnar)
        with self._reading():
            yield from self._source.batches(names)


def _numbered(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="row"))
