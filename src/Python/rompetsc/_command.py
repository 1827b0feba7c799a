"""Runs the rompetsc command, which has PETSc where this package has not."""
import json
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Sequence
from typing import Any

from ._model import ConvergenceError

_BAD_INPUT, _NOT_CONVERGED = 2, 3


def run(words: Sequence[str], ranks: int, quiet: bool) -> dict[str, Any]:
    """Returns the summary. A run that logs an error, or leaves no summary, is an exception."""
    if ranks < 1:
        raise ValueError(f"ranks must be at least 1, not {ranks}.")
    launcher = [_find("mpiexec"), "-n", str(ranks)] if ranks > 1 else []
    with tempfile.TemporaryFile() as output:
        status, log = _follow([*launcher, _find("rompetsc"), *words, "--json"], output, quiet)
        output.seek(0)
        printed = output.read().decode(errors="replace")

    # PETSc's own options may print before the summary, or after it.
    start = ("\n" + printed).find("\n{\n")
    errors = [number for number, line in enumerate(log) if line.startswith("error: ")]
    if status not in (0, _NOT_CONVERGED) or errors or start < 0:
        cause = "".join(log[errors[0] if errors else -20:]).strip().removeprefix("error: ") or f"The exit status was {status}."
        raise {_BAD_INPUT: ValueError, _NOT_CONVERGED: ConvergenceError}.get(status, RuntimeError)(cause)
    summary: dict[str, Any] = json.JSONDecoder().raw_decode(printed, start)[0]
    for warning in summary["warnings"]:
        warnings.warn(warning, RuntimeWarning, stacklevel=3)
    return summary


def _find(program: str) -> str:
    path = shutil.which(program)
    if path is None:
        raise FileNotFoundError(f"Solving and training need {program} on the PATH. See docs/guide/installation.md.")
    return path


def _follow(command: list[str], output: Any, quiet: bool) -> tuple[int, list[str]]:
    """The log goes through sys.stderr, so that a notebook shows it too."""
    log = []
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, encoding="utf-8",
                          errors="replace") as process:
        try:
            for line in process.stderr or ():
                log.append(line)
                if not quiet and not line.startswith("warning: "):
                    sys.stderr.write(line)
        except BaseException:
            process.terminate()
            raise
    return process.returncode, log
