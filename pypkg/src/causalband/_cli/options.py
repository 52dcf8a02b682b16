"""The command's arguments and help."""

import argparse
import importlib
from collections.abc import Callable
from typing import Any

from causalband._version import __version__

_FORMATS = "CSV, TSV, Parquet, Arrow, Excel, Stata, SPSS, SAS or RDS, or - for standard input"


def _command(module: str, function: str) -> Callable[[argparse.Namespace], Any]:
    # Imported late, so that --help does not wait for scikit-learn.
    return lambda options: getattr(importlib.import_module(f"causalband._cli.{module}"), function)(
        options
    )


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="causalband",
        description="Intervals for what a treatment did to each person, and how much hidden "
        "confounding would explain it away.",
        epilog="Example: causalband analyze study.csv --outcome pain --treated arm --seed 1 "
        "--out results",
    )
    top.add_argument("--version", action="version", version=f"causalband {__version__}")
    commands = top.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for name, module, add, about in (
        (
            "analyze",
            "analyze",
            _analyze,
            "fit models to a study; write summary.csv, effects.csv and report.html",
        ),
        (
            "conformalize",
            "predictions",
            _conformalize,
            "calibrate on predictions that were made elsewhere",
        ),
        ("predict", "predictions", _predict, "score units with a saved calibration"),
        ("doctor", "predictions", None, "check Java, and say how to mend it"),
    ):
        command = commands.add_parser(
            name, help=about, description=about[0].upper() + about[1:] + ".", allow_abbrev=False
        )
        command.set_defaults(run=_command(module, name))
        if add is not None:
            add(command)
            _reading(command)
    return top


def _analyze(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="FILE", help=f"the study, one row a person: {_FORMATS}")
    add("--outcome", required=True, metavar="COL", help="the outcome's column")
    add(
        "--treated",
        required=True,
        metavar="COL",
        help="the treatment's column: 0/1, yes/no or true/false",
    )
    add("--treated-level", metavar="L", help="the treated arm's label, for other labels")
    add(
        "--covariates",
        nargs="+",
        metavar="COL",
        help="columns from before the treatment (default: all others)",
    )
    add(
        "--propensity",
        metavar="COL|NUMBER",
        help="a known chance of treatment, as in a trial (default: fitted)",
    )
    add("--cluster", metavar="COL", help="the clusters that treatment was assigned to")
    add("--weights", metavar="COL", help="survey weights, for a guarantee over their population")
    add("--id", metavar="COL", help="a column to copy into effects.csv")
    _outcome_range(command)
    add(
        "--alpha",
        type=float,
        default=0.1,
        help="the share of intervals that may miss (default: 0.1)",
    )
    add(
        "--gamma",
        type=float,
        default=1.0,
        help="the hidden confounding to allow for (default: 1, none)",
    )
    add(
        "--direction",
        choices=["positive", "negative", "either"],
        default="positive",
        help="the effect that gamma_value is for (default: positive)",
    )
    _method(command)
    add(
        "--resampling",
        choices=["split", "out-of-bag", "cv+", "jackknife+"],
        default="split",
        help="the last three use every row, which suits small studies (default: split)",
    )
    add("--seed", type=int, help="fixes the split and the models (default: drawn, and reported)")
    add(
        "--drop-missing",
        action="store_true",
        help="leave out rows with any missing value, and count them (default: covariates may be "
        "missing, and nothing else)",
    )
    add(
        "--keep-missing-covariates",
        action="store_true",
        help="have --drop-missing keep the rows that lack only covariates",
    )
    add("--out", required=True, metavar="DIR", help="the folder for the tables and the report")


def _conformalize(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "file",
        metavar="FRAME",
        help="held-out rows with y, treated, propensity, and mu0, mu1 or lo0, hi0, lo1, hi1: "
        f"{_FORMATS}",
    )
    add("-o", "--out", required=True, metavar="CAL", help="the calibration to write")
    add(
        "--treated-level",
        metavar="L",
        help="the treated arm's label, if not 0/1, yes/no or true/false",
    )
    add(
        "--level",
        choices=["unit", "cluster"],
        default="unit",
        help="whether results are for rows or whole clusters (default: unit)",
    )
    add(
        "--aggregate",
        choices=["mean", "total"],
        default="mean",
        help="a whole cluster's outcome (default: mean)",
    )
    add("--score", choices=["quantile", "mean"], help="the predictions to use, if there are both")
    add(
        "--resampling",
        choices=["split", "out-of-bag", "cv+", "jackknife+"],
        default="split",
        help="how the predictions were made (default: split)",
    )
    add(
        "--outcome-type",
        choices=["continuous", "binary"],
        help="binary cuts intervals down to 0 and 1",
    )
    _outcome_range(command)
    add(
        "--drop-missing",
        action="store_true",
        help="leave out rows with missing values, and count them",
    )


def _predict(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("calibration", metavar="CAL", help="a calibration saved by this command, Python, R or Java")
    add(
        "file",
        metavar="UNITS",
        help=f"the units' predictions: {_FORMATS}; Parquet and Arrow are streamed",
    )
    add("-o", "--out", required=True, metavar="OUT", help="the result: .csv, .parquet or .arrow")
    add(
        "--what",
        choices=["effect", "outcome", "gamma-values", "p-values"],
        default="effect",
        help="what to compute (default: effect)",
    )
    add(
        "--alpha", type=float, nargs="+", help="the share of intervals that may miss (default: 0.1)"
    )
    add(
        "--gamma",
        type=float,
        nargs="+",
        help="the hidden confounding to allow for (default: 1, none)",
    )
    add("--side", choices=["both", "lower", "upper"], help="the ends of intervals (default: both)")
    add("--arm", type=int, choices=[0, 1], help="the outcome to bound (default: 1)")
    add(
        "--population",
        choices=["all", "treated", "control"],
        help="whom intervals cover on average (default: all)",
    )
    add(
        "--direction",
        choices=["positive", "negative", "either"],
        help="the effect to test for (default: positive)",
    )
    add("--margin", type=float, help="the effect that is not enough (default: 0)")
    _method(command)


def _outcome_range(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--outcome-range",
        nargs=2,
        metavar=("LEAST", "MOST"),
        action=_Range,
        help="the values that the outcome can take, such as 0 100, or 0 none for no upper limit",
    )


class _Range(argparse.Action):
    # "none", since argparse takes -inf for a flag.
    def __call__(self, parser: Any, options: Any, given: Any, flag: str | None = None) -> None:
        ends = zip(given, ("-inf", "inf"), strict=True)
        try:
            options.outcome_range = tuple(float(far if e == "none" else e) for e, far in ends)
        except ValueError:
            raise argparse.ArgumentError(self, "each end must be a number, or none") from None


def _method(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--method",
        choices=["marginal", "sharp", "pac"],
        default="marginal",
        help="sharp is shorter when gamma is above 1 (default: marginal)",
    )


def _reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("for files that are ambiguous").add_argument
    add("--encoding", help="such as cp1250 (default: UTF-8 or UTF-16, else Windows-1252)")
    add("--delimiter", help="one character, or 'tab' (default: detected)")
    add("--decimal", choices=["point", "comma"], help="the decimal mark (default: detected)")
    add("--sheet", help="an Excel sheet's name (default: the one with the columns)")
    add(
        "--text",
        nargs="+",
        default=[],
        metavar="COL",
        help="columns that hold labels, even if they look like numbers or like NA",
    )
    add(
        "--missing",
        nargs="+",
        default=[],
        metavar="CODE",
        help="values that stand for missing, such as -99, or age=999 for one column",
    )
