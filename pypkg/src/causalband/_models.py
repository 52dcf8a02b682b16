"""Holds a fit's covariates and models."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from causalband import _roles
from causalband._covariates import Encoding
from causalband._errors import InputError
from causalband._filling import Filling
from causalband._intake import takes_table
from causalband._sparse import SparseEncoding, stays_sparse
from causalband._tables import Source


@dataclass(frozen=True)
class FittedModel:
    """A fitted model: one estimator, or one for each of its quantile levels."""

    estimators: list[Any]
    quantiles: list[float]
    # What it was fitted for. A model that 0.1.0 saved has none.
    fingerprint: str | None = None
    # What a default model does with missing covariates.
    filling: Filling | None = None


class Models:
    """The study's covariates, then any target population's, with the models fitted so far."""

    # Whether 0.1.0 saved them, so that its default models are the ones still to be fitted.
    from_release = False
    is_out_of_bag = False
    # The default forests' threads; None for all cores.
    n_jobs: int | None = None

    def __init__(self, x: Any, target: Any, learners: dict[str, Any]) -> None:
        self.learners = learners
        self.fitted: dict[str, FittedModel] = {}
        # Held-out predictions, by model and fingerprint, so that a loaded fit refits nothing.
        self.held_out: dict[tuple[str, str], NDArray[np.float64]] = {}
        self.benchmarked: dict[str, set[str]] = {}
        self.encoding: Encoding | SparseEncoding
        self.encoding, study = (SparseEncoding if stays_sparse(x) else Encoding).of(x)
        self.rows = len(study)
        self._check(study, "X")
        parts = [study] if target is None else [study, self.match(target, "target")]
        self.x = self.encoding.stack(parts)

    def match(self, x: Any, what: str) -> Any:
        frame = self.encoding.match(x, what)
        self._check(frame, what)
        return frame

    def _as_is(self) -> bool:
        return all(map(takes_table, self.learners.values()))

    def _check(self, frame: Any, what: str) -> None:
        if not self._as_is():
            self.encoding.check(frame, what)

    def read(self, y: Any, treated: Any) -> tuple[pd.DataFrame, tuple[str, ...]]:
        """How the core reads each covariate, and the warnings that it has raised."""
        return self.encoding.read(self.study, "as-is" if self._as_is() else "encoded", y, treated)

    @property
    def study(self) -> Any:
        return self.encoding.take(self.x, slice(self.rows))

    def measured(self) -> Source:
        """The study's covariates as numbers, each name after one character as the core expects."""
        return Source({f" {name}": values for name, values in self.encoding.measured(self.study)})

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

    def features(self, frame: Any, rows: dict[str, Any], names: Sequence[Any], learner: Any) -> Any:
        """Some rows of the named covariates, in the form that the learner takes."""
        chosen = self.encoding.take(frame, rows["row"])
        return self.encoding.features(chosen, names, learner, rows.get("cluster"))


def _listed(names: Any) -> list[Any]:
    return [names] if isinstance(names, (str, int)) else list(names)
