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
    """The study of Lei and Candès, section 3.6: no confounding, and Y(0) is 0.

    Parameters
    ----------
    n, covariates : int
        The numbers of rows and of covariates.
    rho : float
        The correlation of the normals behind the covariates.
    heteroscedastic : bool
        Whether the noise has variance -log(x1), and not 1.
    seed : int, optional
        Gives the same rows in Python, R and Java.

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
    """The studies of Jin, Ren and Candès, sections 3.3 and 5.4, with a hidden confounder U.

    Parameters
    ----------
    gamma : float
        The strength of the confounding.
    effect : float
        Y(1) - Y(0) or, if `random_effect`, that divided by U. Section 3.3 has none.
    as_coded : bool
        Whether U has the spread of the authors' code, 1 + sin(2.5 x1) / 2, and not the variance of
        their text, 1 + (2.5 x1)² / 2.
    n, covariates, seed
        As in `simulate_lei_candes`, and so is the result.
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
    """The studies of Yin, Shi, Wang and Blei, sections 5.1 and 5.2, with their rejection sampler.

    Parameters
    ----------
    gamma : float
        The strength of the confounding.
    heteroscedastic : bool
        Whether each unit's noise has a spread from 0.5 to 1.5, and not 1.
    both_outcomes : bool
        Whether Y(0) is that of section 5.2, and not 0.
    tilt : sequence or function, optional
        How the unobserved outcome's law departs from the observed one: relative weights on equally
        likely slices of it, lowest first, or a function of the rank from 0 to 1. By default, both
        tails are favoured as much as `gamma` allows.
    n, covariates, seed
        As in `simulate_lei_candes`, and so is the result.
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
    """The cluster trial of Wang, Li and Yu, section 5.1.

    The result has each person's `cluster`, its `size` and covariates `r1` and `r2`, and then the
    columns of `simulate_lei_candes`.
    """
    return _simulate("wang_li_yu", clusters=clusters, seed=seed)


def evaluate(
    intervals: Any, truth: Any, by: Any = None, cluster: Any = None, alpha: float = 0.1
) -> Any:
    """Measure intervals against the values that they were meant to contain.

    Parameters
    ----------
    intervals : table
        With `lower` and `upper`, for one alpha and gamma.
    truth : array-like
        The true outcomes or effects.
    by : array-like, optional
        Labels of strata to measure apart.
    cluster : array-like, optional
        People's clusters; coverage is then measured in each and averaged.
    alpha : float
        The miscoverage that `shrinkage` keeps to.

    Returns
    -------
    pandas.DataFrame
        For all units and each `stratum`: `units`, `coverage`, its `standard_error`, `mean_width`,
        `median_width`, the share `unbounded`, and `shrinkage`, the largest share by which all the
        intervals could shrink about their centres and still cover (negative if they must grow).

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
