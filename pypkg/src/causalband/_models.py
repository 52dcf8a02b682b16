"""Holds a fit's covariates and models."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from causalband import _roles
from causalband._covariates import Encoding, as_frame, cluster_summaries
from causalband._errors import InputError


@dataclass(frozen=True)
class FittedModel:
    """A fitted model: one estimator, or one for each of its quantile levels."""

    estimators: list[Any]
    quantiles: list[float]
    # What it was fitted for. A model that 0.1.0 saved has none.
    fingerprint: str | None = None


class Models:
    """The study's covariates, then any target population's, with the models fitted so far."""

    # Whether 0.1.0 saved them, so that its default models are the ones still to be fitted.
    from_release = False

    def __init__(self, x: Any, target: Any, learners: dict[str, Any]) -> None:
        study, named = as_frame(x, "X")
        self.rows = len(study)
        self.learners = learners
        self.fitted: dict[str, FittedModel] = {}
        # Held-out predictions, by model and fingerprint, so that a loaded fit refits nothing.
        self.held_out: dict[tuple[str, str], NDArray[np.float64]] = {}
        self.benchmarked: dict[str, set[str]] = {}
        self.encoding = Encoding(study, named)
        self._check(study, "X")
        parts = [study] if target is None else [study, self.match(target, "target")]
        self.x = pd.concat(parts).copy()

    def match(self, x: Any, what: str) -> pd.DataFrame:
        frame = self.encoding.match(x, what)
        self._check(frame, what)
        return frame

    def _check(self, frame: pd.DataFrame, what: str) -> None:
        if not all(map(_encodes, self.learners.values())):
            self.encoding.check(
                frame, what, complete=any(m is None for m in self.learners.values())
            )

    @property
    def study(self) -> pd.DataFrame:
        return self.x.iloc[: self.rows]

    def describe(self) -> list[str]:
        """A sentence for each learner."""
        return _roles.describe(self.learners)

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


def _listed(names: Any) -> list[Any]:
    return [names] if isinstance(names, (str, int)) else list(names)


def _encodes(learner: Any) -> bool:
    """Whether the learner has a pipeline, and so sees the user's own columns."""
    inner = learner.get_params().values() if hasattr(learner, "get_params") else []
    return any(hasattr(part, "steps") for part in [learner, *inner])
