"""From a case file to a calibrated forecast: python forecast.py CASE MEASUREMENTS FOLDER"""
import subprocess
import sys
from pathlib import Path

import numpy as np

import rompetsc

case, measurements, folder = sys.argv[1], sys.argv[2], Path(sys.argv[3])

model = rompetsc.train(case, out=folder / "model", tolerance=1e-2)
subprocess.run(["rompetsc", "calibrate", folder / "model" / "model.rom", "--observations", measurements, "--posterior", "400",
                "--out", folder / "fit"], check=True, stdout=sys.stderr)
draws = np.genfromtxt(folder / "fit" / "posterior.csv", delimiter=",", names=True)
posterior = {name: draws[name] for name in draws.dtype.names or ()}
forecast = model.predict(posterior, columns=[])

# One full solve, at the posterior's medians, checks the model where it is used.
check = rompetsc.solve(case, out=folder / "check", set={name: float(np.median(each)) for name, each in posterior.items()})
for name, values in forecast.quantities.items():
    low, high = np.quantile(values, [0.05, 0.95])
    print(f"{name} {low:.6g} to {high:.6g} (90 %), full solve {check.quantities[name]:.6g}")
