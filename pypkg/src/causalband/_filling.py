"""Missing covariates, for the default models, not all of which take them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray


@dataclass(frozen=True)
class Filling:
    """Rules from a model's training rows alone, so held-out rows and new units are treated alike.

    A gap takes its column's median, or zero in a sparse matrix. Each of the `marked` columns, which
    had gaps in training, gets an indicator of them.
    """

    values: NDArray[np.float64]
    marked: list[int]

    @classmethod
    def learn(cls, x: Any) -> "Filling":
        if scipy.sparse.issparse(x):
            return cls(np.zeros(0), np.unique(x.indices[np.isnan(x.data)]).tolist())
        absent = np.isnan(np.asarray(x))
        # A category's indicators are missing together, and need one mark.
        marked = {absent[:, j].tobytes(): int(j) for j in np.flatnonzero(absent.any(axis=0))}
        medians = np.nanmedian(np.where(absent.all(axis=0), 0, x), axis=0)
        return cls(medians, list(marked.values()))

    def apply(self, x: Any) -> Any:
        if scipy.sparse.issparse(x):
            marks, x = x[:, self.marked], x.copy()
            marks.data, x.data = np.isnan(marks.data) + 0.0, np.nan_to_num(x.data)
            return scipy.sparse.hstack([x, marks], format="csr")
        absent = np.isnan(np.asarray(x))
        if not (self.marked or absent.any()):
            return x
        filled = np.column_stack([np.where(absent, self.values, x), absent[:, self.marked]])
        # A model that was fitted with names expects them.
        named = isinstance(x, pd.DataFrame) and not self.marked
        return pd.DataFrame(filled, columns=x.columns) if named else filled
