"""Sets our results beside the papers', in the marked places of docs/validation.md."""

import re

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

DARK, MID, GREY = "#0b3c7a", "#d97a00", "#8c8c8c"


def series(setting, measure, keys, values):
    return {(setting.format(key), measure): value for key, value in zip(keys, values, strict=True)}


PPACT = {
    **series("clusters, alpha {}", "length", (0.1, 0.2), (4.06, 2.87)),
    **series("clusters, alpha {}", "negative", (0.1, 0.2), (0.089, 0.173)),
    **series("people, alpha {}", "length", (0.1, 0.2), (6.91, 4.80)),
    **series("people, alpha {}", "negative", (0.1, 0.2), (0.055, 0.132)),
}
WAYS = ("O, clusters", "B-direct, clusters", "O, people", "B-direct, people")
PUBLISHED = {
    "yin_table_2": {
        **series("marginal, Γ {}", "coverage", (1, 2, 3, 4), (0.80, 0.85, 0.87, 0.87)),
        **series("marginal, Γ {}", "length", (1, 2, 3, 4), (2.68, 3.46, 3.92, 4.14)),
        **series("ignoring Γ, Γ {}", "coverage", (1, 2, 3, 4), (0.80, 0.69, 0.60, 0.54)),
    },
    "jin_nlsm": {
        **series("marginal, Γ {}", "positive", (1, 2, 3), (0.196, 0.068, 0.035)),
        **series("pac, Γ {}", "positive", (1, 2, 3), (0.205, 0.097, 0.070)),
        **series("{}, Γ 1", "negative", ("marginal", "pac"), (0.036, 0.036)),
    },
    "wang_li_yu_30": {
        **series("{}", "coverage", WAYS, (0.912, 1.000, 0.977, 1.000)),
        **series("{}", "length", WAYS, (4.21, 7.97, 6.64, 12.91)),
    },
    "ppact_r": PPACT,
    "ppact_python": PPACT,
    "ppact_halves": PPACT,
}
PUBLISHED["wang_li_yu_30_forest"] = PUBLISHED["wang_li_yu_30"]


def cell(values):
    """The mean over runs and its Monte Carlo error; an infinite length has neither."""
    if np.isinf(values).any():
        return f"unbounded in {np.isinf(values).sum()} of {len(values)} runs"
    digits = 3 if values.mean() <= 1 else 2
    return f"{values.mean():.{digits}f} ± {values.sem():.{digits}f}"


def markdown(head, rows):
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def table(study, values):
    values = values[~values.measure.str.startswith("decile")]
    cells = values.groupby(["setting", "measure"], sort=False).value.agg(cell).to_dict()
    for key, figure in PUBLISHED.get(study, {}).items():
        cells[key] += f" (paper {figure:g})"
    measures = list(values.measure.unique())
    rows = [
        [setting, *(cells.get((setting, m), "") for m in measures)]
        for setting in values.setting.unique()
    ]
    return markdown(["Setting", *measures], rows)


def jin_table(values):
    """One row for each Γ and α, since there are many."""
    parts = values.setting.str.split(", ", n=1, expand=True)
    labels = parts[0] + np.where(values.measure == "runs short", ", runs short", "")
    return table("", values.assign(setting=parts[1], measure=labels))


def figure(results):
    drawn = Figure(figsize=(10, 3.4), layout="constrained")
    deciles, yin, jin = drawn.subplots(1, 3)

    values = results["lei_candes_3_6"]
    values = values[values.measure.str.startswith("decile")]
    for (setting, own), dashes in zip(
        values.groupby("setting"), ("-", "--", ":", "-."), strict=True
    ):
        means = own.groupby("measure", sort=False).value.mean()
        deciles.plot(
            range(1, 11), means, color=DARK, linestyle=dashes, label=setting.split(", ", 1)[1]
        )
    deciles.axhline(0.95, color=GREY, linewidth=0.8)
    deciles.set(title="Lei and Candès", xlabel="Decile of the noise's variance", ylabel="Coverage")

    means = results["yin_table_2"].groupby(["setting", "measure"]).value.mean()
    published = pd.Series(PUBLISHED["yin_table_2"])
    for name, colour, marker in (
        ("marginal", DARK, "o"),
        ("sharp", MID, "^"),
        ("ignoring Γ", GREY, "s"),
    ):
        keys = [(f"{name}, Γ {gamma}", "coverage") for gamma in (1, 2, 3, 4)]
        yin.plot((1, 2, 3, 4), means[keys], color=colour, marker=marker, label=name)
        if name != "sharp":
            yin.plot(
                (1, 2, 3, 4), published[keys], "kx", label="paper" if name == "marginal" else None
            )
    yin.axhline(0.8, color=GREY, linewidth=0.8)
    yin.set(title="Yin, Shi, Wang and Blei", xlabel="Γ", xticks=(1, 2, 3, 4))

    means = results["jin_coverage"].groupby(["setting", "measure"]).value.mean()
    for name, colour, marker in (
        ("marginal", DARK, "o"),
        ("pac", "black", "v"),
        ("sharp", MID, "^"),
        ("ignoring Γ", GREY, "s"),
    ):
        keys = [(f"{name}, Γ 3, α {alpha}", "coverage") for alpha in (0.5, 0.3, 0.1)]
        jin.plot((0.5, 0.7, 0.9), means[keys], color=colour, marker=marker, label=name)
    jin.axline((0.5, 0.5), slope=1, color=GREY, linewidth=0.8)
    jin.set(title="Jin, Ren and Candès, Γ = 3", xlabel="Target coverage", xticks=(0.5, 0.7, 0.9))
    for ax in drawn.axes:
        ax.legend(frameon=False, fontsize="small")
        ax.spines[["top", "right"]].set_visible(False)
    return drawn


def write(results, docs):
    page = docs / "validation.md"
    text = page.read_text(encoding="utf-8")
    for study, values in results.items():
        made = (
            jin_table(values)
            if study in ("jin_coverage", "jin_gamma_values")
            else table(study, values)
        )
        marked = rf"(<!-- {study} -->\n).*?(<!-- end -->)"
        text, places = re.subn(
            marked, lambda m, made=made: f"{m[1]}{made}\n{m[2]}", text, flags=re.DOTALL
        )
        assert places == 1, f"{page} has no place for {study}"
    page.write_text(text, encoding="utf-8")
    figure(results).savefig(docs / "validation.png", dpi=110)
    print(f"Wrote {page}")
