"""Reads the files of Stata, SPSS, SAS and R, and keeps their value labels apart from the values."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from causalband._errors import InputError

#: For each column that has any, the label of each value.
ValueLabels = dict[str, dict[Any, str]]

_READSTAT = {
    "stata": "read_dta",
    "spss": "read_sav",
    "spss portable": "read_por",
    "sas": "read_sas7bdat",
    "sas transport": "read_xport",
}
FORMATS = (*_READSTAT, "rds", "rdata")


def read(
    path: Path, name: str, kind: str, encoding: str | None
) -> tuple[pd.DataFrame, ValueLabels]:
    """The table and its value labels. Values that the file declares missing are missing."""
    if kind not in _READSTAT:
        return _from_r(path, name, kind, encoding)
    import pyreadstat

    options = {} if encoding is None else {"encoding": encoding}
    table, about = getattr(pyreadstat, _READSTAT[kind])(str(path), **options)
    # These programs have no other missing value for text.
    texts = table.select_dtypes(exclude=["number", "datetime"]).astype(object)
    return table.assign(**texts.mask(texts == "")), about.variable_value_labels


def _from_r(
    path: Path, name: str, kind: str, encoding: str | None
) -> tuple[pd.DataFrame, ValueLabels]:
    try:
        import rdata
    except ImportError:
        raise InputError(
            f"{name} is an R file, which needs the package rdata. Install it with: pip install "
            "'causalband[rds]'."
        ) from None
    labels: ValueLabels = {}

    def data_frame(columns: Mapping[str, Any], attributes: Mapping[str, Any]) -> Any:
        if len(columns) < len(attributes["names"]):
            raise InputError(f"{name} has several columns of one name. Rename all but one.")
        plain = {}
        for column, held in columns.items():
            plain[str(column)], labels[str(column)] = (
                held if isinstance(held, tuple) else (held, {})
            )
        return rdata.conversion.dataframe_constructor(plain, attributes)

    constructors: dict[Any, Any] = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "data.frame": data_frame,
        "haven_labelled": _labelled,
        "integer64": _integer64,
        "Date": lambda days, _: pd.to_datetime(_doubles(days), unit="D"),
        "POSIXct": lambda seconds, _: pd.to_datetime(_doubles(seconds), unit="s"),
        "difftime": lambda spans, _: pd.to_timedelta(_doubles(spans), unit="s"),
    }
    with warnings.catch_warnings():
        # It warns of each class that it reads as its parent class, such as a tibble.
        warnings.simplefilter("ignore", UserWarning)
        parsed = rdata.parser.parse_file(path, extension=".rds" if kind == "rds" else ".rda")
        found = rdata.conversion.convert(parsed, constructors, default_encoding=encoding)
    objects = list(found.values()) if kind == "rdata" else [found]
    tables = [table for table in objects if isinstance(table, pd.DataFrame)]
    if len(tables) != 1:
        raise InputError(f"{name} must hold one data frame. Save it alone, with saveRDS().")
    return tables[0], {column: named for column, named in labels.items() if named}


def _doubles(values: Any) -> Any:
    return np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)


def _integer64(values: Any, attributes: Mapping[str, Any]) -> Any:
    """bit64 keeps an integer's bits in a double, and its least value is NA."""
    whole = np.ascontiguousarray(values, np.float64).view(np.int64)
    return pd.arrays.IntegerArray(whole, whole == np.iinfo(np.int64).min)


def _labelled(values: Any, attributes: Mapping[str, Any]) -> tuple[Any, dict[Any, str]]:
    column = pd.Series(_doubles(values) if values.dtype.kind in "if" else values)
    missing = column.isin(list(attributes.get("na_values", [])))
    if "na_range" in attributes:
        missing |= column.between(*attributes["na_range"])
    codes, named = attributes.get("labels"), {}
    # rdata keeps the names of numbers only.
    if codes is not None and hasattr(codes, "dims"):
        named = dict(zip(codes.values.tolist(), codes[codes.dims[0]].values.tolist(), strict=True))
    return column.mask(missing).to_numpy(), named
