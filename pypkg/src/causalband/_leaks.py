"""Shows the core what it needs to notice that a model has seen the units that it is asked about."""

import numpy as np
from numpy.typing import NDArray

from causalband import _call
from causalband._tables import Source


def warn_of_own_rows(study_keys: NDArray[np.float64], unit_keys: NDArray[np.float64]) -> None:
    tables = {"study": Source({"key": study_keys}), "units": Source({"key": unit_keys})}
    _call.run("own_rows", tables=tables)
