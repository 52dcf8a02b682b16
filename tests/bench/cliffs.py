"""Work that is one step away from the headline job, against that job; and how each call grows."""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import yardstick
from timing import duration, output, race, report, seconds

import causalband as cb


def tables(rows):
    """Calibration rows, units of both arms, and the same units without an outcome."""
    study, units = yardstick.make_units(rows, 1), yardstick.make_units(rows // 2, 2)
    # Effects that differ, so that many new units have a gamma value to find.
    lift = 4 * np.random.default_rng(3).normal(size=rows // 2)
    new = {name: units[name] + lift * (name[-1] == "1") for name in list(units)[2:]}
    return study, units, new


def effects(study, units):
    return cb.conformalize(study).predict_effect(units)


def labelled(table, name, numbers, text=True):
    labels = pd.Series(pa.array(numbers).cast(pa.string()), dtype="str") if text else numbers
    return table | {name: labels}


def steps():
    study, units, new = tables(2_000_000)
    old, later = np.arange(2_000_000), np.arange(2_000_000, 3_000_000)
    groups = np.random.default_rng(4).integers(12, size=3_000_000)
    for work, pair, most in (
        ("With a text `id`", (labelled(study, "id", old), labelled(units, "id", later)), 10),
        (
            "With 12 groups",
            (
                labelled(study, "group", groups[old], text=False),
                labelled(units, "group", groups[later], text=False),
            ),
            2.5,
        ),
    ):
        times = race(lambda pair=pair: effects(*pair), lambda: effects(study, units), 7, 5)
        report(work, "effects of both arms", times, within=most)
    for work, call in (("Γ-values", "gamma_values"), ("P-values", "p_values")):
        times = race(
            lambda call=call: getattr(cb.conformalize(study), call)(new),
            lambda: effects(study, units),
            5,
            2,
        )
        report(f"{work} for units with neither outcome", "effects of both arms", times, within=10)
    time = float(output(sys.executable, Path(__file__), CAUSALBAND_JAVA_OPTIONS="-Xmx1g"))
    print(f"| PAC Γ-values, 2 million rows, in a 1 GB heap | {duration(time)} | | | | | |")


def growth():
    """Each call and option at two sizes, tenfold apart."""
    for name in calls(100):
        small, large = (calls(rows)[name] for rows in (40_000, 400_000))
        report(name, "a tenth of the rows", race(large, small, 3, 1), within=20)


def calls(rows):
    study, units, new = tables(rows)
    rng = np.random.default_rng(5)

    def ask(call, asked=units, columns=lambda table: {}, made=None, **options):
        frame, asked = study | columns(study), asked | columns(asked)
        return lambda: getattr(cb.conformalize(frame, **(made or {})), call)(asked, **options)

    def size(table):
        return len(table["propensity"])

    def clusters(table):
        first = np.arange(size(table)) // 10
        shared = {name: table[name][first * 10] for name in ("treated", "propensity")}
        return shared | {"cluster": first + (table is not study) * rows}

    def binary(table):
        chance = table["propensity"]
        return {"y": (rng.random(size(table)) < chance) * 1.0, "mu0": chance, "mu1": chance}

    def folds(table):
        if table is study:
            return {"fold": np.arange(rows) % 5}
        return {f"{name}_fold{k}": table[name] for name in list(table)[3:] for k in range(5)}

    as_binary = {"outcome_type": "binary", "score": "mean"}
    bounded = {"outcome_range": (-20, 20)}
    return {
        "Outcomes at 10 Γ": ask("predict_outcome", gamma=np.linspace(1, 3, 10)),
        "Effects, sharp": ask("predict_effect", gamma=2, method="sharp", min_alpha=True),
        "Effects, PAC": ask("predict_effect", gamma=2, method="pac", min_alpha=True),
        "Effects with an estimate": ask("predict_effect", new, estimate=True, alpha_share=0.3),
        "Effects with a correlation": ask("predict_effect", new, correlation=0.3),
        "Effects with a shift": ask("predict_effect", units, lambda t: {"shift": t["propensity"]}),
        "Effects in clusters": ask("predict_effect", units, clusters),
        "Effects of whole clusters": ask("predict_effect", units, clusters, {"level": "cluster"}),
        "Effects in many groups": ask(
            "predict_effect", units, lambda t: {"group": np.arange(size(t)) % (rows // 100)}
        ),
        "Effects by CV+": ask("predict_effect", units, folds, {"resampling": "cv+"}),
        "Binary effects": ask("predict_effect", units, binary, as_binary),
        "Γ-values, either way": ask("gamma_values", direction="either"),
        "Γ-values in a range": ask("gamma_values", units, made=bounded),
        "Γ-values, PAC": ask("gamma_values", method="pac"),
        "P-values, either way": ask("p_values", direction="either"),
        "P-values of new units in a range": ask("p_values", new, made=bounded),
        "Selection": ask("select_units", seed=1),
        "A sensitivity curve": ask("sensitivity_curve", gamma=[1, 2, 3]),
        "A summary": lambda: cb.conformalize(study).summary(),
        "Rows' weights": lambda: cb.conformalize(study).row_weights(),
        "The average effect": lambda: cb.average_effect(study, gamma=[1, 2]),
        "The share affected": lambda: cb.share_affected(study, gamma=[1, 2]),
        "Evaluation": lambda: cb.evaluate(effects(study, units), units["y"]),
    }


warnings.simplefilter("ignore", cb.CausalBandWarning)
if __name__ == "__main__":
    study, units, _ = tables(2_000_000)
    print(seconds(lambda: cb.conformalize(study).gamma_values(units, method="pac")))
