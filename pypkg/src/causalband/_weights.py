"""What the weights do: the balance that they give, and each row's part."""

from typing import Any

from causalband._errors import InputError


def balance(fit: Any) -> Any:
    """How far apart the arms are in each covariate, before and after weighting.

    Every row is weighted by a propensity that was fitted without it. The propensity is also tested
    on all rows, with a warning if it looks wrong. `plot` draws the result.

    Parameters
    ----------
    fit : CausalBand
        A fit, or the result of `from_models`.

    Returns
    -------
    pandas.DataFrame
        For each `covariate`, or level of one, the treated arm's mean less the controls' in standard
        deviations, `before` and `after` weighting. Under 0.1 is commonly taken to be negligible.

    Examples
    --------
    >>> import causalband as cb
    >>> from sklearn.linear_model import LinearRegression, LogisticRegression
    >>> data = cb.load_nhefs()
    >>> band = cb.CausalBand(LinearRegression(), LogisticRegression(), "mean", random_state=1)
    >>> band = band.fit(data[["age"]], data.weight_change, treated=data.quit)
    >>> cb.balance(band).round(1).values.tolist()
    [['age', 0.3, 0.0]]
    """
    if not hasattr(fit, "balance"):
        raise InputError(
            "balance needs covariates, which only a fit has. Pass a CausalBand, or the result of "
            "from_models."
        )
    return fit.balance()


def row_weights(x: Any) -> Any:
    """The weight that each row of a fit or a calibration has, without hidden confounding.

    Returns
    -------
    pandas.DataFrame
        For each row, in order: its `arm` and `propensity`; the `weight` with which its arm stands
        for everyone; the `weight_other` with which it stands for the other arm; and `share_other`,
        its part of the latter in its arm and group. A row with a large share can decide intervals.

    Examples
    --------
    >>> import causalband as cb
    >>> cal = cb.conformalize({"y": [1, 2], "treated": 1, "propensity": [0.5, 0.25], "mu1": 0})
    >>> cb.row_weights(cal).weight.tolist()
    [2.0, 4.0]
    """
    if not hasattr(x, "row_weights"):
        raise InputError("row_weights takes a calibration or a fitted CausalBand.")
    return x.row_weights()
