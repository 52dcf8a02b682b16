"""A program written against release 0.1.0. It prints each answer as a name and its values.

With the argument `save` it writes the files that it otherwise reads. See make-fixtures.
"""

import lzma
import pickle
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
from learners import Ranks, Shares
from sklearn.compose import make_column_transformer
from sklearn.ensemble import GradientBoostingRegressor
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder

import causalband as cb
from causalband._cli import main

SAVED = Path(__file__).with_name("saved")
warnings.simplefilter("ignore", cb.CausalBandWarning)

people = cb.simulate_lei_candes(206, 5, seed=1)
people = people.assign(
    y=people.y + 2 * people.x3,
    site=np.array(["west", "north", "south"])[(3 * people.x4).astype(int)],
    old=people.x5 > 0.5,
    id=range(206),
)
study, units = people[:200], people[200:]
trial = cb.simulate_wang_li_yu(44, seed=2).groupby("cluster").head(4)
clinics, new_clinics = trial[:-8], trial[-8:]
X = ["x1", "x2", "site", "old"]


def say(name, table):
    for column, values in pd.DataFrame(table).items():
        print(f"{name}: {column}", *values.tolist(), sep="\t")


def band(**settings):
    own = {"outcome_model": Ranks(), "propensity_model": Shares()}
    return cb.CausalBand(**own | {"alpha": 0.3, "random_state": 7} | settings)


def fits():
    """Each fit, with what is known of its new units."""
    data, new = (study[X], study.y, study.treated), {"units": units[X]}
    by_clinic = (clinics[["x1", "x2"]], clinics.y, clinics.treated, 0.5, clinics.cluster)
    members = {"units": new_clinics[["x1", "x2"]], "cluster": new_clinics.cluster}
    return {
        "split": (band().fit(*data), new),
        "groups": (
            band(score="mean").fit(*data, 0.4, group=study.old, id=study.id),
            new | {"group": units.old},
        ),
        "target": (band().fit(*data, target=study[X][:90].assign(x1=study.x2)), new),
        "binary": (band(outcome_model=Shares()).fit(study[X], study.x3 > 0.5, study.treated), new),
        "cv+": (band(resampling="cv+", folds=3).fit(*data), new),
        "jackknife+": (band(resampling="jackknife+").fit(*(c[:30] for c in data), 0.5), new),
        "nested": (band(new_units="nested", train_share=0.5, alpha=0.5).fit(*data), new),
        "nested-inexact": (band(new_units="nested-inexact").fit(*data), new),
        "clusters": (band(train_share=0.5).fit(*by_clinic), members),
        "whole clusters": (band(level="cluster", train_share=0.4).fit(*by_clinic), members),
        "pooled members": (
            band(level="cluster", cluster_model="members", train_share=0.4).fit(*by_clinic),
            members,
        ),
        "rounded: scikit-learn": (
            band(
                outcome_model=GradientBoostingRegressor(n_estimators=3, subsample=0.7),
                propensity_model=make_pipeline(
                    make_column_transformer((OneHotEncoder(), ["site"]), remainder="passthrough"),
                    LogisticRegression(solver="newton-cholesky", tol=1e-12),
                ),
            ).fit(*data),
            new,
        ),
    }


def default_fits():
    """These are only saved, since the models of a new fit may improve."""
    fit = band(outcome_model=None, propensity_model=None, alpha=0.4)
    fit.fit(study[X][:140], study.y[:140], study.treated[:140])
    return {"rounded: default models": (fit, {"units": units[X]})}


def ask_fits(prefix, named):
    for name, (fit, new) in named.items():
        say(f"{prefix}, {name}, split", fit.split_)
        say(f"{prefix}, {name}, new units", fit.predict_effect(**new))
        say(f"{prefix}, {name}, own rows", fit.predict_effect())
        if name != "binary":
            say(f"{prefix}, {name}, own rows", fit.gamma_values())
    say(f"{prefix}, benchmark", named["split"][0].benchmark_gamma(["x1", "site"]))


def frame(rows):
    ends = [np.column_stack([mean - 1, mean + 1]) for mean in (rows.x1, 2 * rows.x2)]
    return cb.prediction_frame(rows.y, rows.treated, rows.propensity, *ends)


def ask_calibration(name, cal):
    seen = frame(units)
    for rows, kind in ((seen, "observed"), (seen.drop(columns=["y", "treated"]), "new")):
        for method in ("marginal", "sharp"):
            at = f"{name}, {kind}, {method}"
            grid = {"alpha": [0.2, 0.4], "gamma": [1, 1.5], "method": method}
            say(f"{at}, effect", cal.predict_effect(rows, **grid, min_alpha=True))
            say(f"{at}, outcome", cal.predict_outcome(rows, 0, "treated", side="upper", **grid))
            say(f"{at}, gamma", cal.gamma_values(rows, "either", 0.1, 0.6, method))
            say(f"{at}, p", cal.p_values(rows, "negative", 1, 1.2, method))
            say(f"{at}, curve", cal.sensitivity_curve(rows, [1, 2], 0.4, method=method))
    for pruning in ("shared", "independent", "deterministic"):
        chosen = cal.select_units(frame(people[160:]), 0.5, "positive", 0, 1, pruning, 3)
        say(f"{name}, selection, {pruning}", chosen)


def ask_the_rest():
    weights = (study.y, study.x1, [0.5, 9, 99], 0.2)
    say("threshold", {"plain": cb.weighted_threshold(*weights)})
    say("threshold", {"bounded": cb.weighted_threshold(*weights, study.x1 + study.x2)})
    ends = pd.DataFrame({"lower": study.y, "upper": study.y + study.x1, "lo": 0, "hi": study.x2})
    say("interval outcomes", cb.conformal_intervals(ends, ends[["lo", "hi"]][:3]))
    say("Lei and Candes", cb.simulate_lei_candes(3, 2, 0.5, True, 1))
    say("Jin, Ren and Candes", cb.simulate_jin_ren_candes(3, 4, 2, seed=1))
    say("Yin, Shi, Wang and Blei", cb.simulate_yin_shi_wang_blei(3, 3, 2, seed=1))
    frame(study).to_parquet("frame.parquet")
    frame(units).to_parquet("units.parquet")
    main(["conformalize", "frame.parquet", "-o", "cal.arrow"])
    main(["predict", "cal.arrow", "units.parquet", "-o", "out.parquet", "--gamma", "1", "1.5"])
    say("command line", pd.read_parquet("out.parquet"))


def dump(name, value):
    (SAVED / f"{name}.pickle.xz").write_bytes(lzma.compress(pickle.dumps(value)))


def load(name):
    return pickle.loads(lzma.decompress((SAVED / f"{name}.pickle.xz").read_bytes()))


if sys.argv[1:] == ["save"]:
    cal = cb.conformalize(frame(study))
    cal.save(SAVED / "calibration.arrow")
    dump("calibration", cal)
    dump("results", [cal.predict_effect(t) for t in (frame(units), pl.from_pandas(frame(units)))])
    kept = fits() | default_fits()
    dump("fits-before-cross-fitting", kept)
    ask_fits("", kept)
    dump("fits-after-cross-fitting", kept)
else:
    ask_calibration("new calibration", cb.conformalize(frame(study)))
    ask_calibration("calibration file", cb.load_calibration(SAVED / "calibration.arrow"))
    ask_calibration("pickled calibration", load("calibration"))
    for index, result in enumerate(load("results")):
        say(f"pickled result {index}", {"lower": list(result["lower"])})
        say(f"pickled result {index}", {"guarantee": [cb.guarantee(result)]})
    ask_fits("new fit", fits())
    for stage in ("before", "after"):
        ask_fits(f"saved {stage} cross-fitting", load(f"fits-{stage}-cross-fitting"))
    ask_the_rest()
