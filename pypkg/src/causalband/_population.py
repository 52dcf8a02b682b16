"""Statements about a whole population, from a fit or from a prediction frame."""

from abc import ABC, abstractmethod
from typing import Any

from causalband import _call, _results
from causalband._questions import Direction, Levels, Margin, Population, Questions
from causalband._tables import read_table


def average_effect(
    x: Any,
    gamma: Levels = 1,
    population: Population = "all",
    confidence: float = 0.95,
    **options: Any,
) -> Any:
    """Estimate the average effect of the treatment.

    This gives the doubly robust estimate of the average effect, with a confidence interval that
    allows for hidden confounding up to `gamma`. Unlike the intervals for single people, these are
    large-sample results. They need a correct propensity, but hold whatever the outcome models are.

    Parameters
    ----------
    x : CausalBand, ModelFit or table
        A fit from `CausalBand` or `from_models`, or a table from `prediction_frame`. In such a
        table, every row needs its outcome, its treatment, its propensity, and predictions for both
        arms from models that were not fitted on it. Give any survey weights as its `shift`, and the
        folds of your cross-fitting as its `fold`.
    gamma : float or sequence of float
        The strength of hidden confounding to allow for. It is the largest factor by which something
        unmeasured may multiply or divide anyone's odds of treatment. The default, 1, assumes that
        there is none.
    population : {"all", "treated", "control"}
        Whom the result is about: everyone ("all"), those who took the treatment ("treated"), or
        those who did not ("control").
    confidence : float
        The confidence level of the two-sided interval.
    **options
        If `x` is a prediction frame, options of `conformalize`, such as `level` and
        `treated_level`.

    Returns
    -------
    table
        A row for each `gamma` and group. `estimate` is the doubly robust estimate, which assumes no
        hidden confounding and so is the same at every gamma. `lower` and `upper` are the ends of
        the confidence interval. `gamma_value` is the largest gamma at which the interval leaves out
        zero, or 1 if it never does.

    Examples
    --------
    >>> import causalband as cb
    >>> frame = cb.prediction_frame([0, 5, 2, 3] * 50, [0, 1] * 100, 0.5, pred0=1, pred1=4)
    >>> cb.average_effect(frame)[["estimate", "lower", "upper"]].round(1).values.tolist()
    [[3.0, 2.7, 3.3]]
    """
    arguments = {"gamma": gamma, "population": population, "confidence": confidence}
    return _ask(x, "average_effect", arguments | options)


def share_affected(
    x: Any,
    direction: Direction = "positive",
    margin: Margin = 0,
    gamma: Levels = 1,
    population: Population = "all",
    confidence: float = 0.95,
    **options: Any,
) -> Any:
    """Bound the share of people whose effect is beyond a margin.

    Nobody is seen both with and without treatment, so no study shows how a person's two outcomes
    are related. These bounds assume nothing about that, and so they stay apart however large the
    study is. A lower bound of zero does not show that nobody is affected.

    Unlike the intervals for single people, these are large-sample results. They need a correct
    propensity, but hold whatever the outcome models are.

    Parameters
    ----------
    direction : {"positive", "negative", "either"}
        Which people to count: those whose effect is above `margin` ("positive"), below it
        ("negative"), or different from it ("either").
    margin : float or pair of float
        The value that effects are compared with, in the units of the outcome. With the default of
        0, any effect in the chosen direction counts. With a margin of 2 and the direction
        "positive", only an effect above 2 counts. For a fall of more than 2, use -2 with
        "negative". With the direction "either" it can be a range such as `(-2, 2)`, and only
        effects outside that range count.
    confidence : float
        The confidence level of each of the two bounds.
    x, gamma, population, **options
        As in `average_effect`.

    Returns
    -------
    table
        A row for each `gamma` and group. `at_least` and `at_most` are the bounds on the share.
        `gamma_value` is the largest gamma at which `at_least` is above zero, or 1 if it never is.

    Examples
    --------
    >>> import causalband as cb
    >>> frame = cb.prediction_frame([0, 1, 1, 1] * 50, [0, 1] * 100, 0.5, pred0=0.5, pred1=0.9)
    >>> cb.share_affected(frame)[["at_least", "at_most"]].round(1).values.tolist()
    [[0.4, 0.6]]
    """
    arguments = {
        "direction": direction,
        "margin": margin,
        "gamma": gamma,
        "population": population,
        "confidence": confidence,
    }
    return _ask(x, "share_affected", arguments | options)


def _ask(x: Any, operation: str, arguments: dict[str, Any]) -> Any:
    if isinstance(x, PopulationQuestions):
        return x._ask(operation, None, **arguments)
    if isinstance(x, Questions):
        # Java says why a calibration cannot answer.
        return _call.run(operation, x._java())
    frame = read_table(x, "frame", _call.column_names("frame"))
    return _results.build(_call.run(operation, None, arguments, {"frame": frame}), frame)


class PopulationQuestions(ABC):
    """What a fit can say about the population that its study stands for."""

    @abstractmethod
    def _ask(self, operation: str, units: Any, **arguments: Any) -> Any: ...

    def average_effect(
        self, gamma: Levels = 1, population: Population = "all", confidence: float = 0.95
    ) -> Any:
        """The average effect in the study; see `causalband.average_effect`."""
        return average_effect(self, gamma, population, confidence)

    def share_affected(
        self,
        direction: Direction = "positive",
        margin: Margin = 0,
        gamma: Levels = 1,
        population: Population = "all",
        confidence: float = 0.95,
    ) -> Any:
        """Bounds on the share affected in the study; see `causalband.share_affected`."""
        return share_affected(self, direction, margin, gamma, population, confidence)
