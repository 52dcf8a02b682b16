import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

import causalband as cb

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=80, database=None)
settings.load_profile("seeded")


def draw_frame(rows, seed):
    """Predictions in quarters, which every numeric type but the integers holds exactly."""
    rng = np.random.default_rng(seed)
    propensity = rng.integers(1, 4, rows) / 4
    treated = (rng.random(rows) < propensity).astype(float)
    centre = rng.integers(-8, 8, rows) / 4
    return {
        "y": np.round(centre + 3 * treated + 2 * rng.normal(size=rows)),
        "treated": treated,
        "propensity": propensity,
        "lo0": centre - 2,
        "hi0": centre + 2,
        "lo1": centre + 1,
        "hi1": centre + 5,
    }


@pytest.fixture
def frame():
    return draw_frame(400, 1)


@pytest.fixture
def units():
    return draw_frame(30, 2)


@pytest.fixture
def cal(frame):
    return cb.conformalize(frame)


@pytest.fixture
def study():
    """Covariates with a text column, an outcome and a treatment."""
    rng = np.random.default_rng(3)
    x = pd.DataFrame(
        {"age": rng.normal(size=500), "site": rng.choice(["north", "south", "west"], 500)},
        index=np.arange(500) * 2 + 1000,
    )
    treated = pd.Series(rng.random(500) < 1 / (1 + np.exp(-x.age.clip(-1, 1) / 2)), x.index)
    return x, x.age + 2 * (x.site == "west") + 3 * treated + rng.normal(size=500), treated


@pytest.fixture
def trial(study):
    """The same, with a treatment whose chance is 0.5 for everyone."""
    x, y, confounded = study
    treated = pd.Series(np.random.default_rng(4).random(500) < 0.5, x.index)
    return x, y - 3 * confounded + 3 * treated, treated
