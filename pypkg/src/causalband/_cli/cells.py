"""Finds the table among the cells of a text file or a sheet, as people really save them."""

import argparse
import codecs
import contextlib
import csv
import io
import itertools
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
_NUMBER_LIKE = re.compile(r"[-+]?[\d.,]*\d")
_INVISIBLE = "\ufeff\u200b\x1a\0"
# What "surrogateescape" makes of a byte that is not UTF-8.
_STRAY = re.compile("[\udc80-\udcff]")


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).strip(_INVISIBLE).split())


def key(name: Any) -> str:
    """What two spellings of one column's name have in common."""
    return re.sub(r"[ _-]+", "_", tidy(str(name)).casefold())


def from_text(
    path: Path, name: str, required: Sequence[str], options: argparse.Namespace
) -> pd.DataFrame:
    """The cells as text, indexed by their line in the file."""
    text = _decode(path.read_bytes(), name, options.encoding)
    declared = re.match(r'"?sep=(.)"?\r?\n', text)
    given = {"tab": "\t", r"\t": "\t"}.get(options.delimiter, options.delimiter)
    if given is not None and len(given) != 1:
        raise InputError(f"--delimiter is '{given}', but it must be one character, or 'tab'.")
    head = text[:1_000_000]
    starts = {
        mark: _split(head, mark, _HEADER_WITHIN)
        for mark in given or (declared[1] if declared else _DELIMITERS)
    }
    delimiter = max(starts, key=lambda mark: fit(starts[mark], required))
    try:
        lines = _split(text, delimiter)
    except csv.Error as error:
        raise InputError(
            f"{name} cannot be read as text with '{delimiter}' between cells ({error}). Check its "
            "quotes, or set --delimiter."
        ) from None
    _refuse_swallowed_rows(name, text, delimiter, lines, required)
    return table(name, lines, required)


def _decode(data: bytes, name: str, encoding: str | None) -> str:
    encoding = encoding or next((own for mark, own in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2000].count(0) > len(data[:2000]) / 8:
        encoding = "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    with contextlib.suppress(UnicodeDecodeError, LookupError):
        return data.decode(encoding or "utf-8")
    if encoding is None:
        with contextlib.suppress(UnicodeDecodeError):
            return _mostly_utf8(data, name) or _windows(data, name)
    raise InputError(
        f"{name} is not text in {encoding or 'UTF-8 or Windows-1252'}. Name its encoding with "
        "--encoding."
    )


def _windows(data: bytes, name: str) -> str:
    text = data.decode("cp1252")
    say(
        f"{name} is not UTF-8, so it is read as Windows-1252. If labels look wrong, set --encoding."
    )
    return text


def _mostly_utf8(data: bytes, name: str) -> str | None:
    """The text of a UTF-8 file into which a few letters were typed in Windows-1252.

    Reading all of it in either encoding would spell one label in two ways.
    """
    text = data.decode("utf-8", "surrogateescape")
    strays = [found.start() for found in _STRAY.finditer(text)]
    # Other encodings make valid UTF-8 by chance, but not mostly.
    if len(text) - len(text.encode("ascii", "ignore")) < 3 * len(strays):
        return None
    line = text.count("\n", 0, strays[0]) + 1
    say(f"{name} is UTF-8, but not in line {line}. Its other bytes are read as Windows-1252.")
    return _STRAY.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252"), text)


def _split(text: str, delimiter: str, most: int | None = None) -> Lines:
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=delimiter != " "
    )
    lines: Lines = []
    start = 1
    try:
        for cells in reader:
            lines.append((start, [tidy(cell) for cell in cells]))
            start = reader.line_num + 1
            if len(lines) == most:
                break
    except csv.Error as error:
        if most is None:
            raise csv.Error(f"from line {start}: {error}") from None
    return filled(lines)


def _refuse_swallowed_rows(
    name: str, text: str, delimiter: str, lines: Lines, required: Sequence[str]
) -> None:
    """A stray quote makes one cell of all the rows up to the next quote, and they would be lost.

    A cell may rightly hold several lines, but then no two of its row's lines look like whole rows.
    """
    if '"' not in text or not lines or fit(lines, required)[0] < len(required):
        return
    header = _header(lines, required)
    names = [key(cell) for cell in lines[header][1]]
    place = names.index(key(required[0]))
    known = {cells[place] for _, cells in lines[header + 1 :] if len(cells) > place} | {"", "NA"}

    def is_row(line: str) -> bool:
        cells = [tidy(cell).strip('"') for cell in line.split(delimiter)]
        # R's row names shift the cells by one.
        return len(cells) >= len(names) and any(
            cell in known or _NUMBER_LIKE.fullmatch(cell) for cell in cells[place : place + 2]
        )

    physical = io.StringIO(text, newline=None).read().split("\n")
    starts = [number for number, _ in lines[header:]] + [len(physical) + 1]
    for start, end in itertools.pairwise(starts):
        own = physical[start - 1 : end - 1]
        if len(own) > 1 and '"' in own[0]:
            rows = sum(is_row(line) for line in own if line.strip(f'{delimiter} "'))
            if rows > 1:
                raise InputError(
                    f"Line {start} of {name} opens a quote that it does not close, so {rows:,} "
                    "rows would be read as one. Close the quote, or remove it."
                )


def filled(lines: Iterable[tuple[int, list[Any]]]) -> Lines:
    return [(number, cells) for number, cells in lines if any(cell != "" for cell in cells)]


def _score(cells: list[Any], required: Sequence[str]) -> tuple[int, int]:
    """How much a line looks like the header: the required names in it, and then all its names."""
    names = {key(cell) for cell in cells if isinstance(cell, str) and cell}
    return sum(key(name) in names for name in required), sum(
        any(c.isalpha() for c in name) for name in names
    )


def fit(lines: Lines, required: Sequence[str]) -> tuple[int, int]:
    return max((_score(cells, required) for _, cells in lines[:_HEADER_WITHIN]), default=(0, 0))


def _header(lines: Lines, required: Sequence[str]) -> int:
    best = fit(lines, required)
    return next(place for place, (_, cells) in enumerate(lines) if _score(cells, required) == best)


def _without_survey_headers(source: str, names: list[str], body: Lines) -> Lines:
    """Qualtrics puts the questions under the header and, in a text file, their ids under those."""
    extra = 0
    if body and ("responseid", "response_id") in zip(
        map(key, names), map(key, body[0][1]), strict=False
    ):
        extra = 1
    for place, (_, cells) in enumerate(body[:2]):
        if str(cells[0]).startswith('{"ImportId":'):
            extra = place + 1
    if extra:
        skipped = " and ".join(f"line {number}" for number, _ in body[:extra])
        say(f"{source} has more headers from Qualtrics in {skipped}, which are skipped.")
    return body[extra:]


def table(source: str, lines: Lines, required: Sequence[str]) -> pd.DataFrame:
    """The rows under the line that looks most like the header."""
    if not lines:
        raise InputError(f"{source} is empty.")
    best, start = fit(lines, required), _header(lines, required)
    names = [str(cell) for cell in lines[start][1]]
    body = _without_survey_headers(source, names, lines[start + 1 :])
    if start and best[0] == len(required):
        say(f"The header of {source} is line {lines[start][0]}; what stands above it is skipped.")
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
                f"Line {number} of {source} has {len(cells)} cells, but the header has "
                f"{len(names)}. Mend or "
                "remove the line; a comma inside a value needs quotes."
            )
    rows = [(cells + [""] * len(names))[: len(names)] for _, cells in body]
    found = pd.DataFrame(
        rows, pd.Index([number for number, _ in body], name="line"), pd.Index(names), dtype=object
    )
    if unnamed := [
        place + 1
        for place, name in enumerate(names)
        if not name and (found.iloc[:, place] != "").any()
    ]:
        say(
            f"Column {', '.join(map(str, unnamed))} of {source} has no name, like R's row names, "
            "and is left out."
        )
    return found.loc[:, [bool(name) for name in names]]
