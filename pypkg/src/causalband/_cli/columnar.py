"""Parquet and Arrow files, and folders of Parquet files, which are read in pieces."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq

from causalband._errors import InputError

FORMATS = ("parquet", "parquet folder", "arrow", "arrow stream")
_BATCH_ROWS = 1 << 18


class Columnar:
    """A table whose names and size are known before any of its values are read."""

    def __init__(self, path: Path, kind: str) -> None:
        self._path = path
        self._kind = kind
        if kind == "parquet folder":
            self._folder = _folder(path)
            self.schema: pa.Schema = self._folder.schema
        else:
            self.schema = pq.read_schema(path) if kind == "parquet" else self._open_arrow().schema

    def _open_arrow(self) -> Any:
        opener = pa.ipc.open_file if self._kind == "arrow" else pa.ipc.open_stream
        return opener(pa.OSFile(str(self._path)))

    def declared_rows(self) -> int | None:
        """The number of rows, from the footers. An Arrow stream has none."""
        if self._kind == "parquet":
            return int(pq.read_metadata(self._path).num_rows)
        if self._kind == "arrow stream":
            return None
        whole = ds.dataset(self._path, format="ipc") if self._kind == "arrow" else self._folder
        return int(whole.count_rows())

    def batches(self, names: Sequence[str]) -> Iterator[pa.Table]:
        """The named columns in pieces; at least one, even if there are no rows."""
        empty = True
        for batch in self._stored_batches(list(names)):
            for start in range(0, len(batch), _BATCH_ROWS):
                empty = False
                yield pa.table(batch.select(names).slice(start, _BATCH_ROWS))
        if empty:
            yield self.schema.empty_table().select(names)

    def _stored_batches(self, names: list[str]) -> Iterator[pa.RecordBatch]:
        if self._kind == "parquet":
            file = pq.ParquetFile(self._path, buffer_size=1 << 20, pre_buffer=False)
            yield from file.iter_batches(_BATCH_ROWS, columns=names, use_threads=False)
        elif self._kind == "parquet folder":
            for part in self._folder.get_fragments():
                yield from part.to_batches(
                    self.schema, names, batch_size=_BATCH_ROWS, use_threads=False
                )
        elif self._kind == "arrow":
            reader = self._open_arrow()
            yield from (reader.get_batch(place) for place in range(reader.num_record_batches))
        else:
            yield from self._open_arrow()


def _folder(path: Path) -> Any:
    """The Parquet files under a folder, with a column for each `name=value` in their paths."""
    if (path / "_delta_log").exists():
        raise InputError(
            f"{path} is a Delta table, whose folder also holds deleted rows. Export it as Parquet."
        )
    found = ds.dataset(path, format="parquet", partitioning="hive")
    if not found.files:
        raise InputError(f"{path} is a folder without Parquet files. Name a file.")
    parts = list(found.get_fragments())
    stored = parts[0].physical_schema.names
    # Otherwise a column that the first file lacks would be left out unseen.
    if odd := next((p for p in parts if set(p.physical_schema.names) != set(stored)), None):
        raise InputError(
            f"{odd.path} and {parts[0].path} have different columns. Keep one table in the folder."
        )
    # As text, so that site=007 keeps its zeros.
    keys = pa.schema([(name, pa.string()) for name in found.schema.names if name not in stored])
    return ds.dataset(path, format="parquet", partitioning=ds.partitioning(keys, flavor="hive"))
