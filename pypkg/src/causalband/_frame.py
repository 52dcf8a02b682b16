"""Builds prediction frames from what models return."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from causalband import _call
from causalband._columns import as_arrow, is_scalar, recycle, shared_index
from causalband._errors import InputError
from causalband._tables import Source

# What statsmodels' summary_frame() calls a prediction interval or, failing that, the mean.
_INTERVAL_COLUMNS = (("obs_ci_lower", "obs_ci_upper"), ("mean",), ("predicted",))


def prediction_frame(
    y: Any = None,
    treated: Any = None,
    propensity: Any = None,
    pred0: Any = None,
    pred1: Any = None,
    *,
    scale0: Any = None,
    scale1: Any = None,
    shift: Any = None,
    group: Any = None,
    cluster: Any = None,
    id: Any = None,
    fold: Any = None,
    treated_level: Any = None,
    pred_mean: Any = None,
    pred_effect: Any = None,
) -> pd.DataFrame:
    """Gather outcomes, treatments and predictions into a table.

    Make one of the calibration rows for `conformalize`, and one of the new units for the
    calibration's methods. A single value is repeated for every row. All other arguments must have
    one value for each row, in the same order, since nothing is aligned by its index.

    Parameters
    ----------
    y, treated : array-like, optional
        The observed outcome and treatment. Leave both out for units whose outcome has not been
        observed.
    propensity : array-like or float
        Each row's probability of being treated, given its covariates. It is the probability of
        treatment for the controls too. In a trial it can be a single number.
    pred0, pred1 : array-like, optional
        The predicted outcome under control and under treatment. Each is a vector of means, or two
        columns (or a tuple of two vectors) that hold a low and a high quantile. For a 0/1 outcome,
        give the probability of 1. For new units under CV+, give a dict with the predictions of each
        fold's model.
    scale0, scale1 : array-like, optional
        Optional positive numbers that say how noisy each row's outcome is under control and under
        treatment, such as predicted standard deviations. Errors are divided by them, so noisier
        units get wider intervals.
    shift : array-like, optional
        Optional weights that carry the guarantee over to another population. Each is the density of
        the row's covariates in that target population, divided by their density in the study.
    group : array-like, optional
        Optional labels of subgroups. Each subgroup is calibrated by itself, so the guarantee holds
        within each one.
    cluster : array-like, optional
        Optional labels of the clusters, such as clinics, to which treatment was assigned as a
        whole. Clusters, and not rows, are then taken to be independent.
    id : array-like, optional
        Optional identifiers, which are copied into results. They also catch a mistake: asking about
        a unit that is among the calibration rows is an error.
    fold : array-like, optional
        For CV+ or jackknife+, the fold in which each calibration row was held out.
    treated_level : optional
        The value of `treated` that marks the treated arm. It is needed if the treatment is not
        coded as 0 and 1 or as logical values. `treated` is then stored as logical values.
    pred_mean, pred_effect : array-like, optional
        An alternative to `pred0` and `pred1`, for causal forests, R-learners and double machine
        learning. `pred_mean` is the outcome predicted from the covariates without the treatment,
        and `pred_effect` is the predicted effect. With the propensity e, `mu0` is then
        `pred_mean - e * pred_effect` and `mu1` is `pred_mean + (1 - e) * pred_effect`.

    Examples
    --------
    >>> import causalband as cb
    >>> cb.prediction_frame([3.5, 1.0], [1, 0], 0.5, pred0=[[0, 2], [0, 3]], pred1=[3.0, 2.5])
         y  treated  propensity  lo0  hi0  mu1
    0  3.5        1         0.5    0    2  3.0
    1  1.0        0         0.5    0    3  2.5
    """
    if (pred_mean is None) != (pred_effect is None):
        raise InputError("pred_mean and pred_effect go together. Give both, or pred0 and pred1.")
    refuse_model("propensity", propensity)
    refuse_model("pred_mean", pred_mean)
    refuse_model("pred_effect", pred_effect)
    given = {
        "y": y,
        "treated": treated,
        "propensity": propensity,
        **_predictions("pred0", pred0),
        **_predictions("pred1", pred1),
        "scale0": scale0,
        "scale1": scale1,
        "shift": shift,
        "group": group,
        "cluster": cluster,
        "id": id,
        "fold": fold,
        "pred_mean": pred_mean,
        "pred_effect": pred_effect,
    }
    given = {name: column for name, column in given.items() if column is not None}
    index = shared_index(given)
    given = recycle(given)
    if treated_level is not None and treated is not None:
        table = {"frame": Source({"treated": given["treated"]})}
        reply = _call.run("treatment", None, {"treated_level": treated_level}, table)
        given["treated"] = pd.array(reply.tables["result"]["treated"], dtype="boolean")
    columns = {
        name: pd.Series(column).array
        if isinstance(column, (pd.Series, ExtensionArray))
        else as_arrow(name, column).to_pandas().array
        for name, column in given.items()
    }
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"'{name}' {len(column)}" for name, column in columns.items())
        raise InputError(
            f"The columns differ in length: {lengths}. Give one value for each row, or a scalar."
        )
    if pred_mean is not None:
        columns |= arm_means(columns)
        del columns["pred_mean"], columns["pred_effect"]
    return pd.DataFrame(columns, index=index, copy=True)


def arm_means(columns: dict[str, Any]) -> dict[str, Any]:
    """Each arm's mean, from `propensity`, `pred_mean` and `pred_effect`."""
    return _call.run("arm_means", tables={"frame": Source(columns)}).tables["result"]


def refuse_model(name: str, given: Any) -> None:
    """Refuse a model where its predictions are wanted."""
    if any(callable(getattr(type(given), method, None)) for method in ("predict", "effect")):
        raise InputError(
            f"{name} is a model ({type(given).__name__}), but predictions are needed here. To "
            "start from fitted models, use from_models()."
        )


def _predictions(name: str, predicted: Any, suffix: str = "") -> dict[str, Any]:
    refuse_model(name, predicted)
    if isinstance(predicted, Mapping):
        return {
            column: values
            for fold, of_fold in predicted.items()
            for column, values in _predictions(name, of_fold, f"_fold{fold}").items()
        }
    parts = split_predictions(predicted)
    if len(parts) not in (1, 2):
        raise InputError(
            f"{name} has {len(parts)} columns, but it must have one (a mean) or two (a low and a "
            "high quantile). Keep the two that the interval is to start from."
        )
    stems = ["mu"] if len(parts) == 1 else ["lo", "hi"]
    return {f"{stem}{name[-1]}{suffix}": part for stem, part in zip(stems, parts, strict=True)}


def split_predictions(predicted: Any) -> list[Any]:
    """The columns of what a model returned."""
    if isinstance(predicted, pd.DataFrame):
        for ends in _INTERVAL_COLUMNS:
            if predicted.shape[1] > 2 and set(ends) <= set(predicted.columns):
                return [predicted[end] for end in ends]
        return [column for _, column in predicted.items()]
    if isinstance(predicted, tuple) and predicted and not is_scalar(predicted[0]):
        return list(predicted)
    if predicted is not None and np.ndim(predicted) == 2:
        return list(np.asanyarray(predicted).T)
    return [predicted]
