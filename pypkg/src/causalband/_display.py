"""Plots and the report. matplotlib is imported only when one is asked for."""

import platform
import tempfile
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from causalband import _call
from causalband._calibration import Calibration, FilePath, absolute
from causalband._errors import CausalBandWarning, InputError
from causalband._questions import Method, Questions
from causalband._tables import Source, read_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from causalband._band import CausalBand
    from causalband._from_models import ModelFit


def plot(
    x: Any,
    ax: "Axes | None" = None,
    *,
    benchmarks: Any = None,
    covariate: Any = None,
    unit: int | None = None,
    members: Any = None,
) -> "Axes":
    """Draw a result, or the overlap of a calibration or a fit.

    Intervals are drawn in order and marked by sign, gamma values as the share that exceeds each
    gamma, and a sensitivity curve as its shares. An average effect or a share affected is drawn
    against gamma. Intervals at several correlations are drawn as their median width. An arrow
    marks an unbounded end. Of very many units, evenly spaced ones are drawn, and the plot says so.

    Parameters
    ----------
    x : table, Calibration or CausalBand
    ax : matplotlib.axes.Axes, optional
        Where to draw; a new figure by default.
    benchmarks : table, optional
        From `benchmark_gamma`, to mark the three strongest covariates on the axis of gamma.
    covariate : array-like, optional
        Draws gamma values against it.
    unit : int, optional
        For intervals at several gammas or correlations, the position of the unit to follow.
    members : table, optional
        For one whole cluster's interval, its members' intervals.

    Examples
    --------
    >>> import causalband as cb
    >>> cal = cb.conformalize({"y": range(99), "treated": 0, "propensity": 0.5, "mu0": 50})
    >>> units = {"y": range(0, 200, 10), "treated": 1, "propensity": 0.5, "mu0": 50}
    >>> cb.plot(cal.predict_effect(units)).get_xlabel()
    'Units in order'
    """
    from causalband._plots import draw

    return draw(x, ax, benchmarks, covariate, unit, members)


def report(
    fit: "CausalBand | ModelFit | Calibration",
    path: FilePath,
    alpha: float | None = None,
    gamma: float = 1,
    method: Method = "marginal",
    *,
    outcome: str | None = None,
    treatment: str | None = None,
    benchmark: bool = True,
    notes: Sequence[str] = (),
    cautions: Sequence[str] = (),
    units: Any = None,
) -> None:
    """Write one self-contained HTML page on a study's own rows, for a reader new to the methods.

    It opens with the average effect and the shares affected. It has each unit's findings, plots,
    what is guaranteed and assumed, warnings, a
    held-out check of coverage, the seed and versions.

    Parameters
    ----------
    fit : CausalBand, ModelFit or Calibration
        A calibration needs `units`.
    path : path-like
        The page, which is replaced in one step.
    alpha, gamma, method
        As in `predict_effect`; one value each.
    outcome, treatment : str, optional
        What to call them; by default, the names of the series that were fitted on.
    benchmark : bool
        Whether to benchmark gamma, if a `CausalBand` fitted the propensity. It takes four fits a
        covariate.
    notes, cautions : sequence of str
        Your own sentences, for the description of the study and for the warnings.
    units : table, optional
        For a calibration, the prediction frame to report on.
    """
    if not isinstance(fit, Questions):
        raise InputError(
            "report takes a fitted CausalBand, the result of from_models, or a calibration."
        )
    if (units is None) == isinstance(fit, Calibration):
        raise InputError(
            "A calibration needs units to report on, and a fit reports on its own rows. "
            + ("Pass a prediction frame as units." if units is None else "Leave units out.")
        )
    query = {"alpha": alpha, "gamma": gamma, "method": method}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        # The page lists them.
        warnings.simplefilter("ignore", CausalBandWarning)
        subject = _subject(fit, units, benchmark)
        columns = subject.columns
        captions = {
            "path": absolute(path),
            "outcome": outcome or getattr(columns.get("y"), "name", None) or "the outcome",
            "treatment": treatment
            or getattr(columns.get("treated"), "name", None)
            or "the treatment",
            "covariates": subject.covariates,
            "notes": [*subject.notes, *notes],
            "warnings": [*cautions, *subject.doubts],
            "software": f"Python {platform.python_version()}",
            "figures": _figures(fit, units, query, subject, Path(folder)),
        }
        subject.write(query | captions)


@dataclass(frozen=True)
class _Subject:
    """What the page needs that depends on the kind of fit."""

    write: Callable[[dict[str, Any]], object]
    columns: dict[str, Any] = field(default_factory=dict)
    covariates: Sequence[str] = ()
    notes: Sequence[str] = ()
    doubts: Sequence[str] = ()
    benchmarks: Any = None


def _subject(fit: Any, units: Any, benchmark: bool) -> _Subject:
    def writer(tables: dict[str, Source]) -> Callable[[dict[str, Any]], object]:
        return lambda arguments: _call.run("report", fit._java(), arguments, tables)

    if isinstance(fit, Calibration):
        return _Subject(writer({"units": read_table(units, "units", _call.column_names("frame"))}))
    from causalband._from_models import ModelFit

    if isinstance(fit, ModelFit):
        names = [f"x{name}" if isinstance(name, int) else str(name) for name in fit._covariates()]
        write = writer({"covariates": fit._measured()})
        return _Subject(write, fit._study.columns, names, fit._notes, fit._doubts)
    state = fit._state()
    models = state.models
    benchmarked = benchmark and "propensity" not in state.study.columns
    sets = models.name_sets(None) if benchmarked else {}
    return _Subject(
        lambda arguments: state.with_sets("report", sets, arguments),
        state.study.columns,
        [models.encoding.label(name) for name in models.encoding.names],
        models.describe(),
        state.doubts,
        fit.benchmark_gamma() if benchmarked else None,
    )


def _figures(
    fit: Any, units: Any, query: dict[str, Any], subject: _Subject, folder: Path
) -> list[str]:
    from matplotlib.figure import Figure

    measured = {"covariates": len(subject.covariates) > 0}
    wanted = _call.run("report_figures", fit._java(), measured).notes
    gammas = [float(gamma) for gamma in wanted["gamma"]]
    common = {"alpha": query["alpha"], "method": query["method"]}
    results: dict[str, Callable[[], Any]] = {
        "average": lambda: fit.average_effect(gammas),
        "intervals": lambda: fit.predict_effect(units, **query),
        "sensitivity": lambda: fit.sensitivity_curve(units, gamma=gammas, **common),
        "gamma_values": lambda: fit.gamma_values(units, direction="either", **common),
        "overlap": lambda: fit,
        "balance": lambda: fit.balance(),
    }
    shown = {name: results[name]() for name in wanted["figure"]}
    for name, result in shown.items():
        # Not through pyplot, which would need a display and keep the figure open.
        figure = Figure(figsize=(5.6, 3.5), layout="constrained")
        plot(result, figure.subplots(), benchmarks=subject.benchmarks)
        figure.savefig(folder / f"{name}.png", dpi=180)
    return [str(folder / f"{name}.png") for name in shown]
