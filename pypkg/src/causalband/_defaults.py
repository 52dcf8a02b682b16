"""The default models. docs/workflows.md has the measurements that chose them."""

from typing import Any

from quantile_forest import RandomForestQuantileRegressor
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor


def learner(target: str, rows: int) -> Any:
    """A forest with large leaves, since intervals pay for every bit of noise that is fitted."""
    options = {"max_features": 0.5, "min_samples_leaf": max(1, min(20, rows // 8))}
    if target == "quantiles":
        return RandomForestQuantileRegressor(max_samples_leaf=None, **options)
    if target == "probability":
        return RandomForestClassifier(**options)
    return RandomForestRegressor(**options)
