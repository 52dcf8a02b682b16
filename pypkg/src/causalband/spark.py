"""Scores a Spark DataFrame with a calibration or a fit. Needs the package's `spark` extra.

The calibration is sent to the executors, and each one's Python starts a JVM of its own, so
causalband and Java must be installed there. A row's result depends on no other row, so any
partitioning, and any retry, gives the bits of a single process.
"""

import hashlib
import pickle
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql.pandas.types import from_arrow_schema
from pyspark.sql.types import StructField, StructType

from causalband._errors import InputError
from causalband._results import guarantee
from causalband._stream import require_by_row, with_inputs

__all__ = ["gamma_values", "p_values", "predict_effect", "predict_outcome"]

_PREVIEW_ROWS = 1000
# One copy for each worker, by its digest, whose sort then serves all the worker's tasks.
_restored: dict[str, Any] = {}


def predict_effect(
    x: Any,
    units: DataFrame,
    *,
    keep: Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    **options: Any,
) -> DataFrame:
    """Effect intervals for each row, beside the row's own columns.

    Parameters
    ----------
    x : Calibration or CausalBand
    units : pyspark.sql.DataFrame
        A prediction frame for a calibration; covariates for a fit.
    keep : sequence of str, optional
        The columns of `units` to keep; all by default.
    columns : dict, optional
        For a fit, the columns that hold what is known of the units, as in
        `{"y": "outcome", "treated": "arm"}`.
    **options
        As for the call of the same name on `x`.

    Returns
    -------
    pyspark.sql.DataFrame
        Lazy, as usual. Its last column's metadata has the guarantee. Warnings go to the executors'
        logs, so look at `status`.
    """
    return _score("predict_effect", x, units, keep, columns, options)


def predict_outcome(
    x: Any,
    units: DataFrame,
    *,
    keep: Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    **options: Any,
) -> DataFrame:
    """Intervals for one arm's outcome; see `predict_effect`."""
    return _score("predict_outcome", x, units, keep, columns, options)


def p_values(
    x: Any,
    units: DataFrame,
    *,
    keep: Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    **options: Any,
) -> DataFrame:
    """A p-value for each row's effect; see `predict_effect`."""
    return _score("p_values", x, units, keep, columns, options)


def gamma_values(
    x: Any,
    units: DataFrame,
    *,
    keep: Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    **options: Any,
) -> DataFrame:
    """A gamma value for each row's effect; see `predict_effect`."""
    return _score("gamma_values", x, units, keep, columns, options)


def _score(
    call: str,
    x: Any,
    units: DataFrame,
    keep: Sequence[str] | None,
    columns: Mapping[str, str] | None,
    options: dict[str, Any],
) -> DataFrame:
    require_by_row(x)
    kept = list(dict.fromkeys(units.columns if keep is None else keep))
    known = dict(columns or {})
    if absent := [name for name in [*kept, *known.values()] if name not in units.columns]:
        raise InputError(f"The units have no columns {absent}.")

    names = units.columns
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise InputError(f"The units have several columns named {repeated}. Rename or drop them.")
    # Spark would read a dot in a name as a field of a struct, so columns travel by position.
    numbered = units.toDF(*_positions(len(names)))

    def answer(model: Any, batch: pa.Table) -> pa.Table:
        batch = batch.rename_columns(names)
        given = {role: batch[name] for role, name in known.items()}
        return with_inputs(batch, getattr(model, call)(batch, **given, **options), kept)

    # On the driver, so that bad arguments fail now, and so that nested models are fitted just once.
    preview = answer(x, numbered.limit(_PREVIEW_ROWS).toArrow())
    schema = _schema(units, kept, preview)
    # Spark broadcasts a large function by itself, and Spark Connect has no other way to broadcast.
    saved = pickle.dumps(x)
    digest = hashlib.sha256(saved).hexdigest()

    def each_partition(batches: Any) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            answered = answer(_restore(digest, saved), pa.table(batch))
            yield from answered.rename_columns(_positions(answered.num_columns)).to_batches()

    return numbered.mapInArrow(each_partition, schema).toDF(*preview.column_names)


def _positions(count: int) -> list[str]:
    return [f"column_{position}" for position in range(count)]


def _schema(units: DataFrame, kept: list[str], preview: pa.Table) -> StructType:
    """The kept columns as they came, since Arrow does not know all of Spark's types; then ours."""
    added = from_arrow_schema(preview.drop_columns(kept).schema).fields
    added[-1].metadata = {"guarantee": guarantee(preview)}
    fields = [*(units.schema[name] for name in kept), *added]
    return StructType(
        [
            StructField(position, field.dataType, field.nullable, field.metadata)
            for position, field in zip(_positions(len(fields)), fields, strict=True)
        ]
    )


def _restore(digest: str, saved: bytes) -> Any:
    if digest not in _restored:
        _restored.clear()
        _restored[digest] = pickle.loads(saved)
    return _restored[digest]
