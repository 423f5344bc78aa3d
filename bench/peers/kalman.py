#!/usr/bin/python3
"""One pass of statsmodels' Kalman filter and smoother over a Matérn 3/2 process with Gaussian noise.

    apt-get install python3-statsmodels
    ./kalman.py POINTS

The times are evenly spaced and only the states and their covariances are smoothed, which is its quickest case.
"""
import json
import sys
import time

import numpy as np
from statsmodels.tsa.statespace.kalman_smoother import SMOOTHER_STATE, SMOOTHER_STATE_COV, KalmanSmoother

points, step = int(sys.argv[1]), 0.2
transition = np.exp(-step) * np.array([[1 + step, step], [-step, 1 - step]])
model = KalmanSmoother(k_endog=1, k_states=2, smoother_output=SMOOTHER_STATE | SMOOTHER_STATE_COV)
model.bind(np.random.default_rng(0).normal(size=points))
model["design"], model["transition"], model["selection"] = [[1.0, 0.0]], transition, np.eye(2)
model["state_cov"] = np.eye(2) - transition @ transition.T

# EP's sites differ from point to point, so the filter never settles into a steady state.
model["obs_cov"] = np.random.default_rng(1).uniform(1, 4, size=(1, 1, points))
model.initialize_known(np.zeros(2), np.eye(2))
start = time.perf_counter()
model.smooth()
print(json.dumps({"seconds": time.perf_counter() - start}))
