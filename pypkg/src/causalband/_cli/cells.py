"""Finds the table in a text file or a spreadsheet, as people really save them."""

import argparse
import codecs
import csv
import gzip
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from causalband._cli.messages import say
from causalband._errors import InputError

Lines = list[tuple[int, list[Any]]]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 50
_INVISIBLE = "\ufeff\u200b\x1a"


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).strip(_INVISIBLE).split())


def key(name: Any) -> str:
    """What two spellings of one column's name have in common."""
    return re.sub(r"[ _-]+", "_", tidy(str(name)).casefold())


def from_text(path: Path, required: Sequence[str], options: argparse.Namespace) -> pd.DataFrame:
    """The cells as text, indexed by their line in the file."""
    text = _decode(path, options.encoding)
    declared = re.match(r'"?sep=(.)"?\r?\n', text)
    given = {"tab": "\t", r"\t": "\t"}.get(options.delimiter, options.delimiter)
    if given is not None and len(given) != 1:
        raise InputError(f"--delimiter is '{given}', but it must be one character, or 'tab'.")
    head = text[:1_000_000]
    starts = {
        mark: _split(head, mark, _HEADER_WITHIN)
        for mark in given or (declared[1] if declared else _DELIMITERS)
    }
    delimiter = max(starts, key=lambda mark: _fit(starts[mark], required))
    try:
        return _table(path, _split(text, delimiter), required)
    except csv.Error as error:
        raise InputError(
            f"{path} cannot be read as text with '{delimiter}' between cells ({error}). Check its "
            "quotes, or set --delimiter."
        ) from None


def from_excel(path: Path, required: Sequence[str], options: argparse.Namespace) -> pd.DataFrame:
    """The cells as numbers or text, indexed by their row in the sheet."""
    with path.open("rb") as file:
        book = pd.read_excel(
            file, sheet_name=None, header=None, dtype=object, keep_default_na=False
        )
    sheets = {
        name: _filled(enumerate(([_cell(value) for value in row] for row in sheet.to_numpy()), 1))
        for name, sheet in book.items()
        if options.sheet in (None, name)
    }
    usable = [name for name, lines in sheets.items() if _fit(lines, required)[0] == len(required)]
    if len(usable) > 1 or not sheets:
        raise InputError(f"{path} has the sheets {usable or list(book)}. Name one with --sheet.")
    return _table(path, max(sheets.values(), key=lambda lines: _fit(lines, required)), required)


def _cell(value: Any) -> Any:
    if pd.isna(value):
        return ""
    return (
        value
        if isinstance(value, (int, float)) and not isinstance(value, bool)
        else tidy(str(value))
    )


def _decode(path: Path, encoding: str | None) -> str:
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        data = gzip.decompress(data)
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2000].count(0) > len(data[:2000]) / 8:
        encoding = "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = data.decode(attempt)
        except (UnicodeDecodeError, LookupError):
            continue
        if encoding is None and attempt == "cp1252":
            say(
                f"{path} is not UTF-8, so it is read as Windows-1252. If labels look wrong, set "
                "--encoding."
            )
        return text
    raise InputError(
        f"{path} is not text in {encoding or 'UTF-8 or Windows-1252'}. Name its encoding with "
        "--encoding."
    )


def _split(text: str, delimiter: str, most: int | None = None) -> Lines:
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=delimiter != " "
    )
    lines: Lines = []
    try:
        for cells in reader:
            lines.append((reader.line_num, [tidy(cell) for cell in cells]))
            if len(lines) == most:
                break
    except csv.Error:
        if most is None:
            raise
    return _filled(lines)


def _filled(lines: Iterable[tuple[int, list[Any]]]) -> Lines:
    return [(number, cells) for number, cells in lines if any(cell != "" for cell in cells)]


def _score(cells: list[Any], required: Sequence[str]) -> tuple[int, int]:
    """How much a line looks like the header: the required names in it, and then all its names."""
    names = {key(cell) for cell in cells if isinstance(cell, str) and cell}
    return sum(key(name) in names for name in required), sum(
        any(c.isalpha() for c in name) for name in names
    )


def _fit(lines: Lines, required: Sequence[str]) -> tuple[int, int]:
    return max((_score(cells, required) for _, cells in lines[:_HEADER_WITHIN]), default=(0, 0))


def _table(path: Path, lines: Lines, required: Sequence[str]) -> pd.DataFrame:
    if not lines:
        raise InputError(f"{path} is empty.")
    best = _fit(lines, required)
    start = next(place for place, (_, cells) in enumerate(lines) if _score(cells, required) == best)
    names, body = [str(cell) for cell in lines[start][1]], lines[start + 1 :]
    if start and best[0] == len(required):
        say(f"The header of {path} is line {lines[start][0]}; what stands above it is skipped.")
    if (
        body
        and all(len(cells) == len(names) + 1 for _, cells in body)
        and any(cells[-1] != "" for _, cells in body)
    ):
        # R's write.table gives its row names no heading.
        names = ["", *names]
    while (
        names
        and not names[-1]
        and all(cells[len(names) - 1 : len(names)] in ([], [""]) for _, cells in body)
    ):
        names.pop()
    for number, cells in body:
        if best[0] == len(required) and (
            len(cells) < len(names) or any(cell != "" for cell in cells[len(names) :])
        ):
            raise InputError(
                f"Line {number} of {path} has {len(cells)} cells, but the header has "
                f"{len(names)}. Mend or "
                "remove the line; a comma inside a value needs quotes."
            )
    rows = [(cells + [""] * len(names))[: len(names)] for _, cells in body]
    table = pd.DataFrame(
        rows, pd.Index([number for number, _ in body], name="line"), pd.Index(names), dtype=object
    )
    if unnamed := [
        place + 1
        for place, name in enumerate(names)
        if not name and (table.iloc[:, place] != "").any()
    ]:
        say(
            f"Column {', '.join(map(str, unnamed))} of {path} has no name, like R's row names, "
            "and is left out."
        )
    return table.loc[:, [bool(name) for name in names]]
