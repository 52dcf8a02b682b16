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
    """Draw a result, a calibration or a fit, and return the axes.

    What is drawn depends on `x`:

    * Intervals are sorted, and marked by whether they lie above or below zero. An arrow marks an
      unbounded end.
    * Intervals at several correlations are drawn as their median width.
    * Gamma values are drawn as the share of units whose value exceeds each gamma.
    * A sensitivity curve, an average effect and a share affected are drawn against gamma.
    * A balance table is drawn as each covariate's difference before and after weighting.
    * A calibration or a fit is drawn as a histogram of the propensity in each arm.

    If there are very many units, evenly spaced ones are drawn, and the plot says so.

    Parameters
    ----------
    x : table, Calibration, CausalBand or ModelFit
        What to draw.
    ax : matplotlib.axes.Axes, optional
        Where to draw; a new figure by default.
    benchmarks : table, optional
        The result of `benchmark_gamma`. The three strongest covariates are then marked on the gamma
        axis.
    covariate : array-like, optional
        For gamma values, a variable with one value for each unit, to draw them against.
    unit : int, optional
        For intervals at several values of gamma or of the correlation, the position of one unit
        whose interval is to be drawn at each value.
    members : table, optional
        For the interval of one whole cluster, its members' intervals, which are drawn beside it.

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
    """Write one self-contained HTML page about a study's own rows.

    The page is written for a reader who is new to the methods. It opens with the average effect and
    the shares of people affected. It then gives the findings for single units with plots, what is
    guaranteed and assumed, any warnings, a check of coverage on held-out rows, and the seed and
    software versions.

    Parameters
    ----------
    fit : CausalBand, ModelFit or Calibration
        What to report on. A calibration needs `units` too.
    path : path-like
        The HTML file to write. An existing file is replaced only once the new one is complete.
    alpha, gamma, method
        As in `predict_effect`, but with a single value for each.
    outcome, treatment : str, optional
        What the report calls the outcome and the treatment. By default it uses the names of the
        series that were fitted on.
    benchmark : bool
        Whether to compare gamma with the strength of the measured covariates, as `benchmark_gamma`
        does. This applies only if `CausalBand` fitted the propensity, and it fits four more models
        for each covariate.
    notes, cautions : sequence of str
        Sentences of your own. `notes` are added to the description of the study, and `cautions` to
        the warnings.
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
