"""Does the tasks that the core's plan sets: fit this model if it is new, and predict these rows."""

import sys
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from causalband import _defaults, _estimators, _out_of_bag, _released_defaults
from causalband._call import Reply, StaleModelError
from causalband._filling import Filling
from causalband._models import FittedModel, Models

_QUIET_SECONDS = 2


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
        if task.note("use") == "kept":
            return self._predict(task)
        key = (task.note("model"), task.note("fingerprint"))
        if key not in self._models.held_out:
            self._models.held_out[key] = self._predict(task)
        return self._models.held_out[key]

    def _predict(self, task: Reply) -> NDArray[np.float64]:
        models, name = self._models, task.note("model")
        learner = models.learners[task.note("learner")]
        dropped = self._sets[int(task.note("without"))] if "without" in task.notes else ()
        names = [column for column in models.encoding.names if column not in dropped]
        model = models.fitted.get(name)
        if model is None:
            self._progress(f"Fitting model {len(models.fitted) + 1}: {name}")
            x = models.features(models.x, task.tables["train"], names, learner)
            model = _fit(learner, x, task, models)
            if task.note("use") != "trial":
                models.fitted[name] = model
        _require_fitted_for(model, task)
        frame = models.x if self._units is None or task.note("data") == "study" else self._units
        x = models.features(frame, task.tables["predict"], names, learner)
        if model.filling is not None:
            x = model.filling.apply(x)
        if task.note("use") == "out-of-bag":
            return _out_of_bag.predict(model.estimators[0], x)
        return _estimators.predict(model.estimators, x)

    def _progress(self, line: str) -> None:
        watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        if watched and time.monotonic() - self._started > _QUIET_SECONDS:
            self._show(line[:79])

    def _show(self, line: str) -> None:
        print(f"\r{line:<{self._shown}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._shown = len(line)


def _fit(learner: Any, x: Any, task: Reply, models: Models) -> FittedModel:
    goal, target = task.tables["goal"], task.note("target")
    levels, seed = goal["quantiles"].tolist(), int(task.note("seed"))
    # Each row of cluster summaries is a group of its own.
    groups = np.arange(len(goal["y"])) if "cluster" in task.tables["train"] else goal.get("groups")
    filling = None
    if learner is None:
        filling = Filling.learn(x)
        x = filling.apply(x)
        if not models.from_release:
            # An ensemble's weights need no more trees than a split's predictions do.
            alone = task.note("use") == "out-of-bag" and models.is_out_of_bag
            forest = _defaults.fit(x, goal["y"], groups, target, levels, seed, alone, models.n_jobs)
            return FittedModel([forest], levels, task.note("fingerprint"), filling)
        learner = _released_defaults.learner(target, x, goal["y"], seed)
    elif "outcome 2" in models.learners and target == "quantiles":
        # In an ensemble, a learner without quantiles offers its mean for every level.
        target = target if _estimators.predicts_quantiles(learner) else "mean"
    copies = _estimators.fit(learner, x, goal["y"], target, levels, seed, groups)
    return FittedModel(copies, levels, task.note("fingerprint"), filling)


def _require_fitted_for(model: FittedModel, task: Reply) -> None:
    levels = task.tables["goal"]["quantiles"].tolist()
    if model.quantiles != levels or model.fingerprint not in (None, task.note("fingerprint")):
        raise StaleModelError
