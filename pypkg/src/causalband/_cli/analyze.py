"""`causalband analyze`: from a study's file to effects.csv, summary.csv and report.html."""

import argparse
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from causalband import _call, _storage
from causalband._band import CausalBand
from causalband._cli import values, writing
from causalband._cli.messages import progress, say
from causalband._cli.missing import complete_rows
from causalband._cli.reading import File, opened
from causalband._display import report
from causalband._errors import InputError, warn

_ID_NAME = re.compile(
    r"(.*[ _.])?(id|uuid|seqn|index|row|rowname|record|unnamed: \d+)", re.IGNORECASE
)
_MOST_LEVELS = 500


def analyze(options: argparse.Namespace) -> None:
    with opened(options, [options.outcome, options.treated]) as file:
        _analyze(file, options)


def _analyze(file: File, options: argparse.Namespace) -> None:
    roles = _roles(file, options)
    covariates = _covariates(file, options, roles)
    labels = [roles[role] for role in ("treated", "cluster", "id") if role in roles]
    numeric = [roles[role] for role in ("y", "propensity", "weights") if role in roles]
    ids = set(labels) - {roles["treated"]}
    whole = file.read([*roles.values(), *covariates], labels, numeric, ids)
    needed = [name for role, name in roles.items() if role != "id"]
    if options.drop_missing and not options.keep_missing_covariates:
        needed = [name for name in whole if name in needed or name in covariates]
    kept, notes = complete_rows(whole[list(dict.fromkeys(needed))].isna(), options.drop_missing)
    table = whole[kept].infer_objects()
    if table.empty:
        raise InputError(f"{file.name} has no complete rows to analyse.")
    x = _storage.tidied(table[covariates])
    # Quiet, since the fit gives the same warnings, and the report then has them.
    read = _storage.read(x, "file", quiet=True)
    say(f"Covariates: {', '.join(covariates)}")
    for sentence in read.notes["covariates"]:
        say(sentence)
    known = {role: table[name] for role, name in roles.items() if role != "id"}
    known["treated"] = values.treatment(known["treated"], options.treated_level)
    cautions = notes + _possible_ids(x, _storage.table(read))
    for caution in cautions:
        warn(caution)

    folder = Path(options.out)
    writing.check_outside(folder, options.file)
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("effects.csv", "summary.csv", "report.html"):
        writing.check_output(folder / name, options.file)
    band = CausalBand(
        alpha=options.alpha,
        resampling=options.resampling,
        random_state=options.seed,
        outcome_range=options.outcome_range,
    )
    query = {"gamma": options.gamma, "method": options.method}
    with _call.counting_from(1):
        band.fit(x, **{"propensity": _constant(options.propensity, file), **known})
        effects = pd.DataFrame(band.predict_effect(**query))
        gammas = band.gamma_values(direction=options.direction, method=options.method)
        summary = pd.DataFrame(band._ask("headlines", None, gamma=options.gamma))
    effects = effects.assign(gamma_value=gammas.gamma_value, status=effects.status.astype(object))
    treatment = roles["treated"] + (f" = {options.treated_level}" if options.treated_level else "")
    notes = [f"File: {Path(file.name).name}."]
    # Nested, so that none is replaced unless all are written.
    with (
        writing.replacing(folder / "effects.csv") as csv,
        writing.replacing(folder / "summary.csv") as summary_csv,
    ):
        summary = summary.astype({"quantity": object})
        writing.write_tables(summary_csv, [pa.Table.from_pandas(summary, preserve_index=False)])
        writing.write_tables(csv, [_every_row(effects, whole, roles.get("id"))])
        progress("Writing the report")
        with writing.replacing(folder / "report.html") as html:
            report(band, html, treatment=treatment, cautions=cautions, notes=notes, **query)
    progress("")
    say(
        f"Wrote {folder / 'summary.csv'}, {folder / 'effects.csv'} and {folder / 'report.html'}, "
        f"with seed {band.seed_}."
    )


def _constant(propensity: str | None, file: File) -> float | None:
    try:
        return None if propensity is None or propensity in file.names else float(propensity)
    except ValueError:
        return None


def _roles(file: File, options: argparse.Namespace) -> dict[str, str]:
    given = {
        "y": options.outcome,
        "treated": options.treated,
        "cluster": options.cluster,
        "id": options.id,
        "weights": options.weights,
    }
    if _constant(options.propensity, file) is None:
        given["propensity"] = options.propensity
    roles = {role: file.find(name) for role, name in given.items() if name is not None}
    if roles["y"] == roles["treated"]:
        raise InputError("--outcome and --treated name the same column.")
    return roles


def _covariates(file: File, options: argparse.Namespace, roles: dict[str, str]) -> list[str]:
    if options.covariates is None:
        covariates = [name for name in file.names if name not in roles.values()]
    else:
        listed = [
            part
            for name in options.covariates
            for part in ([name] if name in file.names else name.split(","))
            if part
        ]
        covariates = list(dict.fromkeys(file.find(name) for name in listed))
    if leaked := {roles["y"], roles["treated"]} & set(covariates):
        raise InputError(
            f"'{leaked.pop()}' is the outcome or the treatment. Remove it from --covariates."
        )
    if not covariates:
        raise InputError(f"{file.name} has no other columns to use as covariates.")
    return covariates


def _possible_ids(x: pd.DataFrame, read: pd.DataFrame) -> list[str]:
    """Only the command needs this, since it takes every other column for a covariate."""
    doubts = []
    for (name, column), levels in zip(x.items(), read.levels, strict=True):
        if levels > _MOST_LEVELS:
            raise InputError(
                f"Covariate '{name}' has {levels:,} labels, so it looks like an id. "
                "Pass it as --id or --cluster, or name the covariates with --covariates."
            )
        counted = levels > 0 or (column.dropna().astype(float) % 1 == 0).all()
        if counted and (column.is_unique or _ID_NAME.fullmatch(str(name))):
            doubts.append(
                f"Covariate '{name}' looks like an id. If so, name the real covariates with "
                "--covariates."
            )
    return doubts


def _every_row(effects: pd.DataFrame, whole: pd.DataFrame, id: str | None) -> pa.Table:
    effects = effects.reindex(whole.index).fillna({"status": "dropped"})
    if id is not None:
        effects.insert(0, "id", whole[id])
    effects.insert(0, "row", np.arange(1, len(whole) + 1))
    return pa.Table.from_pandas(effects, preserve_index=False)
