"""Finds the table in an Excel workbook."""

import argparse
import re
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from causalband._cli import cells
from causalband._errors import InputError

# Such as 00000, 000-00-0000 and "P"000, which only ids and codes have.
_PADDING = re.compile(r'0|"[^"]*"|\\.|[- ]')


class Padded(int):
    """A whole number that its sheet shows with leading zeros, which a label keeps."""

    shown: str

    def __str__(self) -> str:
        return self.shown


def from_excel(
    path: Path, name: str, required: Sequence[str], options: argparse.Namespace
) -> pd.DataFrame:
    """The cells as numbers or text, indexed by their row in the sheet."""
    book = _from_xlsx(path) if zipfile.is_zipfile(path) else _from_xls(path)
    sheets = {
        title: cells.filled(enumerate(rows, 1))
        for title, rows in book.items()
        if options.sheet in (None, title)
    }
    fits = {title: cells.fit(lines, required) for title, lines in sheets.items()}
    usable = [title for title, fit in fits.items() if fit[0] == len(required)]
    if len(usable) > 1 or not sheets:
        raise InputError(f"{name} has the sheets {usable or list(book)}. Name one with --sheet.")
    return cells.table(name, sheets[max(fits, key=fits.__getitem__)], required)


def _from_xls(path: Path) -> dict[str, list[list[Any]]]:
    with path.open("rb") as file:
        book = pd.read_excel(
            file, sheet_name=None, header=None, dtype=object, keep_default_na=False
        )
    return {
        str(title): [[_value(value) for value in row] for row in sheet.to_numpy()]
        for title, sheet in book.items()
    }


def _from_xlsx(path: Path) -> dict[str, list[list[Any]]]:
    # Not through pandas, which drops the cells' formats.
    import openpyxl

    book = {}
    with path.open("rb") as file:
        for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
            # Some programs write a wrong size.
            sheet.reset_dimensions()
            rows = [[_cell(cell) for cell in row] for row in sheet.rows]
            width = max(map(len, rows), default=0)
            book[sheet.title] = [row + [""] * (width - len(row)) for row in rows]
    return book


def _cell(cell: Any) -> Any:
    value = _value(None if cell.data_type == "e" else cell.value)
    if isinstance(value, str) or value < 0 or value % 1 or cell.number_format.count("0") < 2:
        return value
    parts = _PADDING.findall(cell.number_format)
    if "".join(parts) != cell.number_format:
        return value
    digits = str(int(value)).zfill(parts.count("0"))
    surplus = len(digits) - parts.count("0")
    places = iter([digits[: surplus + 1], *digits[surplus + 1 :]])
    padded = Padded(value)
    padded.shown = "".join(next(places) if part == "0" else part.strip('"\\') for part in parts)
    return padded


def _value(value: Any) -> Any:
    if pd.isna(value):
        return ""
    numeric = isinstance(value, (int, float)) and not isinstance(value, bool)
    return value if numeric else cells.tidy(str(value))
