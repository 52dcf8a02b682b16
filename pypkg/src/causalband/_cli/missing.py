"""Missing values: the codes that stand for them, and the rows that have them."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd

from causalband._cli import values
from causalband._cli.cells import key, tidy
from causalband._cli.messages import say
from causalband._errors import InputError, warn


class Codes:
    """The codes of `--missing`, each for all columns or, as `COL=CODE`, for one."""

    def __init__(
        self, given: Sequence[str], names: Sequence[str], read: Sequence[str], ids: Collection[str]
    ) -> None:
        self._given = given
        self._codes: dict[str, list[str]] = {name: [] for name in read}
        self._found: Counter[str] = Counter()
        for code in given:
            column, _, own = code.rpartition("=")
            if column and key(column) not in map(key, names):
                raise InputError(f"--missing has '{code}', but there is no column '{column}'.")
            for name in read:
                if key(name) == key(column) if column else name not in ids:
                    self._codes[name].append(tidy(own))

    def applied(self, table: pd.DataFrame) -> pd.DataFrame:
        """The table with its codes made missing. Text matches as text, and a number as a number."""
        masked = {}
        for name, codes in self._codes.items():
            numbers = [values.number(code) for code in codes]
            found = table[name].isin([*codes, *(each for each in numbers if each is not None)])
            if found.any():
                self._found[name] += int(found.sum())
                masked[name] = table[name].mask(found)
        return table.assign(**masked)

    def announce(self) -> None:
        if self._found:
            counts = ", ".join(f"{count:,} in {name}" for name, count in self._found.items())
            say(f"Values read as missing because of --missing: {counts}.")
        elif self._given:
            warn(
                f"No value in the columns that are used is {' or '.join(self._given)} (--missing)."
            )


def complete_rows(missing: pd.DataFrame, drop: bool) -> tuple["pd.Series[Any]", list[str]]:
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
