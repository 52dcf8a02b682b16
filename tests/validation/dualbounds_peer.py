"""Runs dualbounds with its defaults, in its own environment. Usage: python dualbounds_peer.py CSV

Prints the one-sided 95% bound on the share with a positive effect, and the processor seconds that
it takes once the models are fitted.
"""

import sys
import time

import pandas as pd
from dualbounds.generic import DualBounds

study = pd.read_csv(sys.argv[1])
peer = DualBounds(
    f=lambda y0, y1, x: y1 > y0,
    covariates=study.drop(columns=["y", "treated"]),
    treatment=study.treated,
    outcome=study.y,
)
peer.cross_fit(verbose=False)
started = time.process_time()
peer.fit(
    alpha=0.1, y0_dists=peer.y0_dists, y1_dists=peer.y1_dists, verbose=False, suppress_warning=True
)
print(peer.results().loc["Conf. Int.", "Lower"], time.process_time() - started)
