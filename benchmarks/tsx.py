"""Calibrates benchmarks/tsx/tsx.toml on two piezometers of the TSX tunnel, and predicts the other five."""
import argparse
import csv
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import numpy as np
from harness import CORES, RESULTS, ROOT, heading, rompetsc, row
from numpy.typing import NDArray
from scipy.optimize import least_squares

FITTED = ("HGT1-5", "HGT2-4")
FOLDER = RESULTS / "tsx"
Array = NDArray[np.float64]
Series = tuple[Array, Array]  # times in s, pressures in Pa


def columns(path: Path) -> dict[str, list[str]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        names, *rows = filter(None, csv.reader(file))
    return {name: [cells[index] for cells in rows] for index, name in enumerate(names)}


def measurements(path: Path, end: float) -> dict[str, Series]:
    """Each sensor's readings within the run."""
    table = columns(path)
    sensors, times, pressures = np.array(table["sensor"]), np.array(table["time_s"], float), np.array(table["pressure_Pa"], float)
    chosen = {sensor: (sensors == sensor) & (times >= 0) & (times <= end) for sensor in table["sensor"]}
    return {sensor: (times[rows], pressures[rows]) for sensor, rows in chosen.items()}


def solve(case: Path, name: str, **parameters: float) -> dict[str, Series]:
    settings = [word for key, value in parameters.items() for word in ("--set", f"{key}={value}")]
    shutil.rmtree(FOLDER / name, ignore_errors=True)
    rompetsc("solve", case, "--fields", 0, *settings, out=f"tsx/{name}", cores=len(CORES))
    table = columns(FOLDER / name / "probes.csv")
    return {column[:-2]: (np.array(table["time"], float), np.array(cells, float))
            for column, cells in table.items() if column.endswith(".p")}


def residuals(measured: Series, computed: Series) -> Array:
    """In MPa."""
    return np.array((np.interp(measured[0], *computed) - measured[1]) / 1e6)


def calibrate(case: Path, measured: dict[str, Series]) -> dict[str, float]:
    """Least squares on full solves, in the logarithms of the parameters and within their ranges."""
    parameters = tomllib.loads(case.read_text())["parameters"]
    first, low, high = np.log([[each["value"], *each["range"]] for each in parameters.values()]).T

    # The unknowns run from 1 to 2 over the ranges, since SciPy's differences are relative to them.
    def values(unknowns: Array) -> dict[str, float]:
        return dict(zip(parameters, np.exp(low + (unknowns - 1) * (high - low)).tolist()))

    def of_fitted_sensors(unknowns: Array) -> Array:
        run = solve(case, "trial", **values(unknowns))
        return np.concatenate([residuals(measured[sensor], run[sensor]) for sensor in FITTED])

    fit = least_squares(of_fitted_sensors, 1 + (first - low) / (high - low), bounds=(1, 2), method="dogbox", diff_step=1e-2,
                        ftol=2e-2)
    return values(fit.x)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a CSV file with the columns sensor, time_s and pressure_Pa")
    data = parser.parse_args().data
    if not data.is_file() or not {"sensor", "time_s", "pressure_Pa"} <= columns(data).keys():
        parser.error(f"{data} is not a CSV file with the columns sensor, time_s and pressure_Pa")

    shutil.copytree(ROOT / "benchmarks" / "tsx", FOLDER, dirs_exist_ok=True)
    subprocess.run(["gmsh", "-2", "-order", "2", FOLDER / "tsx.geo", "-v", "1"], check=True)
    case, intact = FOLDER / "tsx.toml", FOLDER / "intact.toml"
    intact.write_text(re.sub(r"(?m)^permeability = .*", 'permeability = "k"', case.read_text()))
    runs = [solve(intact, "intact"), solve(case, "uncalibrated")]
    measured = measurements(data, end=runs[0][FITTED[0]][0][-1])
    fitted = calibrate(case, measured)
    runs.append(solve(case, "calibrated", **fitted))

    print("Fitted: " + ", ".join(f"{name} = {value:.3g}" for name, value in fitted.items()))
    heading("Sensor", "Use", "Constant k", "Damaged zone, first values", "Calibrated")
    for sensor in filter(measured.__contains__, runs[0]):
        misfits = [f"{np.sqrt(np.mean(residuals(measured[sensor], run[sensor]) ** 2)):.2f}" for run in runs]
        row(sensor, "fitted" if sensor in FITTED else "predicted", *misfits)


if __name__ == "__main__":
    main()
