"""The questions that a calibration and a fit both answer."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Literal

from causalband import _call, _results

Levels = float | Sequence[float]
Population = Literal["all", "treated", "control"]
Side = Literal["both", "lower", "upper"]
Method = Literal["marginal", "sharp", "pac"]
Direction = Literal["positive", "negative", "either"]
Margin = float | tuple[float, float]
Pruning = Literal["shared", "independent", "deterministic"]


class Questions(ABC):
    """The questions that a calibration and a fit both answer about units.

    A unit is a person or, with `level="cluster"`, a whole cluster. For a `Calibration`, `units` is
    a table from `prediction_frame`. For a fit it holds the units' covariates, and the keywords `y`,
    `treated`, `propensity`, `cluster`, `group`, `id`, `shift` and `weights` give whatever else is
    known. Without `units`, a fit gives results for its own rows.

    A result is a table of the kind that you passed in, with one row for each unit, in order.
    Several values of `alpha` or `gamma` give a block of rows for each.
    """

    @abstractmethod
    def _ask(self, operation: str, units: Any, **arguments: Any) -> Any: ...

    @abstractmethod
    def _java(self) -> Any: ...

    def summary(self) -> Any:
        """Describe the calibration rows of each arm and group.

        The table has the number of rows, the number of equally weighted rows that they are worth,
        and the range of the propensity.
        """
        return _results.build(_call.run("summary", self._java(), quiet=True))

    def row_weights(self) -> Any:
        """Each row's propensity and weights; see `causalband.row_weights`."""
        return _results.build(_call.run("row_weights", self._java()))

    def overlap(self) -> Any:
        """A histogram of the calibration rows' propensities in each arm.

        The table has a row for each `arm` and bin. `share` is the share of the arm whose propensity
        lies between `from` and `to`. Where one arm has people and the other has hardly any,
        intervals are wide or unbounded.
        """
        return _results.build(_call.run("overlap", self._java()))

    def predict_outcome(
        self,
        units: Any = None,
        arm: int = 1,
        population: Population = "all",
        alpha: Levels | None = None,
        gamma: Levels = 1,
        side: Side = "both",
        method: Method = "marginal",
        *,
        min_alpha: bool = False,
        estimate: bool = False,
        **options: Any,
    ) -> Any:
        """Intervals for the outcome that each unit would have under one treatment.

        An interval contains the true value with probability at least `1 - alpha`, on average over
        units. This does not hold for one given unit, or for units that you pick after seeing their
        intervals.

        Parameters
        ----------
        units : table, optional
            The units to give results for. For a calibration, this is a table from
            `prediction_frame`. For a fit, it holds the units' covariates. Leave it out to get
            results for the fit's own rows. Each of those is then judged by outcome models and a
            calibration that did not use it.
        arm : {1, 0}
            Which outcome to bound: 1 for the outcome if treated, or 0 for the outcome if not
            treated.
        population : {"all", "treated", "control"}
            The people over whom coverage is averaged: "all", or only those who would take the
            treatment ("treated"), or only those who would not ("control").
        alpha : float or sequence of float, optional
            The probability that an interval may miss, so that 0.1 gives 90% intervals. The default
            is 0.1 for a calibration, and a fit's own `alpha` for a fit.
        gamma : float or sequence of float
            The strength of hidden confounding to allow for. It is the largest factor by which
            something unmeasured may multiply or divide anyone's odds of treatment. The default, 1,
            assumes that there is none.
        side : {"both", "lower", "upper"}
            "both" gives two-sided intervals. "lower" gives only a lower limit and "upper" only an
            upper limit; the other end is then infinite.
        method : {"marginal", "sharp", "pac"}
            How the intervals are calibrated. "marginal" is the published method, which covers on
            average over calibration samples. "sharp" has the same guarantee, and is usually shorter
            when `gamma` is above 1. "pac" makes the stronger promise that coverage holds for your
            own calibration sample, except with probability `delta`. It needs more rows.
        min_alpha : bool
            Whether to add the column `min_alpha`, the smallest `alpha` at which each interval would
            be bounded.
        estimate : bool
            Whether to add the column `estimate`, a point prediction from the predicted mean or from
            the middle of the predicted quantiles. It is useful for ranking units, but has no
            guarantee.
        **options
            For a fit, whatever else is known about the units: `y`, `treated`, `propensity`,
            `cluster`, `group`, `id`, `shift` and `weights`. Method "pac" takes these options.
            `delta` (0.05) is the probability of a calibration sample that covers too little.
            `bound` is the test, "betting" (the default) or "hoeffding", and the latter uses
            `treated_share`, the population's share of treated units. `propensity_range` and
            `max_shift` are limits on the propensity and on `shift` in the population. `seed` fixes
            the order in which the rows are tested.

        Returns
        -------
        table
            A table with one row for each unit, in the order given. `lower` and `upper` are the ends
            of the interval. `status` is "ok", "unbounded" if the data support no finite limit, or
            "empty" if the lower end is above the upper. Several values of `alpha` or `gamma` give a
            block of rows for each, with columns that say which is which. Printing the result shows
            its guarantee.

        Examples
        --------
        >>> import causalband as cb
        >>> cal = cb.conformalize({"y": range(1, 20), "treated": 1, "propensity": 0.5, "mu1": 0})
        >>> cal.predict_outcome({"propensity": [0.5], "mu1": [100]}, arm=1).values.tolist()
        [[82.0, 118.0, 'ok']]
        """
        return self._ask(
            "predict_outcome",
            units,
            arm=arm,
            population=population,
            alpha=alpha,
            gamma=gamma,
            side=side,
            method=method,
            min_alpha=min_alpha,
            estimate=estimate,
            **options,
        )

    def predict_effect(
        self,
        units: Any = None,
        alpha: Levels | None = None,
        gamma: Levels = 1,
        side: Side = "both",
        method: Method = "marginal",
        *,
        population: Population = "all",
        min_alpha: bool = False,
        correlation: Levels | None = None,
        alpha_share: float = 0.5,
        estimate: bool = False,
        **options: Any,
    ) -> Any:
        """Intervals for each unit's effect: its outcome if treated less its outcome if not.

        If a unit's `y` and `treated` are given, only its other outcome has to be bounded, and
        coverage is averaged over its own arm. If neither is given, both outcomes are bounded,
        coverage is averaged over `population`, and the interval is much wider. One call may mix the
        two kinds of unit.

        The result, and the parameters that are not listed here, are those of `predict_outcome`.

        Parameters
        ----------
        correlation : float or sequence of float, optional
            For units with neither outcome observed, the correlation that you assume between a
            unit's prediction errors under treatment and under control. Assuming one makes the
            intervals much shorter. No data can check it, and if it is too high the intervals cover
            too little. Several values give a block of rows for each. By default nothing is assumed.
        alpha_share : float
            For units with neither outcome observed, and without `correlation`, the share of `alpha`
            that is spent on the outcome under treatment. The rest is spent on the outcome under
            control. Choose it before you see the intervals.

        Examples
        --------
        >>> import causalband as cb
        >>> cal = cb.conformalize({"y": range(1, 20), "treated": 0, "propensity": 0.5, "mu0": 0})
        >>> unit = {"y": [30], "treated": 1, "propensity": 0.5, "mu0": 0}
        >>> cal.predict_effect(unit, alpha=[0.1, 0.2]).values.tolist()
        [[0.1, 1.0, 12.0, 48.0, 'ok'], [0.2, 1.0, 14.0, 46.0, 'ok']]
        """
        return self._ask(
            "predict_effect",
            units,
            alpha=alpha,
            gamma=gamma,
            side=side,
            method=method,
            population=population,
            min_alpha=min_alpha,
            correlation=correlation,
            alpha_share=alpha_share,
            estimate=estimate,
            **options,
        )

    def gamma_values(
        self,
        units: Any = None,
        direction: Direction = "positive",
        margin: Margin = 0,
        alpha: Levels | None = None,
        method: Method = "marginal",
        **options: Any,
    ) -> Any:
        """How much hidden confounding it would take to explain each unit's effect away.

        A unit's gamma value is the largest strength of hidden confounding at which its interval
        still shows an effect beyond `margin`. A value of 3 means that the finding stands unless
        something unmeasured changes the odds of treatment by more than a factor of 3. It is not an
        estimate of the confounding or of the effect.

        Each unit is tested by itself, so up to a share `alpha` of the units can be significant even
        if nobody is affected. Use `select_units` to control false discoveries.

        Parameters
        ----------
        direction : {"positive", "negative", "either"}
            What is to be shown: that the effect is above `margin` ("positive"), that it is below
            `margin` ("negative"), or that it differs from `margin` ("either").
        margin : float or pair of float
            The value that effects are compared with, in the units of the outcome. With the default
            of 0, any effect in the chosen direction counts. With a margin of 2 and the direction
            "positive", only an effect above 2 counts. For a fall of more than 2, use -2 with
            "negative". With the direction "either" it can be a range such as `(-2, 2)`, and only
            effects outside that range count.
        units, alpha, method, **options
            As in `predict_outcome`.

        Returns
        -------
        table
            One row for each unit, with `gamma_value` and `significant`. `significant` says whether
            the effect is shown when there is no hidden confounding, and `gamma_value` is 1 if it is
            not.

        Examples
        --------
        >>> import causalband as cb
        >>> cal = cb.conformalize({"y": range(36), "treated": 0, "propensity": 0.5, "mu0": 0})
        >>> units = {"y": [99, 5], "treated": 1, "propensity": 0.5, "mu0": 0}
        >>> cal.gamma_values(units).values.tolist()
        [[2.0, True], [1.0, False]]
        """
        return self._ask(
            "gamma_values",
            units,
            direction=direction,
            margin=margin,
            alpha=alpha,
            method=method,
            **options,
        )

    def p_values(
        self,
        units: Any = None,
        direction: Direction = "positive",
        margin: Margin = 0,
        gamma: Levels = 1,
        method: Literal["marginal", "sharp"] = "marginal",
        **options: Any,
    ) -> Any:
        """A p-value for each unit's effect, in the column `p_value`.

        It is the smallest `alpha` at which the unit's interval shows an effect beyond `margin`,
        allowing for hidden confounding up to `gamma`. It is not corrected for multiple testing. The
        parameters are those of `gamma_values` and `predict_outcome`.

        Examples
        --------
        >>> import causalband as cb
        >>> cal = cb.conformalize({"y": range(19), "treated": 0, "propensity": 0.5, "mu0": 0})
        >>> units = {"y": [99, 9.5], "treated": 1, "propensity": 0.5, "mu0": 0}
        >>> cal.p_values(units).values.tolist()
        [[0.05], [0.5]]
        """
        return self._ask(
            "p_values",
            units,
            direction=direction,
            margin=margin,
            gamma=gamma,
            method=method,
            **options,
        )

    def select_units(
        self,
        units: Any = None,
        fdr: float = 0.1,
        direction: Direction = "positive",
        margin: float = 0,
        gamma: float = 1,
        pruning: Pruning = "shared",
        seed: int | None = None,
        **options: Any,
    ) -> Any:
        """Select the units that benefit.

        Makes a list of the units whose effect is beyond `margin`, while controlling the false
        discovery rate. Every unit must have an observed outcome and treatment. The calibration must
        come from a split, and its rows must be independent, so people in clusters cannot be
        selected.

        The list is often empty unless effects are large compared with the noise. An empty list does
        not show that nobody benefits.

        Parameters
        ----------
        fdr : float
            The false discovery rate to allow. On average, at most this share of the selected units
            have an effect that is not beyond `margin`.
        pruning : {"shared", "independent", "deterministic"}
            The last step of the method drops some candidates in order to keep that rate. "shared"
            uses one random number for all units, and "independent" uses one for each.
            "deterministic" uses none, and selects the fewest units.
        seed : int, optional
            The seed of the pruning's random numbers. Choose it before you look at the result. By
            default one is drawn, and the result's guarantee states it.
        units, direction, margin, gamma, **options
            As in `gamma_values` and `predict_outcome`, but `margin` and `gamma` are single numbers.

        Returns
        -------
        table
            A table with one row for each unit. `selected` says whether it is on the list, and
            `p_value` is its p-value by the method "sharp".

        Examples
        --------
        >>> import causalband as cb
        >>> cal = cb.conformalize({"y": range(99), "treated": 0, "propensity": 0.5, "mu0": 0})
        >>> units = {"y": [200, 150, 40], "treated": 1, "propensity": 0.5, "mu0": 0}
        >>> cal.select_units(units, seed=1).selected.tolist()
        [True, True, False]
        """
        return self._ask(
            "select_units",
            units,
            fdr=fdr,
            direction=direction,
            margin=margin,
            gamma=gamma,
            pruning=pruning,
            seed=seed,
            **options,
        )

    def sensitivity_curve(
        self,
        units: Any = None,
        gamma: Levels = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5),
        alpha: Levels | None = None,
        side: Side = "both",
        method: Method = "marginal",
        *,
        margin: Margin = 0,
        **options: Any,
    ) -> Any:
        """Show how the findings fade as hidden confounding grows.

        Computes the intervals of `predict_effect` at each strength of hidden confounding, and
        summarizes them. The summaries describe these units, and have no guarantee of their own. The
        parameters are those of `predict_effect` and `gamma_values`.

        Returns
        -------
        table
            A table with a row for each `alpha` and `gamma`. It has the shares of the intervals that
            lie wholly above `margin` (`positive`), that lie wholly below it (`negative`) and that
            are `unbounded`, and their `median_width`.

        Examples
        --------
        >>> import causalband as cb
        >>> cal = cb.conformalize({"y": range(99), "treated": 0, "propensity": 0.5, "mu0": 0})
        >>> units = {"y": [200, 92], "treated": 1, "propensity": 0.5, "mu0": 0}
        >>> cal.sensitivity_curve(units, gamma=[1, 2, 9]).positive.tolist()
        [1.0, 0.5, 0.0]
        """
        return self._ask(
            "sensitivity_curve",
            units,
            gamma=gamma,
            alpha=alpha,
            side=side,
            method=method,
            margin=margin,
            **options,
        )
