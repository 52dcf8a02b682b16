"""Draws results. The R package draws the same set."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter, PercentFormatter
from numpy.typing import NDArray

from causalband import _lettering
from causalband._errors import InputError

# These differ in lightness as well as hue, so they hold up in greyscale and for the colour-blind.
DARK, MID, LIGHT = "#0b3c7a", "#d97a00", "#bdbdbd"
_SIGNS = {"Below zero": MID, "Includes zero": LIGHT, "Above zero": DARK, "Empty": "black"}
_DASHES = ["-", "--", ":", "-."]
_MOST_LINES = 150
_MOST_COVARIATES = 15
_MOST_POINTS = 4000
_LEGEND_LETTERS = 36
_GAMMA = "Hidden confounding Γ"


def draw(
    x: Any, ax: Axes | None, benchmarks: Any, covariate: Any, unit: int | None, members: Any
) -> Axes:
    table = None if hasattr(x, "overlap") else _table(x)
    ax = ax or plt.subplots(figsize=(6, 3.8), layout="constrained")[1]
    if table is None:
        _overlap(ax, x.overlap(), x.summary())
    elif "before" in table:
        _balance(ax, table)
    elif "positive" in table:
        _curve(ax, table)
    elif "gamma_value" in table and ("at_least" in table or "lower" in table):
        _population(ax, table, benchmarks)
    elif "gamma_value" in table and covariate is not None:
        _against(ax, _one_setting(table), covariate)
    elif "gamma_value" in table:
        _survival(ax, _one_setting(table), benchmarks)
    elif members is not None:
        _cluster(ax, _one_setting(table), _one_setting(_table(members)))
    elif "correlation" in table and table.correlation.nunique() > 1:
        _correlations(ax, _one_setting(table.drop(columns="correlation")), table.correlation, unit)
    elif unit is not None or ("gamma" in table and len(table) == table.gamma.nunique() > 1):
        _unit(ax, table, unit or 0)
    else:
        _intervals(ax, _one_setting(table))
    ax.spines[["top", "right"]].set_visible(False)
    _lettering.add_fonts(ax)
    return ax


def _table(x: Any) -> pd.DataFrame:
    table = pd.DataFrame(x.to_pandas() if hasattr(x, "to_pandas") else x)
    if not {"lower", "gamma_value", "positive", "before"} & set(table.columns) or table.empty:
        raise InputError(
            "There is nothing to plot. Pass intervals, gamma values or a sensitivity curve with at "
            "least one row, or a calibration or a fit."
        )
    return table


def _one_setting(table: pd.DataFrame) -> pd.DataFrame:
    if any(table[name].nunique() > 1 for name in {"alpha", "gamma"} & set(table.columns)):
        raise InputError(
            "This plot is for one alpha and one gamma. Keep the rows of one setting, or pass unit "
            "to follow one unit's interval over gamma."
        )
    return table


def _thin(rows: int, most: int) -> NDArray[np.intp]:
    return np.linspace(0, rows - 1, min(rows, most)).round().astype(np.intp)


def _legend(ax: Axes, columns: int = 3, title: str | None = None) -> None:
    ax.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        frameon=False,
        title=title,
        title_fontsize="small",
        alignment="left",
        fontsize="small",
        handlelength=1.8,
        columnspacing=1,
        borderaxespad=0.2,
    )


def _signs(table: pd.DataFrame) -> NDArray[np.intp]:
    return np.select([table.lower > table.upper, table.lower > 0, table.upper < 0], [3, 2, 0], 1)


def _segments(
    ax: Axes, at: NDArray[Any], table: pd.DataFrame, counts: NDArray[Any] | None = None
) -> None:
    """Intervals by sign. An unbounded end runs past every finite one, and ends in an arrow."""
    lower, upper = table.lower.to_numpy(), table.upper.to_numpy()
    finite = np.r_[0, lower[np.isfinite(lower)], upper[np.isfinite(upper)]]
    pad = 0.1 * (np.ptp(finite) or 1)
    bottom, top = finite.min() - pad, finite.max() + pad
    signs = _signs(table)
    width = float(np.clip(160 / len(table), 1.1, 4))
    for sign, (name, colour) in enumerate(_SIGNS.items()):
        rows = signs == sign
        if not (rows.any() if counts is None else counts[sign]):
            continue
        label = name if counts is None else f"{name} ({counts[sign]:,})"
        if name == "Empty":
            ax.plot(at[rows], (lower[rows] + upper[rows]) / 2, "x", color=colour, label=label)
            continue
        ends = lower[rows].clip(bottom), upper[rows].clip(max=top)
        ax.vlines(at[rows], *ends, color=colour, linewidth=width, label=label)
        for end, edge, arrow in ((lower, bottom, "v"), (upper, top, "^")):
            open_at = at[rows & np.isinf(end)]
            ax.plot(
                open_at,
                np.full(len(open_at), edge),
                arrow,
                color=colour,
                markersize=1.5 * width + 2.5,
            )
    ax.axhline(0, color="black", linewidth=0.7)
    ax.set_ylabel("Interval")
    _legend(ax, 3 if (signs < 3).all() else 2)


def _intervals(ax: Axes, table: pd.DataFrame) -> None:
    signs = _signs(table)
    ends = table[["lower", "upper"]]
    centre = ends.where(np.isfinite(ends)).mean(axis=1).fillna(np.inf)
    order = np.lexsort((centre, signs))
    shown = _thin(len(table), _MOST_LINES)
    _segments(ax, shown + 1, table.iloc[order[shown]], np.bincount(signs, minlength=4))
    thinned = (
        f" ({len(shown)} of {len(table):,} drawn, evenly spaced)" if len(shown) < len(table) else ""
    )
    ax.set_xlabel(f"{'Clusters' if 'cluster' in table else 'Units'} in order{thinned}")
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.xaxis.set_major_formatter("{x:,.0f}")


def _cluster(ax: Axes, whole: pd.DataFrame, members: pd.DataFrame) -> None:
    if len(whole) != 1:
        raise InputError(f"With members, pass the one row of their cluster, not {len(whole)} rows.")
    shown = members.sort_values(["lower", "upper"]).iloc[_thin(len(members), _MOST_LINES)]
    gap = max(1.0, len(shown) / 6)
    _segments(ax, np.r_[-gap, np.arange(1, len(shown) + 1)], pd.concat([whole, shown]))
    ax.axvline((1 - gap) / 2, color=LIGHT, linewidth=0.7, linestyle=":")
    ax.set_xlim(-2 * gap, len(shown) + gap / 2)
    drawn = f", {len(shown)} drawn" if len(shown) < len(members) else ""
    ax.set_xticks(
        [-gap, (len(shown) + 1) / 2], ["Whole cluster", f"Members ({len(members):,}{drawn})"]
    )


def _unit(ax: Axes, table: pd.DataFrame, unit: int) -> None:
    if "gamma" not in table or table.alpha.nunique() > 1:
        raise InputError("To follow a unit, ask for intervals at one alpha and several gammas.")
    _follow(ax, table, table.gamma, unit)
    ax.set_xlabel(_GAMMA)


def _correlations(
    ax: Axes, table: pd.DataFrame, correlation: "pd.Series[float]", unit: int | None
) -> None:
    if unit is not None or len(table) == correlation.nunique():
        _follow(ax, table, correlation, unit or 0)
    else:
        widths = (table.upper - table.lower).groupby(correlation.to_numpy()).median()
        if np.isinf(widths).all():
            raise InputError("Most intervals have no width to draw. Pass unit to follow one.")
        ax.plot(widths.index, widths, "o-", color=DARK, clip_on=False)
        ax.set(ylabel="Median width of the intervals", ylim=(0, None))
    ax.set_xlabel("Assumed correlation ρ of the errors")  # noqa: RUF001


def _follow(ax: Axes, table: pd.DataFrame, across: "pd.Series[float]", unit: int) -> None:
    units = len(table) // across.nunique()
    if not 0 <= unit < units:
        raise InputError(f"unit is {unit}, but it must be a position from 0 to {units - 1}.")
    _segments(ax, across.to_numpy()[unit::units], table.iloc[unit::units])


def _gamma_limit(values: NDArray[np.float64]) -> float:
    return float(max(2, 1.1 * values[np.isfinite(values)].max(initial=1)))


def _log_ticks(axis: Any, most: float) -> None:
    steps = (
        [1, 1.25, 1.5, 2, 3, 4]
        if most < 5
        else [1, 2, 3, 5, 10, 20, 50]
        if most < 100
        else 10.0 ** np.arange(16)
    )
    axis.set_ticks([step for step in steps if step <= most])
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def _strongest(benchmarks: Any) -> pd.DataFrame:
    marks = pd.DataFrame({"covariate": [], "q90": []} if benchmarks is None else benchmarks)
    finite: pd.DataFrame = marks[np.isfinite(marks.q90)]
    return finite.nlargest(3, "q90")


def _mark(ax: Axes, marks: pd.DataFrame) -> None:
    for (name, at), dashes in zip(
        marks[["covariate", "q90"]].to_numpy(), _DASHES[1:], strict=False
    ):
        # A leading underscore would hide the label.
        label = " " + _lettering.legible(name)
        ax.axvline(at, color=MID, linestyle=dashes, linewidth=1.3, label=label)
    if len(marks):
        in_a_row = _lettering.width("".join(map(str, marks.covariate))) <= _LEGEND_LETTERS
        _legend(ax, 3 if in_a_row else 1, "Strongest covariates, if hidden (90th percentile)")


def _population(ax: Axes, table: pd.DataFrame, benchmarks: Any) -> None:
    """An average effect or a share: against gamma, or by group if there is one gamma."""
    share = "at_least" in table
    table = table.rename(columns={"at_least": "lower", "at_most": "upper"})
    table = table.assign(group=table.get("group", "All")).sort_values("gamma", kind="stable")
    table = table[np.isfinite(table.lower) & np.isfinite(table.upper)]
    if table.empty:
        ax.text(0.5, 0.5, "Every interval is unbounded.", ha="center", transform=ax.transAxes)
        return
    groups = [
        (_lettering.legible(name), rows) for name, rows in table.groupby("group", observed=True)
    ]
    if table.gamma.nunique() == 1:
        rows = pd.concat([rows for _, rows in groups])
        ax.vlines(range(len(rows)), rows.lower, rows.upper, color=DARK, linewidth=2.5)
        if not share:
            ax.plot(range(len(rows)), rows.estimate, "o", color=DARK)
        ax.set_xticks(range(len(rows)), [name for name, _ in groups])
        ax.set(xlim=(-0.5, len(rows) - 0.5), xlabel=f"At Γ = {rows.gamma.iloc[0]:g}")
    else:
        for place, (name, rows) in enumerate(groups):
            colour, dashes = (DARK, MID, "#8c8c8c")[place % 3], _DASHES[place % len(_DASHES)]
            ax.fill_between(rows.gamma, rows.lower, rows.upper, color=colour, alpha=0.12, lw=0)
            lines = ax.plot(rows.gamma, rows[["lower", "upper"]], color=colour, linestyle=dashes)
            lines[0].set_label(f" {name}" if len(groups) > 1 else "")
            if not share:
                ax.plot(1, rows.estimate.iloc[0], "o", color=colour)
        marks = _strongest(benchmarks)
        _mark(ax, marks)
        if len(groups) > 1:
            _legend(ax, title="Groups, and the strongest covariates" if len(marks) else None)
        ax.set(xscale="log", xlabel=_GAMMA)
        _log_ticks(ax.xaxis, ax.get_xlim()[1])
    ax.axhline(0, color="black", linewidth=0.7)
    ax.set_ylabel("Bounds on the share affected" if share else "Average effect")
    if share:
        ax.yaxis.set_major_formatter(PercentFormatter(1))


def _survival(ax: Axes, table: pd.DataFrame, benchmarks: Any) -> None:
    values = np.sort(table.gamma_value[table.significant].to_numpy())
    marks = _strongest(benchmarks)
    most = _gamma_limit(np.r_[values, marks.q90])
    grid = np.geomspace(1, most, 500)
    ax.step(
        grid,
        (len(values) - np.searchsorted(values, grid)) / len(table),
        where="post",
        color=DARK,
        linewidth=2,
    )
    _mark(ax, marks)
    ax.set(xscale="log", xlim=(1, most), xlabel=_GAMMA, ylabel="Share with a Γ-value above Γ")
    ax.set_ylim(0, max(0.01, 1.08 * len(values) / len(table)))
    _log_ticks(ax.xaxis, most)
    ax.yaxis.set_major_formatter(PercentFormatter(1))


def _against(ax: Axes, table: pd.DataFrame, covariate: Any) -> None:
    if len(covariate) != len(table):
        raise InputError(
            f"covariate has {len(covariate)} values, but there are {len(table)} units."
        )
    column = pd.Series(np.asarray(covariate))
    shown = _thin(len(table), _MOST_POINTS)
    at = column.to_numpy()
    if not pd.api.types.is_numeric_dtype(column):
        codes, levels = pd.factorize(column.astype(str).fillna("missing"), sort=True)
        at = codes + 0.5 * (np.arange(len(codes)) * 0.618034 % 1 - 0.5)
        ax.set_xticks(range(len(levels)), [_lettering.legible(level) for level in levels])
    at, values, found = (
        at[shown],
        table.gamma_value.to_numpy()[shown],
        table.significant.to_numpy()[shown],
    )
    most = _gamma_limit(values)
    size = float(np.clip(16_000 / len(shown), 7, 28))
    for rows, name, colour, marker in (
        (~found, "Not significant", LIGHT, "x"),
        (found & np.isfinite(values), "Significant", DARK, "o"),
        (np.isinf(values), "Infinite", MID, "^"),
    ):
        if rows.any():
            ax.scatter(
                at[rows],
                values[rows].clip(max=most),
                size,
                colour,
                marker=marker,
                label=name,
                alpha=0.7,
                linewidths=0.7,
            )
    name = _lettering.legible(getattr(covariate, "name", None) or "Covariate")
    notes = [f"{len(shown):,} of {len(table):,} drawn"] * (len(shown) < len(table))
    notes += [f"{column.isna().sum():,} missing"] * bool(column.isna().any())
    ax.set(yscale="log", ylim=(0.95, 1.05 * most), ylabel="Γ-value")
    ax.set_xlabel(f"{name} ({'; '.join(notes)})" if notes else name)
    _log_ticks(ax.yaxis, most)
    _legend(ax)


def _curve(ax: Axes, table: pd.DataFrame) -> None:
    across, within = ("gamma", "alpha") if table.gamma.nunique() > 1 else ("alpha", "gamma")
    kinds = [("positive", "Above zero", DARK, "^"), ("negative", "Below zero", MID, "v")]
    kinds += [("unbounded", "Unbounded", "#8c8c8c", "o")] * bool(table.unbounded.any())
    settings = table.sort_values(across).groupby(within)
    for place, (value, rows) in enumerate(settings):
        dashes = _DASHES[place % len(_DASHES)]
        for column, name, colour, marker in kinds:
            label = name if place == 0 else None
            ax.plot(
                rows[across],
                rows[column],
                color=colour,
                marker=marker,
                linestyle=dashes,
                markersize=5,
                label=label,
                clip_on=False,
            )
        if len(settings) > 1:
            ax.plot([], [], color="black", linestyle=dashes, label=f"α = {value}")
    ax.set(xlabel=_GAMMA if across == "gamma" else "Miscoverage α", ylabel="Share of intervals")
    ax.set_ylim(0, max(0.01, ax.get_ylim()[1]))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    _legend(ax)


def _overlap(ax: Axes, bins: pd.DataFrame, summary: pd.DataFrame) -> None:
    draws = "clusters" if "clusters" in summary else "rows"
    for arm, sign, colour in (("treated", 1, DARK), ("control", -1, MID)):
        own, sizes = bins[bins.arm == arm], summary[summary.arm == arm]
        worth = f"{sizes.effective_size_other.sum():,.0f}"
        label = f"{arm.title()}: {sizes[draws].sum():,} {draws}, worth {worth} for the other arm"
        ax.bar(
            own["from"],
            sign * own.share,
            own.to - own["from"],
            align="edge",
            color=colour,
            edgecolor="white",
            linewidth=0.4,
            label=label,
        )
    ax.axhline(0, color="black", linewidth=0.7)
    ax.set(xlim=(0, 1), xlabel="Propensity", ylabel="Share of the arm")
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * abs(value):g}%"))
    _legend(ax, 1)


def _balance(ax: Axes, table: pd.DataFrame) -> None:
    sizes = table[["before", "after"]].abs().max(axis=1)
    shown = table.loc[sizes.nlargest(_MOST_COVARIATES).index].sort_values("before", key=abs)
    at = np.arange(len(shown))
    ax.axvline(0, color="black", linewidth=0.6)
    for limit in (-0.1, 0.1):
        ax.axvline(limit, color="grey", linewidth=0.8, linestyle=":")
    ax.hlines(at, shown.before, shown.after, color=LIGHT, linewidth=1, zorder=1)
    ax.plot(shown.before, at, "o", color=MID, mfc="white", ms=5, label="Before weighting")
    ax.plot(shown.after, at, "o", color=DARK, ms=5, label="After")
    ax.set_yticks(at, [_lettering.legible(name) for name in shown.covariate], fontsize="small")
    ax.set_xlabel("Treated less controls, in standard deviations")
    some = len(shown) < len(table)
    _legend(ax, title=f"The largest {len(shown)} of {len(table):,}" if some else None)
