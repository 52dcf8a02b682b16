"""Turns cells into numbers and labels, and stops where a guess could be wrong."""

import re
import unicodedata
from collections.abc import Collection
from typing import Any, NoReturn

import pandas as pd

from causalband._errors import InputError, warn

_MISSING = {"", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "#N/A", "<NA>", "."}
_YES_NO = {"yes": 1, "y": 1, "true": 1, "t": 1, "no": 0, "n": 0, "false": 0, "f": 0}
_FULL_WIDTH = {chr(ord(mark) + 0xFEE0): mark for mark in "0123456789+-.,"}
_PLAIN = str.maketrans({"\u2212": "-", "\u2019": "'", **_FULL_WIDTH})


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{thousands}' ]\d{{3}})+)"
    return re.compile(rf"[+-]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][+-]?\d+)?", re.ASCII)


_NUMBERS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
# Such as "12%", "$5", "<0.1" and "70 kg", which must not pass for labels.
_DECORATED = re.compile(r"[<>~($€£]* ?[+-]?[$€£]?[\d.,]*\d ?(%|\)|-|[$€£]|kg|g|mg|cm|mm|m)?")
_TWO_LETTERS = re.compile("[A-Z]{2}")


def where(column: "pd.Series[Any]", value: Any) -> str:
    """The first line or row of the file that has this value."""
    return f"{column.index.name} {(column == value).idxmax()}"


def typed(
    cells: pd.DataFrame,
    labels: Collection[str],
    numeric: Collection[str],
    decimal: str | None,
    literal: Collection[str],
) -> pd.DataFrame:
    """Numbers where a column holds them, and labels elsewhere; missing cells become NaN.

    `labels` stay text whatever they look like, and `numeric` must be numbers. In the `literal`
    columns only an empty cell is missing, since "NA" may be North America or Namibia.
    """
    absent = cells.isin(_MISSING).assign(**{name: cells[name] == "" for name in literal})
    for name in cells.columns.difference([*literal, *numeric]):
        _warn_of_na_among_codes(cells[name])
    cells = cells.mask(absent)
    texts = {name: _distinct_texts(cells[name]) for name in cells.columns if name not in labels}
    readable = {name: {text: _readings(text) for text in found} for name, found in texts.items()}
    numbers = [
        name for name in texts if _holds_numbers(cells[name], readable[name], name in numeric)
    ]
    mark = decimal or _decimal_mark(cells, {name: readable[name] for name in numbers})
    for name in cells.columns:
        if name in numbers:
            if bad := next(
                (text for text, ways in readable[name].items() if mark not in ways), None
            ):
                _refuse(
                    cells[name],
                    bad,
                    f"which is no number with a decimal {mark}. Correct it, or set --decimal",
                )
            read = {text: ways[mark] for text, ways in readable[name].items()}
            cells[name] = (
                cells[name].map(lambda cell, read=read: read.get(cell, cell)).astype(float)
            )
        else:
            cells[name] = cells[name].map(_label, na_action="ignore").astype(object)
            if name not in labels:
                cells[name] = _in_one_case(cells[name])
            _warn_of_twins(cells[name])
    return cells


def _warn_of_na_among_codes(column: "pd.Series[Any]") -> None:
    found = set(column.unique()) - {""}
    if "NA" in found and len(found) > 1 and all(_TWO_LETTERS.fullmatch(str(c)) for c in found):
        warn(
            f"Column '{column.name}' has 'NA' among two-letter codes, and it is read as missing. "
            f"If it is a label, pass --text {column.name}."
        )


def _in_one_case(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """Yes and YES are one answer, and both are then spelt as the first."""
    found = column.dropna().unique()
    if not all(label.casefold() in _YES_NO for label in found):
        return column
    first: dict[str, str] = {}
    spelt = {label: first.setdefault(label.casefold(), label) for label in found}
    return column.map(spelt).astype(object)


def _warn_of_twins(column: "pd.Series[Any]") -> None:
    """Two spellings of one cluster or level would count as two."""
    first: dict[str, str] = {}
    for label in column.dropna().unique():
        plain = re.sub(r"\.+$|(?<=\d)\.0+$", "", unicodedata.normalize("NFKC", label).casefold())
        if first.setdefault(plain, label) != label and plain not in _YES_NO:
            warn(
                f"Column '{column.name}' has both '{first[plain]}' and, in {where(column, label)}, "
                f"'{label}'. If they mean the same, spell them the same."
            )
            return


def _label(cell: Any) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def category(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """The column as labels, spelt as they would be in a text file."""
    return column.astype(object).map(_label, na_action="ignore").astype("category")


def number(text: str) -> float | None:
    """The number that the text is, with a decimal point if it may have one."""
    return next(iter(_readings(text).values()), None)


def all_plain_numbers(cells: "pd.Series[Any]") -> bool:
    """Whether text that a file stores as text holds numbers. A leading zero marks a code."""
    texts = set(_distinct_texts(cells)) - _MISSING
    return bool(texts) and all(_readings(text) and not re.match(r"0\d", text) for text in texts)


def _distinct_texts(column: "pd.Series[Any]") -> list[str]:
    return [cell for cell in column.dropna().unique() if isinstance(cell, str)]


def _readings(text: str) -> dict[str, float]:
    """The number that the text is under each decimal mark that can read it."""
    text = text.translate(_PLAIN)
    return {
        mark: float(re.sub("[,' ]" if mark == "point" else "[.' ]", "", text).replace(",", "."))
        for mark, pattern in _NUMBERS.items()
        if pattern.fullmatch(text)
    }


def _holds_numbers(
    column: "pd.Series[Any]", readable: dict[str, dict[str, float]], must: bool
) -> bool:
    others = [text for text, ways in readable.items() if not ways]
    if not others:
        return True
    if must and all(text.casefold() in _YES_NO for text in readable):
        readable.update(
            {text: dict.fromkeys(_NUMBERS, float(_YES_NO[text.casefold()])) for text in readable}
        )
        return True
    mostly = column.isin(others).sum() < column.notna().sum() / 2
    if must or mostly or all(_DECORATED.fullmatch(text) for text in others):
        remedy = "" if must else f", or pass --text {column.name} if these are labels"
        _refuse(
            column,
            others[0],
            f"which is not a plain number. Correct it, or leave it empty if it is missing{remedy}",
        )
    return False


def _decimal_mark(cells: pd.DataFrame, readable: dict[str, dict[str, dict[str, float]]]) -> str:
    """The mark that some cell proves. "1,234" proves nothing, so alone it stops the run."""
    proofs: dict[str, tuple[str, str]] = {}
    doubt = None
    for name, texts in readable.items():
        for text, ways in texts.items():
            if len(ways) == 1:
                proofs.setdefault(next(iter(ways)), (name, text))
            elif ways["point"] != ways["comma"] and "," in text:
                doubt = doubt or (name, text)
    if len(proofs) == 2:
        name, text = proofs["comma"]
        _refuse(
            cells[name],
            text,
            f"but the file also has '{proofs['point'][1]}'. Use one decimal mark throughout, and "
            "name it with --decimal",
        )
    if doubt and not proofs:
        _refuse(
            cells[doubt[0]],
            doubt[1],
            "whose comma may mark decimals or thousands. Set --decimal to comma or to point",
        )
    if not proofs:
        for name, texts in readable.items():
            _refuse_points_among_hundreds(cells[name], texts)
    return next(iter(proofs), "point")


def _refuse_points_among_hundreds(
    column: "pd.Series[Any]", readable: dict[str, dict[str, float]]
) -> None:
    """1.443 beside 292 is more likely a thousand than a fraction."""
    dotted = [text for text, ways in readable.items() if ways["point"] != ways["comma"]]
    if not dotted:
        return
    plain = [abs(ways["point"]) for ways in readable.values() if ways["point"] == ways["comma"]]
    why = "whose point may mark decimals or thousands"
    largest = max(plain, default=0)
    if max(100, *(abs(readable[text]["point"]) for text in dotted)) <= largest < 1000:
        _refuse(column, dotted[0], f"{why}. Set --decimal to point, or to comma for thousands")
    if largest < 1000:
        warn(
            f"Column '{column.name}' is '{dotted[0]}' in {where(column, dotted[0])}, {why}, and it "
            "is read as a decimal. Set --decimal to point, or to comma for thousands."
        )


def _refuse(column: "pd.Series[Any]", value: Any, why: str) -> NoReturn:
    raise InputError(f"Column '{column.name}' is '{value}' in {where(column, value)}, {why}.")


def treatment(
    column: "pd.Series[Any]", level: str | None, complete: bool = True
) -> "pd.Series[Any]":
    """1 for the treated and 0 for controls, by label in any letter case; NaN where it is missing.

    Unless the labels must be `complete`, ones that only a calibration can know are left as they
    are.
    """

    def plain(label: Any) -> Any:
        text = _label(label).strip().casefold()
        return _YES_NO.get(text, next(iter(_readings(text).values()), text))

    found = {label: plain(label) for label in column.dropna().unique()}
    arms = set(found.values())
    if level is None and arms <= {0, 1}:
        return column.astype(object).map(found).astype(float)
    if level is None and not complete:
        return column
    names = ", ".join(f"'{label}'" for label in list(found)[:6])
    if len(arms) > 2:
        rarest = column.value_counts().index[-1]
        _refuse(column, rarest, f"and has more than two labels: {names}. Recode it to two arms")
    if level is None or plain(level) not in arms:
        raise InputError(
            f"Column '{column.name}' has the labels {names}. Name the treated one with "
            "--treated-level."
        )
    return (
        column.astype(object)
        .map({label: float(arm == plain(level)) for label, arm in found.items()})
        .astype(float)
    )
