"""A user's own models. Their arithmetic is exact or in a fixed order, so their bits are the same on
every machine, and they depend on the rows, the order of the columns, the levels and the seed.

The saved fits name these classes, so they keep their names and their numbers.
"""

import numpy as np
from sklearn.base import BaseEstimator


def trend(x):
    x = np.asarray(x, dtype=float)
    return sum(x[:, j] / (j + 1) for j in range(x.shape[1]))


class Ranks(BaseEstimator):
    """A fixed trend, plus an order statistic of what it leaves."""

    def __init__(self, quantile=0.5, random_state=None):
        self.quantile = quantile
        self.random_state = random_state

    def fit(self, x, y):
        left = np.sort(y - trend(x))
        self.offset_ = float(left[int(self.quantile * len(y))]) + self.random_state % 997 / 1e5
        return self

    def predict(self, x):
        return trend(x) + self.offset_


class Shares(BaseEstimator):
    """The share of ones, tilted a little by the trend."""

    def fit(self, x, y):
        self.share_ = (int(y.sum()) + 1) / (len(y) + 2)
        return self

    def predict_proba(self, x):
        tilt = trend(x)
        ones = self.share_ + (tilt / (1 + abs(tilt)) - 0.5) / 5
        return np.column_stack([1 - ones, ones])
