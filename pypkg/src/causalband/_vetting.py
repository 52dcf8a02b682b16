"""Shows the core what it needs to notice a fitted model's training rows."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from causalband import _call, _rows
from causalband._errors import InputError
from causalband._kinds import Model, Numbers
from causalband._tables import Source


@dataclass
class Vetted:
    """A model with its predictions for the held-out rows, out of bag for those that it has seen."""

    model: Model
    own: Numbers
    # Its ordinary predictions for training rows, by which they are known among new units.
    trained: Numbers | None = None
    out_of_bag: bool = False
    doubts: list[str] = field(default_factory=list)

    def on_units(self, x: Any) -> Numbers:
        predicted = self.model.run(x)
        if self.trained is not None:
            _find(self.model, list(self.trained.T), list(predicted.T), "warn")
        return predicted


def vet(model: Model, x: Any, asked: Any, y: Numbers, subsets: Sequence[Any]) -> Vetted:
    """Throws if the model has seen these rows and cannot leave them out.

    `x` has the treatment as it was, and `asked` as it is to be predicted. `subsets` are the sets of
    rows that a model of this role would be fitted on.
    """
    factual = model.run(x)
    own = factual if asked is x else model.run(asked)
    for rows in subsets:
        if count := model.leading_training_rows(_rows.take(x, rows)):
            seen = rows[:count]
            trained = own[seen]
            own[seen] = model.run(_rows.take(asked, seen), np.arange(count))
            return Vetted(model, own, trained, out_of_bag=True)
    training = model.training()
    centres = _centres(factual)
    for rows in subsets:
        if training is not None:
            _find(model, training, [factual[rows, 0], y[rows]], "refuse")
        arguments = {"model": model.name, "mean": model.training_mean()}
        table = Source({"y": y[rows], "predicted": centres[rows]})
        _call.run("other_rows", None, arguments, {"rows": table})
    rows = subsets[-1]
    doubts = [] if model.rigid else _recall(model, _rows.take(x, rows), y[rows], centres[rows])
    return Vetted(model, own, None if training is None else training[0][:, None], doubts=doubts)


def _centres(predicted: Numbers) -> Numbers:
    return (predicted[:, 0] + predicted[:, -1]) / 2


def _numbered(columns: Any, rows: int = -1) -> Source:
    return Source({str(place): column for place, column in enumerate(columns)}, rows)


def _find(model: Model, training: Any, rows: Any, seen: str) -> None:
    tables = {"training": _numbered(training), "rows": _numbered(rows)}
    _call.run("training_rows", None, {"seen": seen, "model": model.name}, tables)


def _recall(model: Model, x: Any, y: Numbers, predicted: Numbers) -> list[str]:
    numeric = _rows.numeric_columns(x)
    plan = _call.run("nudge", tables={"covariates": _numbered(numeric.values(), len(y))}).tables
    chosen, donors = plan["result"]["row"], plan.get("donors", {}).values()
    moved = {name: numeric[name][rows] for name, rows in zip(numeric, donors, strict=True)}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            nudged = _centres(model.run(_rows.with_columns(_rows.take(x, chosen), moved)))
    except InputError:
        # A model may refuse a mix of values that no real row has.
        nudged = predicted[chosen]
    tables = {
        "covariates": _numbered(column[chosen] for column in numeric.values()),
        "rows": Source({"y": y[chosen], "predicted": predicted[chosen], "nudged": nudged}),
    }
    reply = _call.run("recall", None, {"model": model.name}, tables, quiet=True)
    return reply.notes.get("warning", [])
