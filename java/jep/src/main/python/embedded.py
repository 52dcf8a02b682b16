"""Run inside Java. Users' text arrives as values and is never part of any code."""

import importlib
import pickle
import sys
import types
from typing import Any

import numpy as np

estimators = types.ModuleType("causalband_estimators")


def set_up(source: str, executable: str, path: Any) -> None:
    sys.path[:] = list(path)
    # Embedded, this would name Java, and joblib starts its workers with it.
    sys.executable = executable
    exec(source, vars(estimators))


def plain(value: Any) -> Any:
    if value is None or isinstance(value, (str, bool, int, float)):
        return value
    if hasattr(value, "keySet"):
        return {entry.getKey(): plain(entry.getValue()) for entry in value.entrySet()}
    return tuple(plain(item) for item in value)


def matrix(buffer: Any, rows: int) -> Any:
    return np.frombuffer(buffer, np.float64).reshape(rows, -1).copy()


def fit(name: str, parameters: Any, x: Any, y: Any, rows: int, goal: Any, levels: Any) -> bytes:
    module, _, attribute = name.rpartition(".")
    kind: Any = getattr(importlib.import_module(module), attribute)
    if not isinstance(kind, type) or not hasattr(kind, "fit"):
        raise TypeError(f"{name} is not an estimator class")
    estimator = kind(**{key: plain(parameters.get(key)) for key in parameters.keySet()})
    data = matrix(x, rows), matrix(y, rows).ravel()
    return pickle.dumps(estimators.fit(estimator, *data, goal[0], list(levels), goal[1]))


def predict(model: Any, x: Any, rows: int) -> bytes:
    return bytes(estimators.predict(pickle.loads(model), matrix(x, rows)).tobytes())
