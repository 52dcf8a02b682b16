"""A whole script that makes the headline call once. Usage: python script.py causalband|numpy"""

import sys

import yardstick

study, new = yardstick.make_units(2_000_000, 1), yardstick.make_units(1_000_000, 2, treated=1)
if sys.argv[1] == "numpy":
    yardstick.intervals(study, new, 0.1, 2.0)
else:
    import causalband as cb

    cb.conformalize(study).predict_outcome(new, gamma=2)
