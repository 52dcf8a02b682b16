"""Prints the warm seconds, peak bytes, and bytes of input and output at ten times the size."""

import resource
import sys

import numpy as np
import yardstick
from timing import seconds

import causalband as cb

study, new = yardstick.make_units(20_000_000, 1), yardstick.make_units(10_000_000, 2, treated=1)
times = [seconds(lambda: cb.conformalize(study).predict_outcome(new, gamma=2)) for _ in range(11)]
held = sum(column.nbytes for table in (study, new) for column in table.values()) + 17 * 10_000_000
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
    1 if sys.platform == "darwin" else 1024
)
print(np.median(times[4:]), peak, held)
