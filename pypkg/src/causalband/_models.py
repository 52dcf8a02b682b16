"""Holds a fit's covariates and models, and does the tasks that the core's plan sets."""

import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from causalband import _defaults, _estimators
from causalband._call import Reply
from causalband._covariates import Encoding, as_frame, cluster_summaries
from causalband._errors import InputError, warn

_QUIET_SECONDS = 2
_DISTINCT = 0.99


@dataclass(frozen=True)
class FittedModel:
    """A fitted model: one estimator, or one for each of its quantile levels."""

    estimators: list[Any]
    quantiles: list[float]


class Models:
    """The study's covariates, then any target population's, with the models fitted so far."""

    def __init__(self, x: Any, target: Any, learners: dict[str, Any]) -> None:
        study, named = as_frame(x, "X")
        self.rows = len(study)
        self.learners = learners
        self.fitted: dict[str, FittedModel] = {}
        self.benchmarked: dict[str, set[str]] = {}
        self.encoding = Encoding(study, named)
        self._check(study, "X")
        parts = [study] if target is None else [study, self.match(target, "target")]
        self.x = pd.concat(parts).copy()
        self._own = np.unique(_hashes(study))

    def match(self, x: Any, what: str) -> pd.DataFrame:
        frame = self.encoding.match(x, what)
        self._check(frame, what)
        return frame

    def _check(self, frame: pd.DataFrame, what: str) -> None:
        if not all(map(_encodes, self.learners.values())):
            self.encoding.check(
                frame, what, complete=any(m is None for m in self.learners.values())
            )

    def warn_of_copies(self, y: Any, treated: Any) -> None:
        """A model that sees the outcome predicts it perfectly, and intervals shrink to nothing."""
        arms = pd.factorize(np.asarray(treated))[0]
        for name, column in self.x.iloc[: self.rows].items():
            if np.array_equal(column, y) or np.array_equal(pd.factorize(column)[0], arms):
                warn(
                    f"Covariate '{self.encoding.label(name)}' is a copy of the outcome or of the "
                    "treatment, so the results are wrong. Remove it from X."
                )

    def warn_if_seen(self, frame: pd.DataFrame) -> None:
        # Where the study's own rows coincide, a match with a new unit means nothing.
        seen = int(np.isin(_hashes(frame), self._own).sum())
        if len(self._own) >= _DISTINCT * self.rows and seen > len(frame) / 2:
            warn(
                f"{seen:,} of these units are the study's own rows, which the models have seen, so "
                "the guarantee does not hold. Call without units to have them cross-fitted."
            )

    def describe(self) -> list[str]:
        """A sentence for each learner."""
        return [
            f"{role.title()} model: {'a random forest' if model is None else type(model).__name__}."
            for role, model in self.learners.items()
        ]

    def name_sets(self, covariates: Any) -> dict[str, list[Any]]:
        """The columns in each named set of covariates."""
        known = {self.encoding.label(name): name for name in self.encoding.names}
        if not isinstance(covariates, Mapping):
            singles = known if covariates is None else _listed(covariates)
            covariates = {self._label(name): [name] for name in singles}
        sets = {}
        for name, members in covariates.items():
            labels = [self._label(member) for member in _listed(members)]
            if not labels or not known.keys() >= set(labels):
                raise InputError(
                    f"The set '{name}' is {labels}, but it must name some of {list(known)}."
                )
            # Models are kept by name, so a name cannot change its meaning.
            if self.benchmarked.setdefault(str(name), set(labels)) != set(labels):
                raise InputError(
                    f"The set '{name}' was benchmarked with other covariates. Rename it."
                )
            sets[str(name)] = [known[label] for label in labels]
        return sets

    def _label(self, name: Any) -> str:
        return name if isinstance(name, str) else self.encoding.label(name)

    def features(
        self, frame: pd.DataFrame, rows: dict[str, Any], names: Sequence[Any], learner: Any
    ) -> Any:
        chosen = frame.iloc[rows["row"]]
        if "cluster" in rows:
            table = cluster_summaries(self.encoding.numeric(chosen, names), rows["cluster"])
        elif _encodes(learner):
            table = chosen[list(names)]
        else:
            table = self.encoding.numeric(chosen, names)
        # Some libraries refuse punctuation in names, and only pipelines select columns by name.
        plain = _encodes(learner) or not (self.encoding.levels or "cluster" in rows)
        return table if self.encoding.named and plain else table.to_numpy()


def _hashes(frame: pd.DataFrame) -> NDArray[np.uint64]:
    return np.asarray(pd.util.hash_pandas_object(frame, index=False))


def _listed(names: Any) -> list[Any]:
    return [names] if isinstance(names, (str, int)) else list(names)


def _encodes(learner: Any) -> bool:
    """Whether the learner has a pipeline, and so sees the user's own columns."""
    inner = learner.get_params().values() if hasattr(learner, "get_params") else []
    return any(hasattr(part, "steps") for part in [learner, *inner])


class Host:
    """Does the tasks of one call. Use it as a context, so that its progress line is cleared."""

    def __init__(
        self, models: Models, units: pd.DataFrame | None = None, sets: Sequence[Sequence[Any]] = ()
    ) -> None:
        self._models = models
        self._units = units
        self._sets = sets
        self._started = time.monotonic()
        self._shown = 0

    def __enter__(self) -> "Host":
        return self

    def __exit__(self, *failure: object) -> None:
        if self._shown:
            self._show("")

    def __call__(self, task: Reply) -> NDArray[np.float64]:
        models, name = self._models, task.note("model")
        learner = models.learners[task.note("learner")]
        dropped = self._sets[int(task.note("without"))] if "without" in task.notes else ()
        names = [column for column in models.encoding.names if column not in dropped]
        if name not in models.fitted:
            self._progress(f"Fitting model {len(models.fitted) + 1}: {name}")
            x = models.features(models.x, task.tables["train"], names, learner)
            models.fitted[name] = _fit(learner, x, task)
        frame = models.x if self._units is None or task.note("data") == "study" else self._units
        x = models.features(frame, task.tables["predict"], names, learner)
        return _estimators.predict(models.fitted[name].estimators, x)

    def _progress(self, line: str) -> None:
        watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        if watched and time.monotonic() - self._started > _QUIET_SECONDS:
            self._show(line[:79])

    def _show(self, line: str) -> None:
        print(f"\r{line:<{self._shown}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._shown = len(line)


def _fit(learner: Any, x: Any, task: Reply) -> FittedModel:
    goal, target = task.tables["goal"], task.note("target")
    levels, seed = goal["quantiles"].tolist(), int(task.note("seed"))
    if learner is None:
        learner = _defaults.learner(target, x, goal["y"], seed)
    copies = _estimators.fit(learner, x, goal["y"], target, levels, seed)
    return FittedModel(copies, levels)
