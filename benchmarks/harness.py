"""What the benchmark suites share: running programs on chosen cores, and printing tables."""
import argparse
import json
import os
import re
import subprocess
import sys
import time
import tomllib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
RESULTS = ROOT / "results" / "benchmarks"
ROMPETSC = ROOT / "dist" / "bin" / "rompetsc"
KERNELS = ROOT / "artifacts" / "bin" / "RomPetsc.Benchmarks" / "release" / "RomPetsc.Benchmarks"
CORES = sorted(os.sched_getaffinity(0))
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


@dataclass
class Run:
    summary: dict[str, Any]  # the JSON that the program printed
    seconds: float  # of the whole process
    peak_bytes: int  # of its largest process


def run(*words: object, cores: int = 1, statuses: Iterable[int] = (0,)) -> Run:
    command = ["taskset", "-c", ",".join(map(str, CORES[:cores])), *map(str, words)]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | ONE_THREAD)
    assert process.stdout is not None
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if os.waitstatus_to_exitcode(status) not in statuses or b"{" not in output:
        sys.exit(f"This failed: {' '.join(command)}")
    return Run(json.loads(output[output.index(b"{"):]), seconds, usage.ru_maxrss * 1024)


def rompetsc(command: str, *words: object, out: str, ranks: int = 1, cores: int = 1, petsc: Iterable[str] = ()) -> Run:
    """Exit status 3 passes, since a benchmark reports a missed tolerance as a figure."""
    launcher = ["mpiexec", "-n", ranks] if ranks > 1 else []
    return run(*launcher, ROMPETSC, command, *words, "--out", RESULTS / out, "--json", "--quiet",
               *(["--", *petsc] if petsc else []), cores=max(cores, ranks), statuses=(0, 3))


def variant(example: str, name: str, mesh_scale: float = 1, refine: int = 0, **replacements: str) -> Path:
    """A copy of an example, meshed with cells this many times as long and then refined, with some keys' values replaced."""
    text = (EXAMPLES / f"{example}.toml").read_text()
    mesh = EXAMPLES / re.findall(r'file = "(.*\.msh)"', text)[0]
    if mesh_scale != 1:
        geometry, mesh = mesh.with_suffix(".geo"), RESULTS / f"{mesh.stem}-{mesh_scale}.msh"
        if not mesh.exists():
            dimension = "-3" if "Volume" in geometry.read_text() else "-2"
            subprocess.run(["gmsh", dimension, geometry, "-clscale", str(mesh_scale), "-format", "msh41", "-bin",
                            "-o", mesh, "-v", "1"], check=True)
    for key, value in ({"file": json.dumps(str(mesh))} | replacements).items():
        text = re.sub(rf"(?m)^{key} *=.*$", lambda _: f"{key} = {value}", text, count=1)
    (RESULTS / f"{name}.toml").write_text(text.replace("[mesh]\n", f"[mesh]\nrefine = {refine}\n") if refine else text)
    return RESULTS / f"{name}.toml"


def with_scheme(example: str, name: str, mesh: Path | None = None, **keys: float) -> Path:
    """A copy of an example with this `order` and `tolerance` in [time]. With neither, its steps are implicit Euler's."""
    path = variant(example, name) if mesh is None else variant(example, name, 1, 0, file=json.dumps(str(mesh)))
    before, after = path.read_text().split("[time]\n")
    table, rest = after.split("\n[", 1)
    kept = [line for line in table.splitlines() if not line.startswith(("order", "tolerance"))]
    path.write_text("\n".join([before + "[time]", *(f"{key} = {value}" for key, value in keys.items()), *kept, "[" + rest]))
    return path


def ranges(example: str) -> dict[str, Any]:
    return dict(tomllib.loads((EXAMPLES / f"{example}.toml").read_text())["parameters"])


def parameters(example: str, fractions: np.ndarray) -> np.ndarray:
    """From the unit cube to an example's ranges, each on its own scale."""
    low, high = np.array([entry["range"] for entry in ranges(example).values()]).T
    is_log = np.array([entry.get("scale") == "log" for entry in ranges(example).values()])
    return np.where(is_log, low * (high / low) ** fractions, low + (high - low) * fractions)


def settings(example: str, fractions: np.ndarray) -> list[str]:
    return [word for name, value in zip(ranges(example), parameters(example, fractions))
            for word in ("--set", f"{name}={value:.17g}")]


def heading(*names: str) -> None:
    print()
    row(*names)
    print("|" + "---|" * len(names))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def main(description: str | None, *parts: Callable[[], None]) -> None:
    names = [part.__name__ for part in parts]
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("part", nargs="*", help=f"any of {', '.join(names)}; by default all")
    chosen = parser.parse_args().part or names
    if unknown := set(chosen) - set(names):
        parser.error(f"no such part: {', '.join(unknown)}")
    RESULTS.mkdir(parents=True, exist_ok=True)
    processors = re.findall(r"model name.*: (.*)", Path("/proc/cpuinfo").read_text()) or ["Unknown processor"]
    print(f"{processors[0]}, {len(CORES)} cores")
    for part in parts:
        if part.__name__ in chosen:
            part()
