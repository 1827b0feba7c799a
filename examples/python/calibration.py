"""Recovers a parameter from noisy, made-up readings with emcee: python calibration.py MODEL COLUMN PARAMETER TRUTH"""
import sys

import emcee
import numpy as np
from numpy.typing import NDArray

import rompetsc

model, column, name, truth = rompetsc.load(sys.argv[1]), sys.argv[2], sys.argv[3], float(sys.argv[4])
low, high = model.parameters[name].low, model.parameters[name].high
random = np.random.RandomState(1)

exact = model.predict({name: truth})[column]
noise = 0.02 * np.ptp(exact)
readings = exact + random.normal(0, noise, exact.shape)


def log_posterior(walkers: NDArray[np.float64]) -> NDArray[np.float64]:
    """All the walkers make one batch. The prior is uniform on the trained range."""
    values = walkers[:, 0]
    inside = (low <= values) & (values <= high)
    runs = model.predict({name: values[inside]}, columns=[column])
    result = np.full(len(values), -np.inf)
    result[inside] = np.where(runs.failed, -np.inf, -0.5 * np.sum(((runs[column] - readings) / noise) ** 2, axis=1))
    return result


sampler = emcee.EnsembleSampler(16, 1, log_posterior, vectorize=True)
sampler.run_mcmc(emcee.State(random.uniform(low, high, (16, 1)), random_state=random.get_state()), 200)
draws = sampler.get_chain(discard=100, flat=True)
print(f"{name} {draws.mean():.6g} +- {draws.std():.2g}")
