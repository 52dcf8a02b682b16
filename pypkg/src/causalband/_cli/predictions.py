"""The commands for predictions that were made elsewhere, and `doctor`."""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa

from causalband import _calibration, _call, _doctor, _stream
from causalband._call import column_names
from causalband._cli import values, writing
from causalband._cli.cells import key
from causalband._cli.messages import progress, say
from causalband._cli.missing import complete_rows
from causalband._cli.reading import File, opened
from causalband._errors import warn
from causalband._results import guarantee

_LABELS = ("treated", "group", "cluster", "id", "fold")
_CALLS = {
    "effect": "predict_effect",
    "outcome": "predict_outcome",
    "gamma-values": "gamma_values",
    "p-values": "p_values",
}
_QUERY = ("alpha", "gamma", "side", "arm", "population", "direction", "margin", "method")


def _columns(file: File) -> dict[str, str]:
    """The file's name for each column of a prediction frame that it has."""
    wanted = column_names("frame")
    names = [name if wanted.fullmatch(name) else key(name) for name in file.names]
    return {name: file.find(name) for name in names if wanted.fullmatch(name)}


def _read(file: File) -> pd.DataFrame:
    columns = _columns(file)
    labels = [own for name, own in columns.items() if name in _LABELS]
    numeric, ids = set(columns.values()) - set(labels), set(labels) - {columns.get("treated")}
    table = file.read(list(columns.values()), labels, numeric, ids)
    return table.set_axis(list(columns), axis=1)


def conformalize(options: argparse.Namespace) -> None:
    out = Path(options.out)
    writing.check_output(out, options.file)
    with opened(options, ["y", "treated", "propensity"]) as file:
        for name in ("y", "treated", "propensity"):
            file.find(name)
        frame = _read(file)
    treated = values.treatment(frame.treated, options.treated_level)
    # A row needs only its own arm's predictions, and only those that the arm has at all.
    missing = frame.isna()
    for name in frame.filter(regex="^(mu|lo|hi|scale)[01]").columns:
        own = treated == int(name.split("_")[0][-1])
        missing[name] &= own & bool(frame[name][own].notna().any())
    kept, notes = complete_rows(missing, options.drop_missing)
    for note in notes:
        warn(note)
    level = None
    if options.treated_level is None:
        frame["treated"] = treated
    else:
        # The labels are kept, so that the units can have them too.
        frame["treated"] = frame.treated.astype(object).groupby(treated).transform("first")
        level = frame.treated[treated == 1].iloc[0]
    settings = {
        name: getattr(options, name)
        for name in ("level", "aggregate", "score", "resampling", "outcome_type", "outcome_range")
    }
    with _call.counting_from(1):
        _calibration.conformalize(frame[kept], treated_level=level, **settings).save(out)
    say(f"Wrote {out} from {kept.sum():,} rows.")


def predict(options: argparse.Namespace) -> None:
    out = Path(options.out)
    writing.check_output(out, options.file, options.calibration, table=True)
    _limit_garbage()
    calibration = _calibration.load_calibration(options.calibration)
    query = {name: getattr(options, name) for name in _QUERY if getattr(options, name) is not None}
    sentences: dict[str, None] = {}
    rows = 0

    def results(file: File) -> Iterator[pa.Table]:
        nonlocal rows
        batches = _batches(file, calibration, whole=bool(options.missing))
        for result in _stream.stream(
            calibration, batches, _CALLS[options.what], query, first_row=1
        ):
            rows += len(result)
            sentences[guarantee(result)] = None
            progress(f"{rows:,} rows")
            yield result

    with opened(options, ["propensity"]) as file, writing.replacing(out) as draft:
        writing.write_tables(draft, results(file))
    progress("")
    say(f"Wrote {rows:,} rows to {out}. {' '.join(sentences)}")


def _limit_garbage() -> None:
    """Java would fill a large heap with finished batches. A user's own options still win."""
    given = os.environ.get("CAUSALBAND_JAVA_OPTIONS", "")
    os.environ["CAUSALBAND_JAVA_OPTIONS"] = f"-Xms64m -XX:MaxNewSize=64m {given}"


def _batches(file: File, calibration: _calibration.Calibration, whole: bool) -> Iterator[pa.Table]:
    # A calibration with labels of its own decides what "yes" means.
    recode = calibration._reply().note("labelled") == "false"
    if file.streams and calibration._by_row() and not whole:
        columns = _columns(file)
        batches = (
            batch.rename_columns(list(columns)) for batch in file.batches(list(columns.values()))
        )
    else:
        batches = (pa.Table.from_pandas(table, preserve_index=False) for table in [_read(file)])
    for batch in batches:
        if (
            recode
            and "treated" in batch.column_names
            and not pa.types.is_primitive(batch["treated"].type)
        ):
            treated = values.treatment(batch["treated"].to_pandas(), None, complete=False)
            batch = batch.drop_columns("treated").append_column("treated", pa.array(treated))
        yield batch


def doctor(options: argparse.Namespace) -> int:
    found = _doctor.doctor()
    print(found)
    return 0 if found.ok else 1
