"""The workflow from models that are already fitted."""

import inspect
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, NoReturn

import numpy as np
import pandas as pd

from causalband import _call, _econml, _kinds, _results, _rows
from causalband._band import _UNIT_COLUMNS, _own, _units
from causalband._columns import as_arrow, is_polars
from causalband._errors import InputError, warn
from causalband._population import PopulationQuestions
from causalband._questions import Questions
from causalband._tables import Source
from causalband._vetting import Vetted, vet

_ARMS = ("control arm (arm 0)", "treated arm (arm 1)")


def from_models(
    outcome_model: Any,
    propensity_model: Any = None,
    X: Any = None,
    y: Any = None,
    treated: Any = None,
    propensity: Any = None,
    *,
    treatment: Any = None,
    cluster: Any = None,
    group: Any = None,
    id: Any = None,
    shift: Any = None,
    weights: Any = None,
    alpha: float = 0.1,
    level: Literal["unit", "cluster"] = "unit",
    aggregate: Literal["mean", "total"] = "mean",
    treated_level: Any = None,
    outcome_type: Literal["continuous", "binary"] | None = None,
    outcome_range: tuple[float, float] | None = None,
    clip_propensity: float | None = None,
) -> "ModelFit":
    """Calibrate models that are already fitted, on rows that they have not seen.

    Nothing is refitted. A random forest may be given its own training rows, in their order, which
    it then predicts out of bag. The models are kept and not copied, so do not refit them later.

    Parameters
    ----------
    outcome_model : model, or pair of models
        The control arm's model and the treated arm's; one model that has the treatment among its
        covariates; or one of EconML's meta-learners, `DRLearner` or DML estimators. A model is a
        scikit-learn estimator or pipeline, a booster, a quantile forest, results from statsmodels,
        or a function of the covariates that returns a mean, a probability or quantiles. In a pair,
        a pair of models stands for an arm's low and high quantile.
    propensity_model : model, optional
        A fitted model of the probability of treatment. Leave it out for an EconML estimator that
        has its own.
    X : table or array
        The held-out rows' covariates. For EconML, the columns of its X and then those of its W.
    y, treated : array-like
        Those rows' observed outcome, and their treatment as 0 and 1 or as logical values.
    propensity : array-like or float, optional
        The probability of being treated, given the covariates, if you know it. In a trial it can be
        a single number. Give it in place of `propensity_model`.
    treatment : str or int, optional
        If a model has the treatment among its covariates, the name or position of that column. If
        `X` lacks the column, it is added for the outcome model. The propensity model is never given
        it.
    alpha : float
        The default probability that an interval may miss, so that 0.1 gives 90% intervals. Quantile
        forests are asked for the levels that suit it.
    cluster, group, id, shift, weights, treated_level
        As in `CausalBand.fit`.
    level, aggregate, outcome_type, outcome_range, clip_propensity
        As in `CausalBand`.

    Raises
    ------
    InputError
        If a model fails, or is found to have been fitted on these rows.

    Examples
    --------
    >>> import causalband as cb
    >>> from sklearn.linear_model import LinearRegression, LogisticRegression
    >>> data = cb.load_nhefs()
    >>> train, held, columns = data[::2], data[1::2], ["age", "weight", "cigarettes"]
    >>> outcome = LinearRegression().fit(train[[*columns, "quit"]], train.weight_change)
    >>> quitting = LogisticRegression().fit(train[columns], train.quit)
    >>> fit = cb.from_models(
    ...     outcome, quitting, held[columns], held.weight_change, held.quit, treatment="quit"
    ... )
    >>> len(fit.predict_effect())
    783
    """
    known = {"y": y, "treated": treated, "propensity": propensity, "cluster": cluster}
    known |= {"group": group, "id": id, "shift": shift, "weights": weights}
    for name, column in {"X": X, **known}.items():
        if column is None and name in ("X", "y", "treated"):
            raise InputError(
                f"{name} is missing. Give X, y and treated, for rows that the models have not seen "
                "or for a forest's own."
            )
        if isinstance(column, str):
            raise InputError(
                f"from_models takes columns and not their names. Pass data['{column}']."
            )
    if propensity is not None and propensity_model is not None:
        raise InputError("There is both a propensity_model and a known propensity. Leave one out.")
    settings = {
        "alpha": alpha,
        "level": level,
        "aggregate": aggregate,
        "treated_level": treated_level,
        "outcome_type": outcome_type,
        "outcome_range": outcome_range,
        "clip_propensity": clip_propensity,
    }
    return ModelFit(outcome_model, propensity_model, X, known, treatment, settings)


class ModelFit(Questions, PopulationQuestions):
    """Fitted models, calibrated on held-out rows. Made by `from_models`.

    It answers the calls that a `CausalBand` does. Pass new units' covariates, with `y=` and
    `treated=` if their outcome is observed, or nothing for the held-out rows themselves. It can be
    pickled if its models can.
    """

    __module__ = "causalband"

    def __init__(
        self,
        outcome_model: Any,
        propensity_model: Any,
        x: Any,
        known: dict[str, Any],
        treatment: Any,
        settings: dict[str, Any],
    ) -> None:
        self._x = _rows.as_rows(x, "X").copy()
        self._polars = is_polars(x)
        study = _units(x, self._x.shape[0], known)
        own = {name: _own(name, column) for name, column in study.columns.items()}
        outline = _call.run("held_out_arms", None, settings, {"study": study}).tables
        self._arm = outline["result"]["treated"].astype(int)
        labels = as_arrow("treated", own["treated"]).to_pandas().array
        label = labels[int(np.argmax(self._arm))]
        self._notes = _describe(outcome_model, propensity_model)
        if _econml.is_estimator(outcome_model):
            learner = _econml.Learner(outcome_model, label)
            outcome_model = (learner.control, learner.treated)
            if learner.has_propensity and propensity_model is None and "propensity" not in own:
                propensity_model = learner.propensity
        pair = _by_arm(outcome_model, treatment)
        if propensity_model is None and "propensity" not in own:
            raise InputError(
                "Give a propensity_model, or a known propensity such as a trial's constant."
            )
        self._find_treatment(treatment, labels)
        y = np.asarray(as_arrow("y", own["y"]).cast("float64"))
        levels = None if np.isin(y, (0, 1)).all() else outline["goal"]["quantiles"].tolist()
        self._models = [
            [self._vet_outcome(part, arm, y, levels) for part in _parts(pair[arm])]
            for arm in (0, 1)
        ]
        self._propensity = self._vet_propensity(propensity_model, label)
        outcomes = [part for parts in self._models for part in parts]
        vetted = outcomes if self._propensity is None else [*outcomes, self._propensity]
        bagged = any(part.out_of_bag for part in outcomes)
        if "cluster" in own and any(part.out_of_bag for part in vetted):
            raise InputError(
                "A forest was fitted on these rows, and its trees did not leave out whole "
                "clusters, so it has seen each row's cluster. Hold out some clusters."
            )
        self._settings = settings | {
            "resampling": "out-of-bag" if bagged else "split",
            "estimated": self._propensity is not None,
        }
        self._study = replace(study, columns=own | self._predictions(None))
        self._doubts = list(dict.fromkeys(doubt for part in vetted for doubt in part.doubts))
        for doubt in self._doubts:
            warn(doubt)
        self._made: _call.Reply | None = None
        self._reply(quiet=False)
        _call.run("check_propensity", self._java(), tables={"covariates": self._measured()})

    def _find_treatment(self, treatment: Any, labels: Any) -> None:
        """Find the values that stand for each arm in the column where models see the treatment."""
        self._treatment = treatment
        if treatment is None:
            return
        if _rows.column(self._x, treatment) is None:
            if not isinstance(self._x, pd.DataFrame) or not isinstance(treatment, str):
                raise InputError(
                    f"treatment is {treatment!r}, but it must be a column's name for a table, or "
                    "its position for an array."
                )
            self._x = _rows.with_columns(self._x, {treatment: labels})
        values = _rows.column(self._x, treatment)
        self._values = values[[int(np.argmin(self._arm)), int(np.argmax(self._arm))]]
        follows = not pd.isna(values).any() and (values == self._values[self._arm]).all()
        if not follows or self._values[0] == self._values[1]:
            raise InputError(
                f"Column {treatment!r} must have one value for the treated and another for the "
                "rest, but it does not follow treated. Correct treatment."
            )

    def _under(self, arm: int, x: Any) -> Any:
        """The rows as a model is to see them under one arm."""
        if self._treatment is None:
            return x
        values = self._values[np.full(x.shape[0], arm)]
        return _rows.like(self._x, _rows.with_columns(x, {self._treatment: values}))

    def _vet_outcome(self, fitted: Any, arm: int, y: Any, levels: Any) -> Vetted:
        kind = _kinds.kind_of(fitted, "outcome_model")
        model = kind(fitted, f"model for the {_ARMS[arm]}", levels=levels, polars=self._polars)
        subsets = [np.arange(len(y)), np.flatnonzero(self._arm == arm)]
        return vet(model, self._x, self._under(arm, self._x), y, subsets)

    def _vet_propensity(self, fitted: Any, label: Any) -> Vetted | None:
        if fitted is None:
            return None
        kind = _kinds.kind_of(fitted, "propensity_model")
        model = kind(fitted, "propensity model", label, polars=self._polars)
        x = _rows.without(self._x, self._treatment)
        vetted = Vetted(model, model.run(x))
        if vetted.own.shape[1] != 1:
            raise InputError(
                f"The propensity model returned {vetted.own.shape[1]} columns, but it must return "
                "the probability of treatment alone."
            )
        # A regression on all the rows is the usual propensity, and hardly overfits.
        if model.rigid:
            return vetted
        return vet(model, x, x, self._arm.astype(float), [np.arange(len(self._arm))])

    def _predictions(self, units: Any) -> dict[str, Any]:
        """The columns that the models add to a table: for the held-out rows, or for `units`."""
        columns = {}
        if chance := self._propensity:
            x = None if units is None else _rows.without(units, self._treatment)
            columns["propensity"] = (chance.own if x is None else chance.model.run(x))[:, 0]
        for arm, parts in enumerate(self._models):
            asked = None if units is None else self._under(arm, units)
            found = np.hstack([p.own if asked is None else p.on_units(asked) for p in parts]).T
            ends = {"mu": found[0]} if len(found) == 1 else {"lo": found[0], "hi": found[-1]}
            columns |= {f"{stem}{arm}": values for stem, values in ends.items()}
        return columns

    def _reply(self, quiet: bool = True) -> _call.Reply:
        if self._made is None:
            tables = {"study": self._study}
            self._made = _call.run("from_models", None, self._settings, tables, quiet=quiet)
        return self._made

    def _java(self) -> Any:
        return self._reply().handle

    def _by_row(self) -> bool:
        return self._reply().note("by_row") == "true"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_made": None}

    def _ask(self, operation: str, units: Any, **arguments: Any) -> Any:
        known = {name: arguments.pop(name, None) for name in _UNIT_COLUMNS}
        tables: dict[str, Source] = {}
        if units is not None:
            if known["propensity"] is not None and self._propensity is not None:
                raise InputError(
                    "propensity was given for the units, but there is a model of it. Leave it out."
                )
            x = _rows.like(self._x, _rows.as_rows(units, "units"))
            given = _units(units, x.shape[0], known)
            predicted = self._predictions(x) if x.shape[0] > 0 else {}
            tables["units"] = replace(given, columns=given.columns | predicted)
        elif named := [name for name, column in known.items() if column is not None]:
            raise InputError(
                f"'{named[0]}' was given without the units' covariates. Pass them first."
            )
        reply = _call.run(operation, self._java(), arguments, tables)
        return _results.build(reply, tables.get("units", self._study))

    def _covariates(self) -> list[Any]:
        """The columns that models use, as far as they say. Others may be from after treatment."""
        if not isinstance(self._x, pd.DataFrame):
            width = self._x.shape[1]
            return [j for j in range(width) if self._treatment not in (j, j - width)]
        parts = [*self._models[0], *self._models[1], self._propensity]
        used = [part.model.covariates(self._x) for part in parts if part is not None]
        named = {name for names in used for name in names or ()}
        return [n for n in self._x.columns if n != self._treatment and (n in named or not named)]

    def _measured(self) -> Source:
        """The covariates as numbers, each name after one character as the core expects."""
        columns = _rows.measured(self._x, self._covariates())
        return Source({f" {name}": values for name, values in columns}, len(self._arm))

    def balance(self) -> Any:
        """The arms' differences before and after weighting; see `causalband.balance`."""
        tables = {"covariates": self._measured()}
        return _results.build(_call.run("balance", self._java(), tables=tables))

    def row_weights(self) -> Any:
        """Each held-out row's propensity and weights; see `causalband.row_weights`."""
        weights = super().row_weights()
        if self._study.index is not None:
            weights.index = self._study.index
        return weights

    def predict(self, X: Any, **options: Any) -> Any:
        """`predict_effect`, under scikit-learn's name."""
        return self.predict_effect(X, **options)

    def save(self, path: Any) -> NoReturn:
        """Raise an error: a calibration's file cannot hold models. Use pickle or joblib."""
        raise InputError(
            "This holds models, which that file cannot. Save it with pickle or joblib."
        )

    def benchmark_gamma(self, covariates: Any = None) -> NoReturn:
        """Raise an error: a benchmark has to refit the propensity. Use `CausalBand`."""
        raise InputError(
            "benchmark_gamma refits the propensity without each covariate, and from_models refits "
            "nothing. Pass the same kind of propensity model to CausalBand."
        )

    def __repr__(self) -> str:
        table = self.summary().to_string(index=False, float_format="{:.4g}".format)
        return (
            f"<causalband fit>\n{self._reply().note('description')}\n{table}\n"
            "Next: predict_effect(), gamma_values(), causalband.report(fit, 'report.html')"
        )


def _describe(outcome_model: Any, propensity_model: Any) -> list[str]:
    def names(model: Any) -> list[str]:
        if isinstance(model, (tuple, list, Mapping)):
            parts = model.values() if isinstance(model, Mapping) else model
            return [name for part in parts for name in names(part)]
        return ["a function" if inspect.isroutine(model) else type(model).__name__]

    roles = {"Outcome": outcome_model, "Propensity": propensity_model}
    return [
        f"{role} model, fitted beforehand: {' and '.join(dict.fromkeys(names(model)))}."
        for role, model in roles.items()
        if model is not None
    ]


def _parts(model: Any) -> list[Any]:
    return list(model) if isinstance(model, (tuple, list)) and len(model) == 2 else [model]


def _by_arm(models: Any, treatment: Any) -> list[Any]:
    if isinstance(models, Mapping):
        for keys in (("control", "treated"), (0, 1)):
            if set(models) == set(keys):
                return [models[key] for key in keys]
    if not isinstance(models, (tuple, list, Mapping)):
        if treatment is None:
            raise InputError(
                "One outcome model must have the treatment among its covariates. Name that column "
                "in treatment, or give (control_model, treated_model)."
            )
        return [models, models]
    if isinstance(models, Mapping) or len(models) != 2:
        raise InputError(
            f"outcome_model is a {type(models).__name__} of {len(models)}, but it must be "
            "(control_model, treated_model), or have the keys 'control' and 'treated'."
        )
    return list(models)
