"""Full solves and training."""
import csv
import itertools
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np

from . import _command
from ._model import Model
from ._prediction import Prediction
from ._results import ESTIMATED_ERRORS, PARAMETERS, QUANTITIES, QUANTITY_ERRORS, QUANTITY_TIMES, STATUSES, Floats, Layout, Results

File = Union[str, "os.PathLike[str]"]


class FullSolve(Prediction):
    """What `solve` gives. It reads like one prediction, and also has the case's lines.

    ``lines["radial"]["T"]`` is [time, point]. A line's "distance", "x", "y" and "z" have one value for each point.
    """

    def __init__(self, results: Results, lines: dict[str, dict[str, Floats]]) -> None:
        super().__init__(results)
        self.lines = lines


def solve(
    case: File, *, out: File, set: Optional[Mapping[str, float]] = None, ranks: int = 1, resume: bool = False,
    quiet: bool = False,
) -> FullSolve:
    """Runs ``rompetsc solve``. The result reads like one prediction, and its quantity_errors are those of the time steps.

    Args:
        case: The case file.
        out: The folder for the command's results.
        set: Other values for some parameters, by name.
        ranks: More than one runs it under mpiexec.
        resume: Goes on from a checkpoint in that folder.
        quiet: Shows no progress. Warnings are RuntimeWarnings in any case.

    Raises:
        FileNotFoundError: The command is not on the PATH.
        ValueError: The case, its mesh or an argument is at fault.
        ConvergenceError: A step has no solution, or the rock collapsed.
        RuntimeError: Anything else, such as a full disk or a missing PETSc.
    """
    settings = [f"--set={name}={float(value)!r}" for name, value in (set or {}).items()]
    summary = _command.run(["solve", *_common(case, out, resume), *settings], ranks, quiet)
    results = _results_of(summary, Path(out) / "probes.csv")
    return FullSolve(results, _lines_of(Path(out) / "lines.csv", len(results.layout.times)) if summary.get("lines") else {})


def train(
    case: File, *, out: File, tolerance: Optional[float] = None, ranks: int = 1, resume: bool = False, quiet: bool = False,
) -> Model:
    """Runs ``rompetsc train``, and loads its model. The other arguments and the exceptions are those of `solve`.

    A model that falls short of the tolerance comes with a RuntimeWarning, and its reached_tolerance is False.
    """
    aim = [] if tolerance is None else [f"--tolerance={float(tolerance)!r}"]
    _command.run(["train", *_common(case, out, resume), *aim], ranks, quiet)
    return Model(Path(out) / "model.rom")


def _common(case: File, out: File, resume: bool) -> list[str]:
    """Paths are made absolute, so that none can pass for an option."""
    return [str(Path(case).absolute()), "--out", str(Path(out).absolute()), *["--resume"] * resume]


def _rows_of(path: Path) -> list[list[str]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.reader(file))


def _name_of(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from taking a name for a formula."""
    return cell[1:] if cell[:2] in ("'=", "'@", "'+", "'-") else cell


def _lines_of(path: Path, times: int) -> dict[str, dict[str, Floats]]:
    header, *rows = _rows_of(path)
    lines = {}
    for name, own in itertools.groupby(rows, lambda row: row[0]):
        table = np.array([row[2:] for row in own], dtype=float).reshape(times, -1, len(header) - 2)
        lines[_name_of(name)] = {
            column: table[0, :, index] if column in ("distance", "x", "y", "z") else table[..., index]
            for index, column in enumerate(header[2:])}
    return lines


def _results_of(summary: dict[str, Any], probes: Path) -> Results:
    header, *rows = _rows_of(probes)
    table = np.array([[float(cell or "nan") for cell in row] for row in rows])

    columns = tuple(map(_name_of, header[1:]))
    parameters, quantities = summary["parameters"], summary["quantities"]
    results = Results.allocate(Layout(tuple(parameters), tuple(quantities), columns, table[:, 0]), ())
    results.probes()[:] = table[:, 1:].T
    results.part(PARAMETERS, len(parameters))[:] = list(parameters.values())
    for part, key in ((QUANTITIES, "value"), (QUANTITY_TIMES, "time"), (QUANTITY_ERRORS, "time_error")):
        results.part(part, len(quantities))[:] = np.array([each[key] for each in quantities.values()], dtype=float)
    results.part(ESTIMATED_ERRORS)[()] = results.part(STATUSES)[()] = 0
    results.messages.append(" ".join(summary["warnings"]))
    return results
