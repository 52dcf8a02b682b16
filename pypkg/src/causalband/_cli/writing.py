"""Writes outputs whole or not at all, and never over an input."""

import contextlib
import os
import stat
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


def check_outside(path: Path, *inputs: str) -> None:
    """A folder of Parquet files is one table, which an output would become part of."""
    for folder in filter(Path.is_dir, map(Path, inputs)):
        if path.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"{path} is inside the input {folder}. Choose another output.")


def check_output(path: Path, *inputs: str, table: bool = False) -> None:
    check_outside(path, *inputs)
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
        with _naming(path, draft):
            # A private file's draft must be private from its first byte.
            mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
            draft.touch(0o666 if mode is None else 0o600, exist_ok=False)
            yield draft
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            if mode is not None:
                draft.chmod(mode)
            draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


@contextlib.contextmanager
def _naming(path: Path, draft: Path) -> Iterator[None]:
    """Has a failure name the user's path, where it would name the draft or nothing."""
    try:
        yield
    except OSError as error:
        reason = os.strerror(error.errno).lower() if error.errno else error
        raise InputError(
            f"Cannot write {path}: {reason}. Nothing was changed; choose another path or free "
            "some space."
        ) from None
    except InputError as error:
        raise InputError(str(error).replace(str(draft), str(path))) from None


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
        if as_text and _is_binary(column.type):
            column = pa.array([_bytes_as_text(value) for value in column.to_pylist()], pa.string())
        if as_text and column.type in (pa.string(), pa.large_string(), pa.string_view()):
            # A spreadsheet would run such a text as a formula; the apostrophe marks it as text.
            column = pc.replace_substring_regex(
                column.cast(pa.string()), r"^(\s*[=+\-@]|[\t\r])", r"'\1"
            )
        columns.append(column)
    return pa.table(columns, table.column_names, metadata=table.schema.metadata)


def _is_binary(kind: pa.DataType) -> bool:
    plain = kind in (pa.binary(), pa.large_binary(), pa.binary_view())
    return plain or bool(pa.types.is_fixed_size_binary(kind))


def _bytes_as_text(value: bytes | None) -> str | None:
    try:
        return None if value is None else value.decode()
    except UnicodeDecodeError:
        return None if value is None else value.hex()
