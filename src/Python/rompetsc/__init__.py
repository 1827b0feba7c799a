"""Predictions from RomPetsc's reduced thermo-hydro-mechanical models. All units are SI.

    model = rompetsc.load("model.rom")
    runs = model.predict(k=np.geomspace(1e-20, 1e-19, 1000), E=6e9)
    runs.times, runs["wall.T"], runs.quantities["hottest"], runs.estimated_error

`solve` and `train` run the rompetsc command, which must be on the PATH.
"""
from ._full_order import FullSolve, solve, train
from ._model import ConvergenceError, Model, Parameter, load
from ._prediction import Prediction

__all__ = ["ConvergenceError", "FullSolve", "Model", "Parameter", "Prediction", "load", "solve", "train"]
