"""Plots and the report. matplotlib is imported only when one is asked for."""

import platform
import tempfile
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from causalband import _call
from causalband._calibration import FilePath, absolute
from causalband._errors import CausalBandWarning, InputError
from causalband._questions import Method

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from causalband._band import CausalBand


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
    fit: "CausalBand",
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
) -> None:
    """Write one self-contained HTML page on a study's own rows, for a reader new to the methods.

    It opens with the average effect and the shares affected. It has each unit's findings, plots,
    what is guaranteed and assumed, warnings, a
    held-out check of coverage, the seed and versions.

    Parameters
    ----------
    fit : CausalBand
    path : path-like
        The page, which is replaced in one step.
    alpha, gamma, method
        As in `predict_effect`; one value each.
    outcome, treatment : str, optional
        What to call them; by default, the names of the series that were fitted on.
    benchmark : bool
        Whether to benchmark gamma, if the propensity was fitted. It takes four fits a covariate.
    notes, cautions : sequence of str
        Your own sentences, for the description of the study and for the warnings.
    """
    from causalband._band import CausalBand

    if not isinstance(fit, CausalBand):
        raise InputError("report takes a fitted CausalBand.")
    state = fit._state()
    query = {"alpha": alpha, "gamma": gamma, "method": method}
    columns, models = state.study.columns, state.models
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        # The page lists them.
        warnings.simplefilter("ignore", CausalBandWarning)
        benchmarked = benchmark and "propensity" not in columns
        figures = _figures(fit, query, fit.benchmark_gamma() if benchmarked else None, Path(folder))
        captions = {
            "path": absolute(path),
            "outcome": outcome or getattr(columns["y"], "name", None) or "the outcome",
            "treatment": treatment or getattr(columns["treated"], "name", None) or "the treatment",
            "covariates": [models.encoding.label(name) for name in models.encoding.names],
            "notes": [*models.describe(), *notes],
            "warnings": [*cautions, *state.doubts],
            "software": f"Python {platform.python_version()}",
            "figures": figures,
        }
        state.with_sets("report", models.name_sets(None) if benchmarked else {}, query | captions)


def _figures(fit: "CausalBand", query: dict[str, Any], benchmarks: Any, folder: Path) -> list[str]:
    from matplotlib.figure import Figure

    wanted = _call.run("report_figures", fit._java()).notes
    gammas = [float(gamma) for gamma in wanted["gamma"]]
    common = {"alpha": query["alpha"], "method": query["method"]}
    results: dict[str, Callable[[], Any]] = {
        "average": lambda: fit.average_effect(gammas),
        "intervals": lambda: fit.predict_effect(**query),
        "sensitivity": lambda: fit.sensitivity_curve(gamma=gammas, **common),
        "gamma_values": lambda: fit.gamma_values(direction="either", **common),
        "overlap": lambda: fit,
        "balance": fit.balance,
    }
    shown = {name: results[name]() for name in wanted["figure"]}
    for name, result in shown.items():
        # Not through pyplot, which would need a display and keep the figure open.
        figure = Figure(figsize=(5.6, 3.5), layout="constrained")
        plot(result, figure.subplots(), benchmarks=benchmarks)
        figure.savefig(folder / f"{name}.png", dpi=180)
    return [str(folder / f"{name}.png") for name in shown]
