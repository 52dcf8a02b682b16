"""The papers' simulated studies, and a way to measure intervals against their truth."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from causalband import _call, _results
from causalband._columns import shared_index
from causalband._errors import InputError
from causalband._tables import Source, read_table

_TILT_SLICES = 10_000


def _simulate(design: str, **arguments: Any) -> Any:
    return _results.build(_call.run("simulate", None, {"design": design, **arguments}))


def simulate_lei_candes(
    n: int = 1000,
    covariates: int = 10,
    rho: float = 0,
    heteroscedastic: bool = False,
    seed: int | None = None,
) -> Any:
    """Simulate the study in section 3.6 of Lei and Candès (2021).

    There is no hidden confounding, and the outcome without treatment is 0. Both potential outcomes
    are returned, so `evaluate` can measure how well your models' intervals cover.

    Parameters
    ----------
    n, covariates : int
        The numbers of rows and of covariates.
    rho : float
        The correlation between the normal variables from which the covariates are made.
    heteroscedastic : bool
        If true, the noise has variance -log(x1). Otherwise its variance is 1.
    seed : int, optional
        The same seed gives the same rows in Python, R and Java.

    Returns
    -------
    pandas.DataFrame
        Covariates `x1`, `x2` and so on; the observed `treated` and `y`; the true `propensity`; and
        both potential outcomes, `y0` and `y1`.

    Examples
    --------
    >>> import causalband as cb
    >>> list(cb.simulate_lei_candes(5, covariates=2, seed=1))
    ['x1', 'x2', 'treated', 'y', 'propensity', 'y0', 'y1']
    """
    return _simulate(
        "lei_candes",
        n=n,
        covariates=covariates,
        rho=rho,
        heteroscedastic=heteroscedastic,
        seed=seed,
    )


def simulate_jin_ren_candes(
    n: int = 1000,
    covariates: int = 4,
    gamma: float = 1,
    effect: float = 0,
    random_effect: bool = False,
    as_coded: bool = False,
    seed: int | None = None,
) -> Any:
    """Simulate the studies in sections 3.3 and 5.4 of Jin, Ren and Candès (2023).

    A hidden confounder U affects both the outcome and the treatment. The result has the columns of
    `simulate_lei_candes`.

    Parameters
    ----------
    gamma : float
        The strength of the hidden confounding: the largest factor by which it multiplies or divides
        the odds of treatment.
    effect : float
        Every unit's effect, Y(1) - Y(0). If `random_effect` is true, the effect is this number
        times U. Section 3.3 has no effect.
    as_coded : bool
        The authors' paper and their code differ in the spread of U. If true, its standard deviation
        is that of the code, `1 + sin(2.5 * x1) / 2`. Otherwise its variance is that of the paper,
        `1 + (2.5 * x1)^2 / 2`.
    n, covariates, seed
        As in `simulate_lei_candes`.
    """
    return _simulate(
        "jin_ren_candes",
        n=n,
        covariates=covariates,
        gamma=gamma,
        effect=effect,
        random_effect=random_effect,
        as_coded=as_coded,
        seed=seed,
    )


def simulate_yin_shi_wang_blei(
    n: int = 3000,
    covariates: int = 20,
    gamma: float = 1,
    heteroscedastic: bool = False,
    both_outcomes: bool = False,
    tilt: Sequence[float] | Callable[[float], float] | None = None,
    seed: int | None = None,
) -> Any:
    """Simulate the studies in sections 5.1 and 5.2 of Yin, Shi, Wang and Blei (2024).

    The unobserved outcome is drawn by their rejection sampler. The result has the columns of
    `simulate_lei_candes`.

    Parameters
    ----------
    gamma : float
        The strength of the hidden confounding: the largest factor by which it multiplies or divides
        the odds of treatment.
    heteroscedastic : bool
        If true, each unit's noise has a standard deviation between 0.5 and 1.5. Otherwise it is 1.
    both_outcomes : bool
        Whether Y(0) follows the paper's section 5.2. Otherwise it is 0.
    tilt : sequence or function, optional
        How the distribution of the unobserved outcome differs from that of the observed one. Give
        relative weights for equally likely slices of the distribution, lowest first, or a function
        that gives the weight at each rank from 0 to 1. By default, both tails are favoured as much
        as `gamma` allows.
    n, covariates, seed
        As in `simulate_lei_candes`.
    """
    if callable(tilt):
        tilt = [tilt((step + 0.5) / _TILT_SLICES) for step in range(_TILT_SLICES)]
    return _simulate(
        "yin_shi_wang_blei",
        n=n,
        covariates=covariates,
        gamma=gamma,
        heteroscedastic=heteroscedastic,
        both_outcomes=both_outcomes,
        tilt=tilt,
        seed=seed,
    )


def simulate_wang_li_yu(clusters: int = 100, seed: int | None = None) -> Any:
    """Simulate the cluster trial in section 5.1 of Wang, Li and Yu (2024).

    `clusters` is the number of clusters. The result has each person's `cluster`, that cluster's
    `size` and covariates `r1` and `r2`, and then the columns of `simulate_lei_candes`.
    """
    return _simulate("wang_li_yu", clusters=clusters, seed=seed)


def evaluate(
    intervals: Any, truth: Any, by: Any = None, cluster: Any = None, alpha: float = 0.1
) -> Any:
    """Measure intervals against the values that they were meant to contain.

    Parameters
    ----------
    intervals : table
        The columns `lower` and `upper`, for one value of `alpha` and of `gamma`.
    truth : array-like
        The true outcomes or effects, one for each interval.
    by : array-like, optional
        Optional labels of strata, each of which is also measured by itself.
    cluster : array-like, optional
        Optional labels of the units' clusters. Coverage is then measured within each cluster, and
        averaged over the clusters.
    alpha : float
        The share of units that may be missed. Only `shrinkage` uses it.

    Returns
    -------
    pandas.DataFrame
        A table with one row for all units, and one for each `stratum`. It has the number of
        `units`, the share of them that are covered (`coverage`) with its `standard_error`, the
        `mean_width` and `median_width`, and the share of intervals that are `unbounded`.
        `shrinkage` is the largest fraction by which all intervals could be shortened about their
        centres and still cover `1 - alpha` of the units. It is negative if they would have to grow.

    Examples
    --------
    >>> import causalband as cb
    >>> cb.evaluate({"lower": [0, 0], "upper": [2, 2]}, truth=[1, 3]).coverage.tolist()
    [0.5]
    """
    ends = read_table(intervals, "intervals", _call.column_names("interval")).columns
    if not {"lower", "upper"} <= ends.keys():
        raise InputError("intervals must have the columns 'lower' and 'upper'.")
    given = {
        "lower": ends["lower"],
        "upper": ends["upper"],
        "truth": np.asarray(truth),
        "by": by,
        "cluster": cluster,
    }
    columns = {name: column for name, column in given.items() if column is not None}
    shared_index({"truth": truth, "by": by, "cluster": cluster})
    return _results.build(_call.run("evaluate", None, {"alpha": alpha}, {"rows": Source(columns)}))
