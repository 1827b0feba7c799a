"""Sobol indices of a quantity with OpenTURNS, over a model's trained ranges: python uncertainty.py MODEL QUANTITY"""
import sys

import numpy as np
import openturns as ot
from numpy.typing import ArrayLike, NDArray

import rompetsc

model, quantity = rompetsc.load(sys.argv[1]), sys.argv[2]
ranged = {name: each for name, each in model.parameters.items() if each.low < each.high}


def evaluate(sample: ArrayLike) -> NDArray[np.float64]:
    runs = model.predict(dict(zip(ranged, np.asarray(sample).T)), columns=[])
    return runs.quantities[quantity][:, np.newaxis]


# OpenTURNS 1.23 renamed it.
joint = ot.JointDistribution if hasattr(ot, "JointDistribution") else ot.ComposedDistribution
inputs = joint([ot.LogUniform(np.log(each.low), np.log(each.high)) if each.log_scale else ot.Uniform(each.low, each.high)
                for each in ranged.values()])
function = ot.PythonFunction(len(ranged), 1, func_sample=evaluate)

ot.RandomGenerator.SetSeed(1)
size = 2000
design = ot.SobolIndicesExperiment(inputs, size).generate()
totals = ot.JansenSensitivityAlgorithm(design, function(design), size).getTotalOrderIndices()
for name, total in zip(ranged, totals):
    print(f"{name} {total:.3f}")
