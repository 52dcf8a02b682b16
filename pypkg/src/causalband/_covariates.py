"""Covariates: matched by name, and encoded the same way for every model."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray

from causalband import _call, _intake, _storage
from causalband._errors import InputError
from causalband._tables import Source

_MOST_LEVELS = 100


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

    # Those that 0.1.0 saved took each column as pandas held it, and their models still need that.
    tidies = False
    # Dates, lists and the like, which only a learner that takes the table can use.
    opaque: Sequence[Any] = ()

    def __init__(self, study: pd.DataFrame, named: bool) -> None:
        if study.shape[1] == 0:
            raise InputError("X has no columns. Give at least one covariate.")
        self.tidies = True
        self.named = named
        self.names = list(study.columns)
        stored = {name: _storage.of(column) for name, column in study.items()}
        self.opaque = [name for name in self.names if stored[name] in ("date", "other")]
        self.levels = {
            name: sorted(column.dropna().unique().tolist(), key=str)
            for name, column in study.items()
            if stored[name] in ("text", "category")
        }

    @classmethod
    def of(cls, x: Any) -> tuple["Encoding", pd.DataFrame]:
        frame, named = as_frame(x, "X")
        study = _storage.tidied(frame)
        return cls(study, named), study

    def read(
        self, study: pd.DataFrame, policy: str, y: Any, treated: Any
    ) -> tuple[pd.DataFrame, tuple[str, ...]]:
        reply = _storage.read(study.rename(columns=self.label), policy, y, treated)
        return _storage.table(reply), tuple(reply.notes.get("warning", ()))

    @staticmethod
    def stack(parts: list[Any]) -> Any:
        return pd.concat(parts).copy()

    @staticmethod
    def take(frame: pd.DataFrame, rows: Any) -> Any:
        return frame.iloc[rows]

    def label(self, name: Any) -> str:
        return f"x{name}" if _is_numbered(self.names) else str(name)

    def match(self, x: Any, what: str) -> pd.DataFrame:
        """Other rows with the study's columns: by label if both have labels, else by position."""
        frame = self._aligned(as_frame(x, what)[0], what)
        return _storage.tidied(frame, self.levels) if self.tidies else frame

    def _aligned(self, frame: pd.DataFrame, what: str) -> pd.DataFrame:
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

    def check(self, frame: pd.DataFrame, what: str) -> None:
        """Refuse values that cannot be encoded."""
        for name, column in frame.drop(columns=list(self.opaque)).items():
            if name in self.levels:
                bad = ~column.isin(self.levels[name]) & column.notna()
                rule = "the study has no such level. Recode it to one that the study has"
            else:
                # A date would convert to a count of nanoseconds.
                plain = column.astype(str) if column.dtype.kind in "mM" else column
                numbers = pd.to_numeric(plain, errors="coerce").astype(float)
                bad = ~numbers.abs().lt(np.inf) & column.notna()
                rule = "it must be a finite number. Correct it"
            if bad.any():
                row = int(np.argmax(bad.to_numpy()))
                value = f"'{column.iloc[row]}'"
                raise InputError(
                    f"Covariate '{self.label(name)}' of {what} is {value} in row {row}, but {rule}."
                )

    def measured(self, frame: pd.DataFrame) -> Iterator[tuple[str, NDArray[np.float64]]]:
        """The columns whose means can be compared: numbers, and each level of a category."""
        for name, column in frame.items():
            levels = self.levels.get(name, [])
            if not levels and pd.api.types.is_numeric_dtype(column.infer_objects()):
                yield self.label(name), column.to_numpy(dtype=float, na_value=np.nan)
            # Of two levels, one says it all. Free text has too many to compare.
            for level in levels[len(levels) == 2 :] if len(levels) <= _MOST_LEVELS else []:
                yield f"{self.label(name)}={level}", np.asarray(column.isin([level]), dtype=float)

    def numeric(self, frame: pd.DataFrame, names: Sequence[Any]) -> pd.DataFrame:
        """The named columns as numbers, with an indicator for each level but the first."""
        if list(names) == list(frame.columns) and (frame.dtypes == np.float64).all():
            # In one order of memory, on which the last bits of a linear model depend.
            values = np.asfortranarray(frame.to_numpy())
            return pd.DataFrame(values, frame.index, list(map(self.label, names)), copy=False)
        columns = {}
        for name in names:
            column = frame[name]
            if name in self.opaque:
                raise InputError(
                    f"Covariate '{self.label(name)}' cannot be averaged over a cluster. Turn it "
                    "into numbers, or leave it out."
                )
            if name not in self.levels:
                columns[self.label(name)] = column.to_numpy(dtype=float, na_value=np.nan)
                continue
            codes = pd.Index(self.levels[name]).get_indexer(pd.Index(column))
            for code in range(int(len(self.levels[name]) > 1), len(self.levels[name])):
                indicator = np.where(codes < 0, np.nan, codes == code)
                columns[f"{self.label(name)}={self.levels[name][code]}"] = indicator
        return pd.DataFrame(columns, index=frame.index)

    def features(self, frame: Any, names: Sequence[Any], learner: Any, clusters: Any) -> Any:
        """The named columns as the learner takes them; with `clusters`, their summaries."""
        whole = _intake.takes_table(learner)
        if clusters is not None:
            table = _summaries(self.numeric(frame, names), clusters, self.tidies)
        elif whole:
            table = frame[list(names)]
        elif self.tidies and _intake.points_at_columns(learner):
            return self._in_place(frame, names, learner)
        else:
            table = self.numeric(frame, names)
        # Some libraries refuse punctuation in names, and only pipelines select columns by name.
        plain = whole or not (self.levels or clusters is not None)
        return table if self.named and plain else table.to_numpy()

    def _in_place(self, frame: pd.DataFrame, names: Sequence[Any], learner: Any) -> Any:
        """A table in which each covariate keeps its name and its position.

        Those that the learner calls categorical stay so. Another category's first indicator takes
        its place, and the rest go last. A covariate that is not among `names` becomes a constant.
        """
        categorical = _intake.categorical(learner, self.names)
        first: dict[Any, Any] = {}
        rest: list[Any] = []
        for name in self.names:
            column = frame[name]
            if name in categorical and _intake.needs_text(learner):
                first[name] = _storage.labels(column) if name in names else ""
            elif name in categorical and name in self.levels:
                codes = pd.Index(self.levels[name]).get_indexer(pd.Index(column))
                levels = pd.Index(self.levels[name])
                first[name] = pd.Categorical.from_codes(codes * (name in names), levels)
            else:
                first[name], *others = self.numeric(frame, [name]).to_numpy().T
                if name in names:
                    rest += others
                else:
                    first[name] = 0.0
        table = pd.DataFrame(first, index=frame.index)
        more = [f"_level_{i}" if self.named else len(first) + i for i in range(len(rest))]
        more_columns = pd.DataFrame(dict(zip(more, rest, strict=True)), index=frame.index)
        return pd.concat([table, more_columns], axis=1) if rest else table

    def keys(self, frame: Any) -> NDArray[np.float64]:
        """A number for each row, which is the same for rows with the same covariates."""
        comparable = pd.DataFrame(
            {place: _storage.comparable(column) for place, (_, column) in enumerate(frame.items())}
        )
        return np.asarray(pd.util.hash_pandas_object(comparable, index=False)).astype(np.float64)


def _summaries(numeric: pd.DataFrame, clusters: Any, skip_missing: bool) -> pd.DataFrame:
    """Each cluster's means and its size."""
    columns = {str(place): column for place, (_, column) in enumerate(numeric.items())}
    tables = {"covariates": Source(columns), "rows": Source({"cluster": clusters})}
    reply = _call.run("cluster_summaries", None, {"skip_missing": skip_missing}, tables)
    summaries = pd.DataFrame(reply.tables["result"])
    return summaries.set_axis([*numeric.columns, "cluster_size"], axis=1)
