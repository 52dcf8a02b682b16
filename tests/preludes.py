"""Openings for child scripts. Each defines a small job() that gives 12.5."""

PYTHON = """
import causalband as cb
frame = {"y": range(1, 20), "treated": 0, "propensity": 0.5, "mu0": 0}
unit = {"y": [30.5], "treated": 1, "propensity": 0.5, "mu0": 0}
def job(cal=None):
    return (cal or cb.conformalize(frame)).predict_effect(unit).lower[0]
"""
R = """
library(causalband)
frame <- prediction_frame(1:19, 0, 0.5, 0)
unit <- prediction_frame(30.5, 1, 0.5, 0)
job <- function(cal = conformalize(frame)) predict_effect(cal, unit)$lower
"""
JOBS = {"python": PYTHON + "print(job())", "r": R + 'writeLines(format(job(), decimal.mark = "."))'}
