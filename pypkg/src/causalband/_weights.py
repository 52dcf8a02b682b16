"""What the weights do: the balance that they give, and each row's part."""

from typing import Any

from causalband._errors import InputError


def balance(fit: Any) -> Any:
    """Show how far apart the arms are in each covariate, before and after weighting.

    Weighting by the propensity should make the two arms alike. Every row is weighted by a
    propensity that was fitted without it. This call also tests the propensity on all rows, and
    warns if it looks wrong. `plot` draws the result.

    Parameters
    ----------
    fit : CausalBand or ModelFit
        A fitted `CausalBand`, or the result of `from_models`.

    Returns
    -------
    pandas.DataFrame
        A table with a row for each `covariate`, or for each level of a categorical one. `before`
        and `after` are the treated arm's mean less the controls' mean, in standard deviations,
        before and after weighting. A difference under 0.1 is commonly taken to be negligible.

    Examples
    --------
    >>> import causalband as cb
    >>> from sklearn.linear_model import LinearRegression, LogisticRegression
    >>> data = cb.load_nhefs()
    >>> band = cb.CausalBand(LinearRegression(), LogisticRegression(), "mean", random_state=1)
    >>> band = band.fit(data[["age"]], data.weight_change, treated=data.quit)
    >>> cb.balance(band)[["before", "after"]].abs().round(1).values.tolist()
    [[0.3, 0.0]]
    """
    if not hasattr(fit, "balance"):
        raise InputError(
            "balance needs covariates, which only a fit has. Pass a CausalBand, or the result of "
            "from_models."
        )
    return fit.balance()


def row_weights(x: Any) -> Any:
    """Show the weight that each row of a fit or a calibration has.

    These are the weights when there is no hidden confounding. Use them to find rows that have too
    much influence.

    Returns
    -------
    pandas.DataFrame
        A table with each row's `arm` and `propensity`, in the rows' order. `weight` is the row's
        weight when its arm stands in for the whole population, and `weight_other` is its weight
        when its arm stands in for the other arm. `share_other` is the row's share of all the
        `weight_other` in its arm and group. A single row with a share near `alpha` can decide every
        interval that its arm calibrates.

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
