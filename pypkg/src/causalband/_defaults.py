"""Chooses and fits the default model. docs/workflows.md has the measurements behind it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from causalband import _call
from causalband._forest import Forest, Recipe


def fit(
    x: Any,
    y: NDArray[np.float64],
    groups: Any,
    target: str,
    levels: Sequence[float],
    seed: int,
    out_of_bag: bool,
    n_jobs: int | None,
) -> Forest:
    """A forest with whichever of the core's settings has the least out-of-bag error."""
    asked = {"limit": "leaf", "target": target, "rows": len(y), "out_of_bag": out_of_bag}
    tuning = _call.run("forest_tuning", None, asked)
    offered = tuning.tables["result"]
    recipes = [
        Recipe(int(size), float(share), float(tuning.note("drawn")), int(tuning.note("kept")), seed)
        for size, share in zip(offered["size"], offered["share"], strict=True)
    ]
    rows = slice(None, None, len(y) // int(tuning.note("trial_rows")) + 1)

    def error(recipe: Recipe) -> float:
        trial = Forest(recipe, [], n_jobs)
        some = None if groups is None else groups[rows]
        trial.grow(x[rows], y[rows], some, int(tuning.note("trial_trees")))
        return float(np.nansum((trial.predict(x[rows], out_of_bag=True)[:, 0] - y[rows]) ** 2))

    # Of two that tie, the more cautious.
    chosen = min(reversed(recipes), key=error) if len(recipes) > 1 else recipes[0]
    return Forest(chosen, levels, n_jobs).grow(x, y, groups, int(tuning.note("trees")))
