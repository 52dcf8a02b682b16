"""One call into Java: lend it columns, answer its tasks, fetch its reply."""

import contextlib
import contextvars
import ctypes
import functools
import gc
import numbers
import re
import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa

from causalband import _jvm
from causalband._columns import is_scalar
from causalband._errors import InputError, JavaError, UnknownArgumentError, warn
from causalband._labels import as_ids, as_labels
from causalband._tables import Source
from causalband._version import __version__

# How long Java is waited for before Python looks for Ctrl-C.
_POLL_MILLISECONDS = 100
_address = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


# Java may still write to what these lent. If closing is cut short, a leak is the lesser harm.
_unclosed: set["_Call"] = set()
_first_row = contextvars.ContextVar("first_row", default=0)


@contextlib.contextmanager
def counting_from(row: int) -> Iterator[None]:
    """Have messages number the first row this way, as for a batch of a longer table."""
    token = _first_row.set(row)
    try:
        yield
    finally:
        _first_row.reset(token)


@dataclass
class Reply:
    """What Java sent back."""

    notes: dict[str, list[str]] = field(default_factory=dict)
    tables: dict[str, dict[str, Any]] = field(default_factory=dict)
    handle: Any = None

    def note(self, key: str) -> str:
        return self.notes[key][0]


class StaleModelError(Exception):
    """From a host whose kept model was fitted for another task. Java words the refusal."""


#: Runs a task's model, and returns its predictions by row and output.
Host = Callable[[Reply], Any]


@functools.cache
def about() -> Reply:
    """Java's account of itself. Asking also checks that the jar is this package's."""
    try:
        return _run("about", None, {"version": __version__}, {}, None)
    except InputError as error:
        raise JavaError(str(error)) from None


def column_names(kind: Literal["frame", "interval", "label"]) -> re.Pattern[str]:
    """The names of the columns that the core reads, of one kind."""
    return re.compile(about().note(f"{kind}_columns"))


def self_test() -> None:
    """Send a column to Java and back."""
    one = [1.0]
    tables = {"rows": Source({"score": one, "weight": one}), "units": Source({"unit_weight": one})}
    run("weighted_threshold", None, {"alpha": 0.5}, tables)


def run(
    operation: str,
    target: Any = None,
    arguments: Mapping[str, Any] | None = None,
    tables: Mapping[str, Source] | None = None,
    host: Host | None = None,
    quiet: bool = False,
) -> Reply:
    """Run an operation, and raise its warnings unless `quiet`."""
    about()
    reply = _run(operation, target, arguments or {}, tables or {}, host)
    for message in [] if quiet else reply.notes.get("warning", []):
        warn(message)
    return reply


def _run(
    operation: str,
    target: Any,
    arguments: Mapping[str, Any],
    tables: Mapping[str, Source],
    host: Host | None,
) -> Reply:
    call = _Call(operation)
    try:
        _unclosed.add(call)
        # Python sees a calibration as a few bytes, so those in cycles could fill Java's heap.
        if gc.isenabled() and call.java.isHeapFilling():
            gc.collect()
        call.target(target)
        call.java.countFrom(_first_row.get())
        for name, value in arguments.items():
            call.argument(name, value)
        for name, table in tables.items():
            call.lend(name, table)
        return call.finish(host)
    finally:
        call.close()


class _Call:
    def __init__(self, operation: str) -> None:
        self.java = _jvm.call_class()(operation, 0)
        # Each pair of capsules owns one export, and releases it when it is dropped.
        self._lent: dict[str, list[Any]] = {}
        # The result's columns that Java writes as it goes, by name.
        self._room: dict[str, Any] = {}
        self._cause: Exception | None = None

    def target(self, target: Any) -> None:
        import jpype

        self.java.target(jpype.JByte[:](target) if isinstance(target, bytes) else target)

    def argument(self, name: str, value: Any) -> None:
        import jpype

        if value is None:
            return
        listed = hasattr(value, "__iter__") and not is_scalar(value)
        values = (
            list(value) if listed else [np.asarray(value).item() if is_scalar(value) else value]
        )
        values = [np.nan if item is None or item is pd.NA else item for item in values]
        if all(isinstance(item, (numbers.Real, np.bool_)) for item in values):
            self.java.numbers(name, jpype.JDouble[:]([float(item) for item in values]))
        else:
            self.java.texts(name, jpype.JString[:]([str(item) for item in values]))

    def lend(self, name: str, table: Source) -> None:
        labels = column_names("label")
        columns = {
            column: as_labels(column, values) if labels.fullmatch(column) else values
            for column, values in table.columns.items()
        }
        if "id" in columns and name in ("frame", "units", "study"):
            columns["id"] = as_ids(columns["id"])
        self._lend(name, table.rows, Source(columns).arrow())

    def _lend(self, name: str, rows: int, arrays: Mapping[str, pa.Array]) -> None:
        self.java.table(name, rows)
        self._lent[name] = []
        for column, array in arrays.items():
            capsules = array.__arrow_c_array__()
            self._lent[name].append(capsules)
            self.java.column(name, column, *_addresses(capsules))

    def finish(self, host: Host | None) -> Reply:
        while (state := self._wait()) in ("running", "task", "room"):
            if state == "task" and host is not None:
                self._answer(lambda: self._predict(host))
            elif state == "room":
                self._answer(self._make_room)
        reply = self._reply()
        if state == "done":
            return reply
        message = reply.note("message")
        if state == "failed":
            raise JavaError(message)
        code = reply.note("code")
        error = (UnknownArgumentError if code == "unknown-argument" else InputError)(message)
        error.code = code
        raise error from self._cause

    def _wait(self) -> str:
        # JPype follows each of Java's collections with a full one in Python, which can take longer
        # than the call. Pausing the collector skips it, but only a lone thread can do that unseen.
        pause = gc.isenabled() and threading.active_count() == 1
        try:
            if pause:
                gc.disable()
            return str(self.java.await_(_POLL_MILLISECONDS))
        finally:
            if pause:
                gc.enable()

    def _predict(self, host: Host) -> None:
        predicted = host(self._reply())
        columns = {str(output): values for output, values in enumerate(predicted.T)}
        self.lend("answer", Source(columns))

    def _make_room(self) -> None:
        asked = Reply(self._notes())
        rows = int(asked.note("rows"))
        self._room = {name: np.empty(rows) for name in asked.notes["numbers"]}
        self._room[asked.note("codes")] = np.empty(rows, np.int8)
        self._lend("room", rows, {name: _view(values) for name, values in self._room.items()})

    def _answer(self, work: Callable[[], None]) -> None:
        try:
            work()
        except StaleModelError:
            self.java.answerStale()
        except Exception as error:
            self._cause = error
            self.java.answer(f"{type(error).__name__}: {error}")
        else:
            self.java.answer("")

    def _notes(self) -> dict[str, list[str]]:
        notes: dict[str, list[str]] = {}
        texts = [str(text) for text in self.java.notes()]
        for key, value in zip(texts[::2], texts[1::2], strict=True):
            notes.setdefault(key, []).append(value)
        return notes

    def _reply(self) -> Reply:
        reply = Reply(self._notes(), handle=self.java.handle())
        outputs = [str(text) for text in self.java.outputs()]
        for output in range(len(outputs) // 4):
            table, name, kind, size = outputs[4 * output : 4 * output + 4]
            written = table == "result" and name in self._room
            values = self._room[name] if written else self._fetch(output, kind, int(size))
            reply.tables.setdefault(table, {})[name] = self._decode(output, kind, values)
        return reply

    def _fetch(self, output: int, kind: str, size: int) -> Any:
        values: Any = np.empty(size, np.float64 if kind == "number" else np.int32)
        capsules = _view(values).__arrow_c_array__()
        self.java.fill(output, *_addresses(capsules))
        return values

    def _decode(self, output: int, kind: str, values: Any) -> Any:
        if kind == "text":
            labels = _categories(tuple(str(level) for level in self.java.levels(output)))
            return pd.Categorical.from_codes(values, dtype=labels, validate=False)
        return values.astype(bool) if kind == "logical" else values

    def close(self) -> None:
        self.java.close()
        self._lent.clear()
        _unclosed.discard(self)


@functools.lru_cache(maxsize=16)
def _categories(levels: tuple[str, ...]) -> Any:
    # Making one takes longer than the whole of a small call.
    return pd.CategoricalDtype(list(levels))


def _view(values: Any) -> pa.Array:
    """An Arrow array over the same memory, for Java to write."""
    return pa.Array.from_buffers(
        pa.from_numpy_dtype(values.dtype), len(values), [None, pa.py_buffer(values)]
    )


def _addresses(capsules: Any) -> tuple[int, int]:
    return _address(capsules[0], b"arrow_schema"), _address(capsules[1], b"arrow_array")
