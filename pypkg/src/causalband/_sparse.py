"""Covariates in a sparse matrix, which stays sparse for the learners that take one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray

from causalband import _intake, _storage
from causalband._errors import InputError

# A matrix this narrow costs little as an array, and some solvers are more exact on one.
_NARROW = 100
# The core sees the columns that are at least this full, which takes little memory.
_CHECKED_SHARE = 0.1


def stays_sparse(x: Any) -> bool:
    return bool(scipy.sparse.issparse(x) and x.ndim == 2 and x.shape[1] > _NARROW)


@dataclass(frozen=True)
class SparseRows:
    """A CSR matrix with a length."""

    matrix: Any

    def __len__(self) -> int:
        return int(self.matrix.shape[0])


def _rows(x: Any) -> SparseRows:
    # XGBoost tells a stored zero from an absent one, so equal rows must be stored alike.
    matrix = scipy.sparse.csr_matrix(x, dtype=float, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return SparseRows(matrix)


class SparseEncoding:
    """As `Encoding`, for columns that are all numbers and have no names."""

    def __init__(self, width: int) -> None:
        self.names = list(range(width))

    @classmethod
    def of(cls, x: Any) -> tuple["SparseEncoding", SparseRows]:
        return cls(x.shape[1]), _rows(x)

    def label(self, name: Any) -> str:
        return f"x{name}"

    def match(self, x: Any, what: str) -> SparseRows:
        if np.shape(x)[1:] != (len(self.names),):
            raise InputError(
                f"{what} has the shape {np.shape(x)}, but the study has {len(self.names)} columns. "
                "Give the same covariates in the same order."
            )
        return _rows(x if scipy.sparse.issparse(x) else np.asarray(x, dtype=float))

    def check(self, rows: Any, what: str) -> None:
        if np.isinf(rows.matrix.data).any():
            cells = rows.matrix.tocoo()
            at = np.argmax(np.isinf(cells.data))
            raise InputError(
                f"Covariate '{self.label(cells.col[at])}' of {what} is '{cells.data[at]}' in row "
                f"{cells.row[at]}, but it must be a finite number. Correct it."
            )

    def read(
        self, study: Any, policy: str, y: Any, treated: Any
    ) -> tuple[pd.DataFrame, tuple[str, ...]]:
        matrix = study.matrix
        full = np.flatnonzero(matrix.getnnz(axis=0) >= _CHECKED_SHARE * len(study))
        checked = pd.DataFrame(matrix[:, full].toarray(), columns=list(map(self.label, full)))
        reply = _storage.read(checked, policy, y, treated)
        missing = np.bincount(matrix.indices[np.isnan(matrix.data)], minlength=len(self.names))
        names = list(map(self.label, self.names))
        table = {
            "covariate": names,
            "kind": "number",
            "levels": 0,
            "missing": missing,
            "labels": "",
        }
        return pd.DataFrame(table), tuple(reply.notes.get("warning", ()))

    @staticmethod
    def stack(parts: list[Any]) -> Any:
        return SparseRows(scipy.sparse.vstack([part.matrix for part in parts], format="csr"))

    @staticmethod
    def take(rows: Any, chosen: Any) -> Any:
        return SparseRows(rows.matrix[chosen])

    def features(self, rows: Any, names: Sequence[Any], learner: Any, clusters: Any) -> Any:
        matrix = rows.matrix if len(names) == len(self.names) else rows.matrix[:, list(names)]
        if clusters is not None:
            matrix = _summaries(matrix, clusters)
        return matrix if _intake.takes_sparse(learner) else matrix.toarray()

    def measured(self, rows: Any) -> Iterator[tuple[str, NDArray[np.float64]]]:
        """The fullest columns, whose means can be compared."""
        fullest = np.sort(np.argsort(-rows.matrix.getnnz(axis=0), kind="stable")[:_NARROW])
        return zip(map(self.label, fullest), rows.matrix[:, fullest].T.toarray(), strict=True)

    def keys(self, rows: Any) -> NDArray[np.float64]:
        """A number for each row, which is the same for rows with the same covariates."""
        cells = rows.matrix.tocoo()
        hashes = pd.util.hash_array(pd.util.hash_array(cells.data) + cells.col.astype(np.uint64))
        keys = np.zeros(len(rows), np.uint64)
        np.add.at(keys, cells.row, hashes)
        return keys.astype(np.float64)


def _summaries(matrix: Any, clusters: Any) -> Any:
    """Each cluster's means and its size, as the core gives them for an array."""
    sizes = np.bincount(clusters)
    shares = scipy.sparse.csr_matrix((1 / sizes[clusters], (clusters, np.arange(len(clusters)))))
    return scipy.sparse.hstack([shares @ matrix, sizes[:, None].astype(float)], format="csr")
