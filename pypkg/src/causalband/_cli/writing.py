"""Writes outputs whole or not at all, and never over an input."""

import contextlib
import os
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

from causalband._errors import InputError

_WRITERS: dict[str, Any] = {
    ".csv": pyarrow.csv.CSVWriter,
    ".parquet": lambda file, schema: pq.ParquetWriter(
        file, schema, use_dictionary=[f.name for f in schema if not pa.types.is_floating(f.type)]
    ),
    ".arrow": pa.ipc.new_file,
    ".feather": pa.ipc.new_file,
}


def check_output(path: Path, *inputs: str, table: bool = False) -> None:
    if path.exists() and any(Path(given).exists() and path.samefile(given) for given in inputs):
        raise InputError(f"{path} is an input, and would be overwritten. Choose another output.")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is a folder or a device. Name a file.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent}. Create it first.")
    if table and path.suffix.lower() not in _WRITERS:
        raise InputError(f"{path} must end in .csv, .parquet or .arrow, which decides its format.")


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft beside the path, which takes its place if the block succeeds."""
    target = path.resolve()
    draft = target.with_name(f".causalband-{uuid.uuid4().hex}{path.suffix}")
    try:
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_tables(path: Path, tables: Iterable[pa.Table]) -> None:
    suffix = path.suffix.lower()
    with path.open("wb") as file, contextlib.ExitStack() as stack:
        writer = None
        for table in tables:
            plain = _plain(table, as_text=suffix == ".csv")
            writer = writer or stack.enter_context(_WRITERS[suffix](file, plain.schema))
            writer.write_table(plain)


def _plain(table: pa.Table, as_text: bool) -> pa.Table:
    columns = []
    for column in table.columns:
        if pa.types.is_dictionary(column.type):
            column = column.cast(column.type.value_type)
        if as_text and column.type in (pa.string(), pa.large_string(), pa.string_view()):
            # A spreadsheet would run such a text as a formula; the apostrophe marks it as text.
            column = pc.replace_substring_regex(
                column.cast(pa.string()), r"^(\s*[=+\-@]|[\t\r])", r"'\1"
            )
        columns.append(column)
    return pa.table(columns, table.column_names, metadata=table.schema.metadata)
