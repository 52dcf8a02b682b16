"""Covariates: matched by name, and encoded the same way for every model."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse

from causalband import _call
from causalband._errors import InputError
from causalband._tables import Source


def as_frame(x: Any, what: str) -> tuple[pd.DataFrame, bool]:
    """The covariates in pandas, and whether their columns have names."""
    if hasattr(x, "to_pandas"):
        x = x.to_pandas()
    if isinstance(x, (Mapping, pd.Series)):
        x = pd.DataFrame(x)
    if isinstance(x, pd.DataFrame):
        if not x.columns.is_unique:
            twice = x.columns[x.columns.duplicated()][0]
            raise InputError(f"{what} has several columns named '{twice}'. Keep one.")
        return x, all(isinstance(name, str) for name in x.columns)
    array = x.toarray() if scipy.sparse.issparse(x) else np.asarray(x)
    if array.ndim != 2:
        raise InputError(
            f"{what} has the shape {array.shape}, but it must have a row for each unit and a "
            "column for each covariate. For one covariate, use reshape(-1, 1)."
        )
    return pd.DataFrame(array).infer_objects(), False


def _is_numbered(names: list[Any]) -> bool:
    return names == list(range(len(names)))


class Encoding:
    """The study's columns and the levels of those that are not numbers."""

    def __init__(self, study: pd.DataFrame, named: bool) -> None:
        if study.shape[1] == 0:
            raise InputError("X has no columns. Give at least one covariate.")
        self.named = named
        self.names = list(study.columns)
        self.levels = {
            name: sorted(column.dropna().unique().tolist(), key=str)
            for name, column in study.items()
            if not pd.api.types.is_numeric_dtype(column.infer_objects())
        }
        for name, column in study.items():
            if column.dtype.kind in "mM":
                raise InputError(f"Covariate '{name}' holds times. Turn them into numbers.")

    def label(self, name: Any) -> str:
        return f"x{name}" if _is_numbered(self.names) else str(name)

    def match(self, x: Any, what: str) -> pd.DataFrame:
        """Other rows with the study's columns: by label if both have labels, else by position."""
        frame = as_frame(x, what)[0]
        unlabelled = _is_numbered(self.names) or _is_numbered(list(frame.columns))
        if not unlabelled or set(frame.columns) == set(self.names):
            if missing := [name for name in self.names if name not in frame.columns]:
                raise InputError(
                    f"{what} lacks the covariates {missing}, which the study has. Add them."
                )
            return frame[self.names]
        if frame.shape[1] != len(self.names):
            raise InputError(
                f"{what} has {frame.shape[1]} columns, but the study has {len(self.names)}. Give "
                "the same covariates in the same order."
            )
        return frame.set_axis(self.names, axis=1)

    def check(self, frame: pd.DataFrame, what: str, complete: bool) -> None:
        """Refuse what cannot be encoded and, if `complete`, missing values."""
        for name, column in frame.items():
            if name in self.levels:
                bad = ~column.isin(self.levels[name]) & column.notna()
                rule = "the study has no such level. Recode it to one that the study has"
            else:
                numbers = pd.to_numeric(column, errors="coerce").astype(float)
                bad = ~numbers.abs().lt(np.inf) & column.notna()
                rule = "it must be a finite number. Correct it"
            if complete and not bad.any():
                bad = column.isna()
                rule = "the default models take no missing values. Impute it, or use models that do"
            if bad.any():
                row = int(np.argmax(bad.to_numpy()))
                value = "missing" if pd.isna(column.iloc[row]) else f"'{column.iloc[row]}'"
                raise InputError(
                    f"Covariate '{self.label(name)}' of {what} is {value} in row {row}, but {rule}."
                )

    def numeric(self, frame: pd.DataFrame, names: Sequence[Any]) -> pd.DataFrame:
        """The named columns as numbers, with an indicator for each level but the first."""
        columns = {}
        for name in names:
            column = frame[name]
            if name not in self.levels:
                columns[self.label(name)] = column.to_numpy(dtype=float, na_value=np.nan)
                continue
            codes = pd.Index(self.levels[name]).get_indexer(pd.Index(column))
            for code in range(min(1, len(self.levels[name]) - 1), len(self.levels[name])):
                indicator = np.where(codes < 0, np.nan, codes == code)
                columns[f"{self.label(name)}={self.levels[name][code]}"] = indicator
        return pd.DataFrame(columns, index=frame.index)


def cluster_summaries(numeric: pd.DataFrame, clusters: Any) -> pd.DataFrame:
    """Each cluster's means and its size."""
    columns = {str(place): column for place, (_, column) in enumerate(numeric.items())}
    tables = {"covariates": Source(columns), "rows": Source({"cluster": clusters})}
    summaries = pd.DataFrame(_call.run("cluster_summaries", tables=tables).tables["result"])
    return summaries.set_axis([*numeric.columns, "cluster_size"], axis=1)
