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
    """The average effect, with a confidence interval that allows for hidden confounding.

    Parameters
    ----------
    x : CausalBand or table
        A fit; or a prediction frame whose rows have an outcome, and predictions for both arms by
        models that did not see them. Its `shift` holds survey weights, and its `fold` the folds of
        a cross-fit.
    gamma : float or sequence of float
        The most that hidden confounding multiplies the odds of treatment by; 1 for none.
    population : {"all", "treated", "control"}
        Whom the statement is about.
    confidence : float
        The confidence of the two-sided interval, in large samples.
    **options
        For a frame, the options of `conformalize`, such as `level` and `treated_level`.

    Returns
    -------
    table
        For each `gamma` and group: `estimate`, the doubly robust estimate for no hidden
        confounding; `lower` and `upper`; and `gamma_value`, the gamma up to which the interval
        leaves out zero (1 if it never does).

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
    """Bounds on the share of people whose effect is beyond a margin.

    Nothing is assumed about how a person's two outcomes are related, so the bounds stay apart
    however large the study is.

    Parameters
    ----------
    direction : {"positive", "negative", "either"}
        Whether to count effects above `margin`, below it, or different from it.
    margin : float or pair of float
        The effect that is not enough. With "either" it can be a range, such as (-2, 2).
    confidence : float
        The confidence of each bound, in large samples.
    x, gamma, population, **options
        As in `average_effect`.

    Returns
    -------
    table
        For each `gamma` and group: `at_least`, `at_most`, and `gamma_value`, the gamma up to which
        `at_least` is above zero (1 if it never is).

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
        """`causalband.average_effect` on the study's own rows, cross-fitted."""
        return average_effect(self, gamma, population, confidence)

    def share_affected(
        self,
        direction: Direction = "positive",
        margin: Margin = 0,
        gamma: Levels = 1,
        population: Population = "all",
        confidence: float = 0.95,
    ) -> Any:
        """`causalband.share_affected` on the study's own rows, cross-fitted."""
        return share_affected(self, direction, margin, gamma, population, confidence)
