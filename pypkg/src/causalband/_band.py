"""The workflow from raw data, as a scikit-learn estimator."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any, Literal, NoReturn

import numpy as np
import pandas as pd
import pyarrow as pa
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError

from causalband import _call, _leaks, _results, _roles
from causalband._columns import as_arrow, recycle, shared_index
from causalband._errors import InputError
from causalband._fitted import Fitted
from causalband._host import Host
from causalband._models import FittedModel, Models
from causalband._population import PopulationQuestions
from causalband._questions import Questions
from causalband._tables import Source, kind_of

_UNIT_COLUMNS = ("y", "treated", "propensity", "cluster", "group", "id", "shift", "weights")


class CausalBand(Questions, PopulationQuestions, BaseEstimator):  # type: ignore[misc]
    """Intervals for treatment effects from raw data, as a scikit-learn estimator.

    `fit` fits models of the outcome and of the treatment, and calibrates them by measuring their
    errors on rows that they were not fitted on. By default, three quarters of each arm are used to
    fit the models and the remaining quarter to calibrate them.

    After that, ask `predict_effect`, `gamma_values` and the other questions that a `Calibration`
    answers. Pass new units' covariates, with `y=` and `treated=` if their outcome is observed, or
    pass nothing to get results for the study's own rows. `average_effect` and `share_affected`
    describe the whole population.

    Parameters
    ----------
    outcome_model : estimator or list, optional
        The model of the outcome. It can be any scikit-learn regressor or pipeline or, for a 0/1
        outcome, a classifier. It is cloned, and its quantile levels are set for you. The default is
        a quantile forest. A list is an ensemble, whose members are weighted by how well they
        predict held-out parts of the training rows. None in the list stands for the default.
    propensity_model : estimator or list, optional
        The model of the probability of treatment. It can be a classifier or a pipeline, or a list
        of them for an ensemble. The default is an ensemble of a random forest and two ridge
        logistic models, one of which also has the covariates' squares.
    score : {"quantile", "mean"}
        What the outcome model predicts. With "quantile" it predicts a low and a high quantile, so
        that intervals are wider for people whose outcomes vary more. With "mean" it predicts the
        mean. For a 0/1 outcome it always predicts the probability of 1.
    alpha : float
        The default probability that an interval may miss, so that 0.1 gives 90% intervals. The
        quantile models are fitted to suit it, but later calls are valid at any other `alpha` too.
    resampling : {"split", "out-of-bag", "cv+", "jackknife+"}
        How the rows are shared between fitting and calibrating. "split" has the exact guarantee,
        but by default calibrates on only a quarter of the rows. The others calibrate on every row,
        which helps in a small study. "out-of-bag" needs a forest, and predicts each row by the
        trees that left it out. "cv+" fits a model without each fold. Both cover about `1 - alpha`
        in simulations, but have no proof. "jackknife+" fits a model without each row or cluster,
        and is proven to cover at least `1 - 2 * alpha`.
    new_units : {"bonferroni", "nested", "nested-inexact"}
        How an effect is bounded for a unit with neither outcome observed. "bonferroni" bounds each
        of the two outcomes at half of `alpha`. "nested" first finds effect intervals for half of
        the study, and then fits and calibrates models of their ends; it needs thousands of rows, or
        CV+. "nested-inexact" leaves out that last calibration, so its intervals are shorter but
        have no guarantee.
    level : {"unit", "cluster"}
        Whether results are about single rows ("unit") or about whole clusters ("cluster").
    random_state : int, optional
        Fixes the split, and seeds the models that have no seed of their own. The same seed gives
        the same split in R and Java.
    folds : int
        The number of folds for CV+.
    train_share : float
        The share of each arm's rows that a split uses to fit the models.
    calibration_size : int, optional
        The number of each arm's rows that a split calibrates on, in place of `train_share`. If
        there are clusters, it is the number of clusters.
    nested_share : float
        The share of `alpha` that "nested" spends on its first stage, the intervals for half of the
        study.
    aggregate : {"mean", "total"}
        For results about whole clusters, whether a cluster's outcome is the "mean" or the "total"
        of its members' outcomes.
    cluster_model : {"summaries", "members"}
        How a whole cluster's outcome is predicted. "summaries" uses its size and the means of its
        members' covariates. "members" predicts each member's outcome and pools the predictions.
    outcome_type : {"continuous", "binary"}, optional
        Whether the outcome is "continuous" or "binary". By default, an outcome with only the values
        0 and 1 is binary, and its intervals are cut down to those values.
    clip_propensity : float, optional
        A limit such as 0.01. Propensities that are closer than this to 0 or 1 are moved to that
        distance. This can make unbounded intervals finite, but the results then have no guarantee.
        By default nothing is clipped.
    outcome_range : pair of float, optional
        The smallest and the largest value that the outcome can possibly take, such as
        `(0, math.inf)`. Intervals are cut to this range, which loses no coverage. An observed
        outcome outside it is an error.
    train_by_group : bool
        Whether each `group` gets outcome models of its own, fitted on its rows alone. This helps
        when the groups are large and their outcomes follow different patterns.
    n_jobs : int, optional
        The number of threads that the default forests use. By default they use all cores. Results
        do not depend on it. Your own estimators keep their own setting.

    Attributes
    ----------
    models_ : dict
        The models fitted so far, by role and fold, each with `estimators` and `quantiles`.
    covariates_ : pandas.DataFrame
        How each `covariate` was read: its `kind`, the number of its `levels` and of its `missing`
        values, and its first `labels`. Printing the fit says the same.
    split_ : pandas.Series
        For each study row, "train" or "calibration"; "both" out of bag; or the number of its fold.
    ensemble_weights_ : pandas.DataFrame
        For each `model` that is an ensemble, each `learner`'s place in its list and its `weight`.
    seed_ : int
        The seed in use.

    Examples
    --------
    >>> import causalband as cb
    >>> data = cb.load_nhefs()
    >>> X = data.drop(columns=["id", "quit", "weight_change"])
    >>> band = cb.CausalBand(random_state=1).fit(X, data.weight_change, treated=data.quit)
    >>> band.predict_effect(X.head(3).assign(age=60)).status.tolist()
    ['ok', 'ok', 'ok']
    """

    __module__ = "causalband"
    # For a fit that 0.1.0 pickled, which has no such attribute.
    outcome_range: tuple[float, float] | None = None
    train_by_group: bool = False
    n_jobs: int | None = None

    def __init__(
        self,
        outcome_model: Any = None,
        propensity_model: Any = None,
        score: Literal["quantile", "mean"] = "quantile",
        alpha: float = 0.1,
        resampling: Literal["split", "out-of-bag", "cv+", "jackknife+"] = "split",
        new_units: Literal["bonferroni", "nested", "nested-inexact"] = "bonferroni",
        level: Literal["unit", "cluster"] = "unit",
        random_state: int | np.random.RandomState | np.random.Generator | None = None,
        *,
        folds: int = 10,
        train_share: float = 0.75,
        calibration_size: int | None = None,
        nested_share: float = 0.5,
        aggregate: Literal["mean", "total"] = "mean",
        cluster_model: Literal["summaries", "members"] = "summaries",
        outcome_type: Literal["continuous", "binary"] | None = None,
        clip_propensity: float | None = None,
        outcome_range: tuple[float, float] | None = None,
        train_by_group: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.outcome_model = outcome_model
        self.propensity_model = propensity_model
        self.score = score
        self.alpha = alpha
        self.resampling = resampling
        self.new_units = new_units
        self.level = level
        self.random_state = random_state
        self.folds = folds
        self.train_share = train_share
        self.calibration_size = calibration_size
        self.nested_share = nested_share
        self.aggregate = aggregate
        self.cluster_model = cluster_model
        self.outcome_type = outcome_type
        self.clip_propensity = clip_propensity
        self.outcome_range = outcome_range
        self.train_by_group = train_by_group
        self.n_jobs = n_jobs

    def fit(
        self,
        X: Any,
        y: Any,
        treated: Any = None,
        propensity: Any = None,
        cluster: Any = None,
        group: Any = None,
        *,
        id: Any = None,
        shift: Any = None,
        target: Any = None,
        split: Any = None,
        treated_level: Any = None,
        weights: Any = None,
    ) -> "CausalBand":
        """Split the study, fit the models and calibrate them.

        Parameters
        ----------
        X : table, array or sparse matrix
            The covariates, which must have been measured before the treatment. Values may be
            missing. Text columns are turned into indicators, except for pipelines, which get the
            table as it is, and for learners whose settings name those columns as categorical.
        y, treated : array-like
            The outcome, and the treatment as 0 and 1 or as logical values.
        propensity : array-like or float, optional
            The probability of being treated, given the covariates, if you know it. In a trial it
            can be a single number. If you leave it out, `propensity_model` estimates it.
        cluster, group, id, shift : array-like, optional
            As in `prediction_frame`.
        target : table or array, optional
            The covariates of a sample from another population. The guarantee for new units is then
            over that population. This is an alternative to `shift`, which is then estimated by the
            propensity learner.
        split : array-like, optional
            A split of your own. Give "train" or "calibration" for each row or, for CV+, each row's
            fold.
        treated_level : optional
            The value of `treated` that marks the treated arm. It is needed if the treatment is not
            coded as 0 and 1 or as logical values.
        weights : array-like, optional
            Survey weights, which say how many people of a population each row stands for. The
            guarantee is then an average over that population, for the study's own rows too. New
            units that are given no weights get the study's largest, which is cautious.
        """
        self.__dict__.pop("_fitted", None)
        learners = _roles.learners("outcome", self.outcome_model)
        if propensity is None or target is not None:
            learners |= _roles.learners("propensity", self.propensity_model)
        if self.n_jobs is not None and (not isinstance(self.n_jobs, Integral) or self.n_jobs == 0):
            raise InputError(
                f"n_jobs is {self.n_jobs!r}, but it must be a number of threads, or -1."
            )
        models = Models(X, target, learners)
        models.n_jobs, models.is_out_of_bag = self.n_jobs, self.resampling == "out-of-bag"
        known = (y, treated, propensity, cluster, group, id, shift, weights)
        if name := next((column for column in (*known, split) if isinstance(column, str)), None):
            raise InputError(f"fit takes columns and not their names. Pass data['{name}'].")
        study = _units(X, models.rows, dict(zip(_UNIT_COLUMNS, known, strict=True), split=split))
        own = {name: _own(name, column) for name, column in study.columns.items()}
        settings = self.get_params(deep=False)
        del settings["outcome_model"], settings["propensity_model"], settings["n_jobs"]
        settings |= {
            "seed": _seed(settings.pop("random_state")),
            **_roles.settings(learners, self.resampling),
            "benchmark_learner": _roles.BENCHMARKED if self.propensity_model is None else None,
            "treated_level": treated_level,
            "target_rows": len(models.x) - models.rows,
        }
        if target is not None and settings["target_rows"] == 0:
            raise InputError("target has no rows. Give a sample from the target population.")
        if self.score == "quantile":
            _roles.warn_of_searched_levels(learners)
        covariates, doubts = models.read(own.get("y"), own.get("treated"))
        fitted = Fitted(
            replace(study, columns=own), models, settings, doubts=doubts, covariates=covariates
        )
        fitted.with_covariates("check_propensity")
        self._fitted = fitted
        return self

    def __sklearn_is_fitted__(self) -> bool:
        return "_fitted" in vars(self)

    def _state(self) -> Fitted:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(
                "This CausalBand is not fitted. Call fit(X, y, treated=...) first."
            )
        return self._fitted

    @property
    def models_(self) -> dict[str, FittedModel]:
        return dict(self._state().models.fitted)

    @property
    def covariates_(self) -> pd.DataFrame:
        covariates = self._state().covariates
        if covariates is None:
            raise AttributeError("Release 0.1.0 saved this fit, and kept no covariates_.")
        return covariates.copy()

    def __str__(self) -> str:
        described = self._fitted.description if self.__sklearn_is_fitted__() else ()
        return "\n".join([repr(self), *(textwrap.fill(line, 100) for line in described)])

    @property
    def seed_(self) -> int:
        return int(self._state().settings["seed"])

    @property
    def split_(self) -> "pd.Series[Any]":
        state = self._state()
        split = _call.run("split", state.plan()).tables["result"]["split"]
        return pd.Series(split, index=state.study.index, name="split")

    @property
    def ensemble_weights_(self) -> pd.DataFrame:
        state = self._state()
        with Host(state.models) as host:
            reply = _call.run("ensemble_weights", state.plan(), host=host)
        return pd.DataFrame(reply.tables["result"])

    def _java(self) -> Any:
        return self._state().plan()

    def _by_row(self) -> bool:
        return self._state().by_row

    def _ask(self, operation: str, units: Any, **arguments: Any) -> Any:
        state = self._state()
        known = {name: arguments.pop(name, None) for name in _UNIT_COLUMNS}
        x, tables = None, {}
        if units is not None:
            x = state.models.match(units, "the units")
            _leaks.warn_of_own_rows(state.row_keys, state.models.encoding.keys(x))
            tables["units"] = _units(units, len(x), known)
        elif given := [name for name, column in known.items() if column is not None]:
            raise InputError(
                f"'{given[0]}' was given without the units' covariates. Pass them first."
            )
        with Host(state.models, x) as host:
            reply = _call.run(operation, state.plan(), arguments, tables, host)
        return _results.build(reply, tables.get("units", state.study))

    def save(self, path: Any) -> NoReturn:
        """Raise an error: a calibration's file cannot hold models. Use pickle or joblib."""
        raise InputError(
            "A fit holds models, which this file cannot. Save it with pickle or joblib."
        )

    def predict(self, X: Any, **options: Any) -> Any:
        """`predict_effect`, under the name that a pipeline calls."""
        return self.predict_effect(X, **options)

    def balance(self) -> Any:
        """The arms' differences before and after weighting; see `causalband.balance`."""
        return _results.build(self._state().with_covariates("balance"))

    def row_weights(self) -> Any:
        """Each study row's cross-fitted propensity and weights; see `causalband.row_weights`."""
        state = self._state()
        with Host(state.models) as host:
            weights = _results.build(_call.run("row_weights", state.plan(), host=host))
        if state.study.index is not None:
            weights.index = state.study.index
        return weights

    def benchmark_gamma(self, covariates: Sequence[Any] | Mapping[str, Any] | None = None) -> Any:
        """Compare gamma with the strength of the measured covariates.

        Refits the propensity without each covariate in turn, and reports the factor by which that
        changes people's odds of treatment, on rows that the models were not fitted on. This is the
        `gamma` that you would have needed if the covariate had been hidden. It gives you a scale
        for judging `gamma`. It is not a limit, since something hidden may be stronger than anything
        measured.

        Parameters
        ----------
        covariates : list or dict, optional
            The covariates to leave out one at a time, or a dict of named sets to leave out
            together. By default each covariate is left out in turn. A text column counts as one
            covariate.

        Returns
        -------
        pandas.DataFrame
            A table with a row for each `covariate` or set. The factor differs from person to
            person, so the columns give its quantiles over the study: `q25`, `median`, `q75`, `q90`,
            `q95` and `max`.
        """
        state = self._state()
        return _results.build(
            state.with_sets("benchmark_gamma", state.models.name_sets(covariates), {})
        )


def _units(x: Any, rows: int, known: dict[str, Any]) -> Source:
    given = {name: column for name, column in known.items() if column is not None}
    return Source(recycle(given, rows), rows, kind_of(x), shared_index({"X": x, **given}))


def _own(name: str, column: Any) -> Any:
    """A copy that later changes to the user's array cannot reach."""
    return (
        column.copy()
        if isinstance(column, pd.Series)
        else pa.concat_arrays([as_arrow(name, column)])
    )


def _seed(random_state: Any) -> Any:
    if isinstance(random_state, (np.random.RandomState, np.random.Generator)):
        return int(random_state.random() * 2**31)
    return random_state
