"""Paths in the checkout, and ways to run programs. scripts/test.sh builds dist and makes the package importable."""
import csv
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any, Optional

ROOT = Path(__file__).resolve().parents[2]
DIST = ROOT / "dist"
COMMAND = DIST / "bin" / "rompetsc"
JIT_COMMAND = DIST / "lib" / "rompetsc" / "rompetsc"
STRIP = ROOT / "tests" / "RomPetsc.Tests" / "Parallel" / "strip.toml"
FIXTURES = ROOT / "tests" / "RomPetsc.Tests" / "Fixtures"
SMALL_MODEL = FIXTURES / "format-1" / "model.rom"


def run(*words: object, status: int = 0, env: Optional[dict[str, str]] = None) -> "subprocess.CompletedProcess[str]":
    """The time limit guards against a hang; it is no measure of speed."""
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, timeout=300,
                          env={**os.environ, **(env or {})})
    assert done.returncode == status, done.stdout + done.stderr
    return done


def summary(*words: object, status: int = 0, env: Optional[dict[str, str]] = None) -> Any:
    return json.loads(run(*words, "--json", status=status, env=env).stdout)


def run_scenario(name: str, model: Path, *launcher: str) -> Any:
    """What a function of scenarios.py returns in a process of its own."""
    return json.loads(run(*launcher, sys.executable, "-B", Path(__file__).with_name("scenarios.py"), name, model).stdout)


def read_csv(path: Path) -> dict[str, list[str]]:
    with path.open(newline="") as file:
        return {name: cells for name, *cells in zip(*csv.reader(file))}
