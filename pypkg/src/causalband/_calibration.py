"""The calls that start from predictions."""

import os
from collections.abc import Iterable, Iterator
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from causalband import _call, _results, _stream
from causalband._columns import recycle, shared_index
from causalband._frame import refuse_model
from causalband._questions import Levels, Questions, Side
from causalband._tables import Source, read_table

FilePath = str | os.PathLike[str]


class Calibration(Questions):
    """The errors of your models on held-out rows, from which intervals for new units are made.

    `conformalize` and `load_calibration` make one. Pass a table from `prediction_frame` to
    `predict_effect`, `gamma_values` and the other methods. A calibration keeps its own copy of the
    rows, can be shared between threads, and can be pickled.
    """

    __module__ = "causalband"

    def __init__(self, made: _call.Reply | None, saved: bytes | None = None) -> None:
        self._made = made
        self._saved = saved

    def _reply(self) -> _call.Reply:
        # Restored at first use: a failure while a pool's worker unpickles would hang the pool.
        if self._made is None:
            self._made = _call.run("from_bytes", self._saved, quiet=True)
        return self._made

    def _java(self) -> Any:
        return self._reply().handle

    def _by_row(self) -> bool:
        return self._reply().note("by_row") == "true"

    def __reduce__(self) -> tuple[Any, ...]:
        return Calibration, (None, self._saved or bytes(_call.run("to_bytes", self._java()).handle))

    def _ask(self, operation: str, units: Any, **arguments: Any) -> Any:
        tables = (
            {}
            if units is None
            else {"units": read_table(units, "units", _call.column_names("frame"))}
        )
        reply = _call.run(operation, self._java(), arguments, tables)
        return _results.build(reply, tables["units"])

    def stream(
        self, batches: Iterable[Any], call: str = "predict_effect", **options: Any
    ) -> Iterator[Any]:
        """Answer a call for each table of a stream, such as a pyarrow reader, in constant memory.

        `call` is "predict_effect", "predict_outcome", "gamma_values" or "p_values", and `options`
        are its arguments. Errors count rows from the start of the stream.

        Examples
        --------
        >>> import causalband as cb, pyarrow as pa
        >>> cal = cb.conformalize({"y": range(1, 20), "treated": 1, "propensity": 0.5, "mu1": 0})
        >>> units = pa.table({"propensity": [0.5] * 3, "mu1": [0, 10, 20]}).to_reader(2)
        >>> [part["upper"].to_pylist() for part in cal.stream(units, "predict_outcome")]
        [[18.0, 28.0], [38.0]]
        """
        _stream.require_by_row(self)
        return _stream.stream(self, batches, call, options)

    def save(self, path: FilePath) -> None:
        """Write an Arrow file that `load_calibration` opens in Python, R or Java."""
        _call.run("save", self._java(), {"path": absolute(path)})

    def __repr__(self) -> str:
        table = self.summary().to_string(index=False, float_format="{:.4g}".format)
        return (
            f"<causalband calibration>\n{table}\nNext: predict_effect(units), gamma_values(units)"
        )


def absolute(path: FilePath) -> str:
    # Java keeps the working folder that it started in.
    return os.path.abspath(os.path.expanduser(path))


def conformalize(
    frame: Any,
    level: Literal["unit", "cluster"] = "unit",
    *,
    aggregate: Literal["mean", "total"] = "mean",
    treated_level: Any = None,
    score: Literal["quantile", "mean"] | None = None,
    resampling: Literal["split", "out-of-bag", "cv+", "jackknife+"] = "split",
    outcome_type: Literal["continuous", "binary"] | None = None,
    clip_propensity: float | None = None,
    outcome_range: tuple[float, float] | None = None,
    **unknown: Any,
) -> Calibration:
    """Calibrate on held-out predictions.

    Measures the errors of your models on calibration rows, which are rows that the models were not
    fitted on. Those errors decide how far a new unit's prediction must be widened to give an
    interval with the stated coverage. Use this function if you have only predictions. If you have
    the fitted models, `from_models` makes the predictions for you.

    Parameters
    ----------
    frame : pandas, polars or pyarrow table, or dict
        The calibration rows. They need the outcome `y`, the treatment `treated`, the `propensity`,
        and predictions of the outcome. For the control arm those are a mean `mu0`, or a low and a
        high quantile `lo0` and `hi0`. For the treated arm they are `mu1`, or `lo1` and `hi1`. The
        columns `scale0`, `scale1`, `shift`, `group`, `cluster` and `id` are optional, and others
        are ignored. `prediction_frame` builds such a table and explains its columns.
    level : {"unit", "cluster"}
        Whether results are about single rows ("unit") or about whole clusters ("cluster").
    aggregate : {"mean", "total"}
        For results about whole clusters, whether a cluster's outcome is the "mean" or the "total"
        of its members' outcomes.
    treated_level : optional
        The value of `treated` that marks the treated arm. It is needed if the treatment is not
        coded as 0 and 1 or as logical values.
    score : {"quantile", "mean"}, optional
        If the frame has both kinds of prediction, whether to build intervals around the quantiles
        ("quantile") or around the mean ("mean").
    resampling : {"split", "out-of-bag", "cv+", "jackknife+"}
        How the predictions were made. With "split", the models were fitted on other rows
        altogether. With "out-of-bag", each row was predicted by the trees of a forest that left it
        out. With "cv+" or "jackknife+", each row was predicted by a model fitted without its fold.
        The frame then needs a `fold` column, and new units need a prediction from each fold's
        model.
    outcome_type : {"continuous", "binary"}, optional
        "binary" says that the outcome is 0 or 1, and cuts intervals down to those values. The
        default is "continuous".
    clip_propensity : float, optional
        A limit such as 0.01. Propensities that are closer than this to 0 or 1 are moved to that
        distance. This can make unbounded intervals finite, but the results then have no guarantee.
        By default nothing is clipped.
    outcome_range : pair of float, optional
        The smallest and the largest value that the outcome can possibly take, such as
        `(0, math.inf)`. Intervals are cut to this range, which loses no coverage. An observed
        outcome outside it is an error.

    Raises
    ------
    InputError
        If a value is missing or out of range, or the arms do not overlap.

    Examples
    --------
    >>> import causalband as cb
    >>> frame = {"y": range(40), "treated": [0, 1] * 20, "propensity": 0.5, "mu0": 19, "mu1": 20}
    >>> cb.conformalize(frame).summary().rows.tolist()
    [20, 20]
    """
    options = {
        "level": level,
        "aggregate": aggregate,
        "treated_level": treated_level,
        "score": score,
        "resampling": resampling,
        "outcome_type": outcome_type,
        "clip_propensity": clip_propensity,
        "outcome_range": outcome_range,
    }
    refuse_model("frame", frame)
    tables = {"frame": read_table(frame, "frame", _call.column_names("frame"))}
    return Calibration(_call.run("conformalize", None, options | unknown, tables))


def load_calibration(path: FilePath) -> Calibration:
    """Open a calibration that was saved in Python, R or Java.

    Raises
    ------
    InputError
        If the file is absent, cut short, altered, foreign or of a newer format.
    """
    return Calibration(_call.run("load", None, {"path": absolute(path)}))


def weighted_threshold(
    score: Any, weight: Any, unit_weight: Any, alpha: float = 0.1, weight_upper: Any = None
) -> NDArray[np.float64]:
    """The weighted conformal threshold for each new unit.

    This is the basic step of weighted conformal inference, for those who build a method of their
    own. A score measures how badly a model predicted a calibration row. The threshold is the
    smallest score such that the larger scores and the new unit together have at most a share
    `alpha` of the total weight. It is infinite if no score is large enough.

    `weight` has each score's weight, and `unit_weight` has each new unit's. If the weights are not
    known exactly, give `weight_upper` too. Each score's weight then lies between `weight` and
    `weight_upper`, and `unit_weight` is the upper bound on each unit's weight.

    Examples
    --------
    >>> import causalband as cb
    >>> cb.weighted_threshold([1, 2, 3, 4], weight=1, unit_weight=[1, 2], alpha=0.2).tolist()
    [4.0, inf]
    """
    rows = {"score": score, "weight": weight}
    if weight_upper is not None:
        rows["weight_upper"] = weight_upper
    shared_index(rows)
    tables = {"rows": Source(recycle(rows)), "units": Source(recycle({"unit_weight": unit_weight}))}
    reply = _call.run("weighted_threshold", None, {"alpha": alpha}, tables)
    thresholds: NDArray[np.float64] = reply.tables["result"]["threshold"]
    return thresholds


def conformal_intervals(
    frame: Any, units: Any, alpha: Levels = 0.1, side: Side = "both", *, min_alpha: bool = False
) -> Any:
    """Intervals for an outcome that is itself an interval.

    Use this when each row's outcome is a range of values, and you want an interval that contains
    the whole of a new unit's range. It is Algorithm 2 of Lei and Candès (2021).

    Parameters
    ----------
    frame : table
        Rows that the models were not fitted on. `lower` and `upper` are the ends of the observed
        range, which may be infinite, and `lo` and `hi` are the predictions of those ends. The
        columns `scale`, `shift`, `group`, `cluster` and `id` are optional.
    units : table
        The new units, with the predictions `lo` and `hi`.
    alpha, side, min_alpha
        As in `Calibration.predict_outcome`.

    Examples
    --------
    >>> import causalband as cb
    >>> frame = {"lower": range(9), "upper": range(1, 10), "lo": 0, "hi": 0}
    >>> cb.conformal_intervals(frame, {"lo": [10], "hi": [12]}).values.tolist()
    [[1.0, 21.0, 'ok']]
    """
    tables = {
        "frame": read_table(frame, "frame", _call.column_names("interval")),
        "units": read_table(units, "units", _call.column_names("interval")),
    }
    arguments = {"alpha": alpha, "side": side, "min_alpha": min_alpha}
    return _results.build(
        _call.run("conformal_intervals", None, arguments, tables), tables["units"]
    )
