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
    """Calls on units.

    For a `Calibration`, `units` is a prediction frame. For a `CausalBand` it is the units'
    covariates, and the keywords `y`, `treated`, `propensity`, `cluster`, `group`, `id`, `shift`
    and `weights` give what else is known; without `units`, the study's own rows are judged,
    cross-fitted.

    A result is a table of the kind that came in, with one row for each unit, in order. Several
    values of `alpha` or `gamma` stack such tables and add those columns.
    """

    @abstractmethod
    def _ask(self, operation: str, units: Any, **arguments: Any) -> Any: ...

    @abstractmethod
    def _java(self) -> Any: ...

    def summary(self) -> Any:
        """Rows, effective sample sizes and the range of the propensity, for each arm and group."""
        return _results.build(_call.run("summary", self._java(), quiet=True))

    def row_weights(self) -> Any:
        """Each row's propensity and weights; see `causalband.row_weights`."""
        return _results.build(_call.run("row_weights", self._java()))

    def overlap(self) -> Any:
        """A histogram of the calibration's propensities in each arm."""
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

        Parameters
        ----------
        units : table
            A prediction frame for a calibration; covariates for a fit.
        arm : {1, 0}
            1 for the outcome if treated, 0 for the outcome if not.
        population : {"all", "treated", "control"}
            Whom the guarantee averages over.
        alpha : float or sequence of float, optional
            Miscoverage of the returned interval: 0.1, or the alpha that a fit was made for.
        gamma : float or sequence of float
            The most that hidden confounding multiplies the odds of treatment by; 1 for none.
        side : {"both", "lower", "upper"}
            The ends that are wanted; the other is infinite.
        method : {"marginal", "sharp", "pac"}
            "sharp" has the guarantee of "marginal" and is shorter when gamma is above 1. "pac"
            covers given the calibration sample at hand, with probability 1 - delta.
        min_alpha : bool
            Whether to add the smallest alpha at which each interval is bounded.
        estimate : bool
            Whether to add a point prediction, from the predicted mean or the middle of the
            predicted quantiles. It serves for ranking, and has no guarantee.
        **options
            For "pac": `delta` (0.05), `bound` ("betting" or "hoeffding"), `treated_share` (for
            "hoeffding"),
            `propensity_range`, `max_shift` and `seed`. For a fit: what is known of the units, such
            as `group`.

        Returns
        -------
        table
            `lower`, `upper` and `status`, which is "ok", "unbounded" or "empty".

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
        """Intervals for each unit's effect, Y(1) - Y(0).

        A unit has both `y` and `treated`, or neither, and one call may mix the two. `population`
        concerns those with neither; the others stand for their own arm. The remaining parameters
        and the result are those of `predict_outcome`.

        Parameters
        ----------
        correlation : float or sequence of float, optional
            For units with neither outcome, the correlation of the two models' errors. Assuming one
            makes intervals much shorter, but no data can check it, and too high a value makes them
            too short. Several values stack tables and add that column.
        alpha_share : float
            For such units without a correlation, the treated arm's share of alpha.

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

        Parameters
        ----------
        direction : {"positive", "negative", "either"}
            Whether the effect is to be shown above `margin`, below it, or different from it.
        margin : float or pair of float
            The effect that is not enough. With "either" it can be a range, such as (-2, 2).
        units, alpha, method, **options
            As in `predict_outcome`.

        Returns
        -------
        table
            `gamma_value`, the largest gamma at which the effect is still found (1 if it is not
            found at all), and `significant`.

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
        """The smallest alpha at which each unit's effect is found, as `p_value`.

        The parameters are those of `gamma_values` and `predict_outcome`.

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
        """Select the units that benefit, among those with an observed outcome.

        Parameters
        ----------
        fdr : float
            The most that the expected share of false discoveries may be.
        pruning : {"shared", "independent", "deterministic"}
            How the selection is thinned to keep that rate. The first two draw random numbers; the
            last draws none and selects the fewest.
        seed : int, optional
            For the pruning. Without it one is drawn, and the guarantee states it.
        units, direction, margin, gamma, **options
            As in `gamma_values` and `predict_outcome`.

        Returns
        -------
        table
            `p_value` (that of method "sharp") and `selected`.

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
        """How the findings of `predict_effect` fade as gamma grows.

        Returns
        -------
        table
            For each `alpha` and `gamma`, the shares of intervals that are `positive` (above
            `margin`), `negative` and `unbounded`, and their `median_width`.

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
