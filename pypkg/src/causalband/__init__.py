"""Conformal intervals for what a treatment did to one person.

Start with `CausalBand` if you have raw data, with `from_models` if you have fitted models, or with
`conformalize` if you have only predictions. Each gives an object whose `predict_effect` returns an
interval for each person's effect, and whose `gamma_values` says how much hidden confounding would
explain that effect away. `average_effect` and `share_affected` say what the treatment did to the
population, and `report` writes the analysis up.

The computations run in Java, which starts at the first call that needs it. If it does not start,
run `doctor`.
"""

from typing import TYPE_CHECKING, Any

from causalband._calibration import (
    Calibration,
    conformal_intervals,
    conformalize,
    load_calibration,
    weighted_threshold,
)
from causalband._data import load_cluster_trial, load_nhefs
from causalband._display import plot, report
from causalband._doctor import doctor
from causalband._errors import CausalBandWarning, InputError, JavaError
from causalband._frame import prediction_frame
from causalband._population import average_effect, share_affected
from causalband._results import guarantee
from causalband._simulate import (
    evaluate,
    simulate_jin_ren_candes,
    simulate_lei_candes,
    simulate_wang_li_yu,
    simulate_yin_shi_wang_blei,
)
from causalband._version import __version__
from causalband._weights import balance, row_weights

if TYPE_CHECKING:
    from causalband._band import CausalBand
    from causalband._from_models import ModelFit, from_models

__all__ = [
    "Calibration",
    "CausalBand",
    "CausalBandWarning",
    "InputError",
    "JavaError",
    "ModelFit",
    "__version__",
    "average_effect",
    "balance",
    "conformal_intervals",
    "conformalize",
    "doctor",
    "evaluate",
    "from_models",
    "guarantee",
    "load_calibration",
    "load_cluster_trial",
    "load_nhefs",
    "plot",
    "prediction_frame",
    "report",
    "row_weights",
    "share_affected",
    "simulate_jin_ren_candes",
    "simulate_lei_candes",
    "simulate_wang_li_yu",
    "simulate_yin_shi_wang_blei",
    "weighted_threshold",
]


def __getattr__(name: str) -> Any:
    # scikit-learn takes a second to import, and users with their own predictions do not need it.
    if name == "CausalBand":
        from causalband._band import CausalBand

        return CausalBand
    if name in ("ModelFit", "from_models"):
        from causalband import _from_models

        return getattr(_from_models, name)
    raise AttributeError(f"module 'causalband' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__all__)
