"""Shows the core what it needs to notice that a model has seen its answers."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from causalband import _call
from causalband._tables import Source


def copies(covariates: dict[str, "pd.Series[Any]"], y: Any, treated: Any) -> list[str]:
    """Warn of covariates that repeat the outcome or the treatment, and return those warnings."""
    if y is None or treated is None:
        return []
    columns = {name: _comparable(column) for name, column in covariates.items()}
    tables = {
        "covariates": Source(columns),
        "y": Source({"y": y}),
        "treated": Source({"treated": treated}),
    }
    return _call.run("copies", tables=tables).notes.get("warning", [])


def _comparable(column: "pd.Series[Any]") -> Any:
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(float, na_value=np.nan)
    return pd.factorize(column)[0]


def row_keys(frame: pd.DataFrame) -> NDArray[np.float64]:
    """A number for each row, which is the same for rows with the same covariates."""
    return np.asarray(pd.util.hash_pandas_object(frame, index=False)).astype(np.float64)


def warn_of_own_rows(study_keys: NDArray[np.float64], units: pd.DataFrame) -> None:
    tables = {"study": Source({"key": study_keys}), "units": Source({"key": row_keys(units)})}
    _call.run("own_rows", tables=tables)
