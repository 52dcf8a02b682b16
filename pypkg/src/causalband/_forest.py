"""The default forest: scikit-learn's trees, each on half of the rows or clusters.

Those of scikit-learn and quantile-forest cannot leave out whole clusters, their sums depend on the
number of threads, and the latter spends most of its time on its leaves. R has the same forest.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

import joblib
import numpy as np
import scipy.sparse
import sklearn
from numpy.typing import NDArray
from sklearn.tree import DecisionTreeRegressor

_T = TypeVar("_T")
_ROWS_AT_ONCE = 4096
# With fewer values than this, threads would only queue for the interpreter.
_WORTH_THREADS = 5000
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Recipe:
    """The core's settings: a leaf's least `size`, the `share` of covariates tried at a split, the
    share of rows or clusters `drawn` for a tree, and the outcomes `kept` in a leaf."""

    size: int
    share: float
    drawn: float
    kept: int
    seed: int


@dataclass(frozen=True)
class _Tree:
    tree: Any
    # Whether it saw each training row, as bits.
    seen: NDArray[np.uint8]
    # By node, evenly spread places of its rows among the sorted outcomes; None for a mean.
    places: Any


class Forest:
    """Predicts the mean, or quantiles at `levels`. `grow` adds trees."""

    def __init__(self, recipe: Recipe, levels: Sequence[float], n_jobs: int | None) -> None:
        self.recipe = recipe
        self.levels = list(levels)
        self.n_jobs = n_jobs
        self.trees: list[_Tree] = []
        self.outcomes: NDArray[np.float64] = np.zeros(0)

    def grow(self, x: Any, y: NDArray[np.float64], groups: Any, trees: int) -> "Forest":
        x, order = _single(x), np.argsort(y, kind="stable")
        self.outcomes = y[order]
        # Centred and scaled, since a tree stops splitting at a fixed tiny variance.
        self.centre, self.spread = y.mean(), y.std() or 1.0
        draws = np.arange(len(y)) if groups is None else np.unique(groups, return_inverse=True)[1]
        count = draws.max() + 1
        standard = (y - self.centre) / self.spread

        def one(number: int) -> _Tree:
            rng = np.random.default_rng([self.recipe.seed, number])
            seen = (rng.permutation(count) < max(1, round(self.recipe.drawn * count)))[draws]
            places = np.flatnonzero(seen[order])
            rows = x[order[places]]
            tree = self._split(rows, standard[order[places]], int(rng.integers(2**31)))
            kept = self._keep(tree, rows, places, number) if self.levels else None
            return _Tree(tree, np.packbits(seen), kept)

        self.trees += self._each(one, range(len(self.trees), trees), x.size)
        return self

    def _split(self, x: Any, y: NDArray[np.float64], seed: int) -> Any:
        tree = DecisionTreeRegressor(
            min_samples_leaf=self.recipe.size, max_features=self.recipe.share, random_state=seed
        )
        sparse = scipy.sparse.issparse(x)
        with sklearn.config_context(skip_parameter_validation=True):
            return tree.fit(x, y, check_input=sparse).tree_

    def _keep(self, tree: Any, x: Any, places: NDArray[np.intp], number: int) -> Any:
        leaves = tree.apply(x)
        counts = np.bincount(leaves, minlength=tree.node_count)
        # Each tree takes other quantiles of its leaves, so that together they take all.
        shares = (np.arange(self.recipe.kept) + (number + 0.5) * _GOLDEN % 1) / self.recipe.kept
        at = (counts.cumsum() - counts)[:, None] + (counts[:, None] * shares).astype(np.intp)
        return places[np.argsort(leaves, kind="stable")].take(at, mode="clip").astype(np.int32)

    def predict(self, x: Any, out_of_bag: bool = False) -> NDArray[np.float64]:
        """By row and level. Out of bag, `x` is the training rows; NaN where every tree saw one."""
        x = _single(x)

        def some(start: int) -> NDArray[np.float64]:
            rows = x[start : start + _ROWS_AT_ONCE]
            leaves = [tree.tree.apply(rows) for tree in self.trees]
            used = np.ones((rows.shape[0], len(self.trees)), dtype=bool)
            if out_of_bag:
                bits = np.array([t.seen[start // 8 :][: _ROWS_AT_ONCE // 8] for t in self.trees])
                used = np.unpackbits(bits, axis=1, count=len(used)).T == 0
            found = self._quantiles(leaves, used) if self.levels else self._means(leaves, used)
            return np.where(used.any(axis=1, keepdims=True), found, np.nan)

        return np.concatenate(self._each(some, range(0, x.shape[0], _ROWS_AT_ONCE), x.size))

    def _means(self, leaves: list[Any], used: Any) -> Any:
        total = np.zeros(len(used))
        for tree, nodes, rows in zip(self.trees, leaves, used.T, strict=True):
            total += tree.tree.value[nodes, 0, 0] * rows
        means = self.centre + self.spread * total / np.maximum(1, used.sum(axis=1))
        return means.clip(self.outcomes[0], self.outcomes[-1])[:, None]

    def _quantiles(self, leaves: list[Any], used: Any) -> Any:
        places = np.hstack([t.places[nodes] for t, nodes in zip(self.trees, leaves, strict=True)])
        places[~used.repeat(self.recipe.kept, axis=1)] = len(self.outcomes) - 1
        places.sort(axis=1)
        at = (used.sum(axis=1)[:, None] * self.recipe.kept * np.array(self.levels)).astype(np.intp)
        return self.outcomes[np.take_along_axis(places, at.clip(max=places.shape[1] - 1), axis=1)]

    def _each(self, work: Callable[[int], _T], numbers: range, values: int) -> list[_T]:
        threads = joblib.effective_n_jobs(-1 if self.n_jobs is None else self.n_jobs)
        if threads == 1 or len(numbers) < 2 or values < _WORTH_THREADS:
            return list(map(work, numbers))
        pool = ThreadPoolExecutor(threads)
        try:
            return list(pool.map(work, numbers))
        finally:
            # So that Ctrl-C does not wait for the rest.
            pool.shutdown(cancel_futures=True)


def _single(x: Any) -> Any:
    """The covariates in single precision, which is all that scikit-learn's trees take."""
    sparse = scipy.sparse.issparse(x)
    return sklearn.utils.check_array(x if sparse else np.asarray(x), "csr", dtype=np.float32)
