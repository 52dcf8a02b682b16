"""The data that ship with the package."""

from importlib import resources

import pandas as pd


def _load(name: str) -> pd.DataFrame:
    with (resources.files("causalband") / "data" / name).open("rb") as file:
        return pd.read_csv(file)


def load_nhefs() -> pd.DataFrame:
    """Quitting smoking and weight change: 1,566 smokers followed from 1971-75 to 1982.

    An extract of the NHANES I Epidemiologic Follow-up Study of the US National Center for Health
    Statistics, as prepared by Hernán and Robins for *Causal Inference: What If* and distributed in
    Nick Huntington-Klein's `causaldata` package.

    Returns
    -------
    pandas.DataFrame
        `id`; `quit`, 1 if the person had quit by 1982; `weight_change` in kg; and, at baseline,
        `sex`, `age`, `race`, `education`, `cigarettes` a day, `smoking_years`, `exercise`,
        `activity` and `weight` in kg.

    Examples
    --------
    >>> import causalband as cb
    >>> int(cb.load_nhefs().quit.sum())
    403
    """
    return _load("nhefs.csv")


def load_cluster_trial() -> pd.DataFrame:
    """A simulated trial of 60 clinics: `simulate_wang_li_yu(60, seed=1)`, rounded.

    Returns
    -------
    pandas.DataFrame
        Each person's `cluster`, its `size` and covariates `r1` and `r2`; their own covariates `x1`
        and `x2`; `treated`, which a fair coin decided for each cluster; and the outcome `y`.

    Examples
    --------
    >>> import causalband as cb
    >>> cb.load_cluster_trial().cluster.nunique()
    60
    """
    return _load("cluster_trial.csv")
