"""The native command and the Python package, on repository-hot. It keeps a model that the speed suite has left."""
import os
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np

import rompetsc as package
from harness import CORES, EXAMPLES, RESULTS, ROMPETSC, ROOT, heading, main, rompetsc, row, run

HOT = EXAMPLES / "repository-hot.toml"
JIT = ROOT / "dist" / "lib" / "rompetsc" / "rompetsc"
FEW, MANY = 20, 520


@cache
def model_file() -> Path:
    if not (RESULTS / "model" / "model.rom").exists():
        rompetsc("train", HOT, out="model", ranks=2)
    return RESULTS / "model" / "model.rom"


@cache
def model() -> package.Model:
    return package.load(model_file())


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turns(count: int, *measures: Callable[[], float]) -> list[float]:
    """Medians. The measures take turns, since a shared machine's speed drifts."""
    return [statistics.median(times) for times in zip(*([measure() for measure in measures] for _ in range(count)))]


def predict(program: Path, *words: object, cores: int = 1) -> float:
    return run(program, "predict", model_file(), "--out", RESULTS / "native", "--json", "--quiet", *words, cores=cores).seconds


def shell() -> None:
    def peer() -> float:
        return float(run(sys.executable, ROOT / "benchmarks" / "peer" / "thm_dolfinx.py", HOT, "--reuse-lu",
                         "--out", RESULTS / "peer-repository-hot").summary["solve_seconds"])

    theirs, native, jit = in_turns(
        3, peer, lambda: in_turns(21, partial(predict, ROMPETSC))[0], lambda: in_turns(3, partial(predict, JIT))[0])
    heading("One `predict`, whole process", "Time", f"Times the peer, {theirs:.1f} s")
    for name, seconds in (("native", native), ("JIT", jit)):
        row(name, f"{1000 * seconds:.0f} ms", f"{theirs / seconds:.0f}")


def campaign() -> None:
    """The time of a few samples is taken from that of many, which leaves out starting and compiling."""
    random = np.random.default_rng(1)
    values = {name: random.uniform(each.low, each.high, MANY) for name, each in model().parameters.items()}
    for count in (FEW, MANY):
        np.savetxt(RESULTS / f"samples-{count}.csv", np.transpose(list(values.values()))[:count], delimiter=",",
                   header=",".join(values), comments="")

    def by_command(program: Path, cores: int, count: int) -> float:
        return predict(program, "--samples", RESULTS / f"samples-{count}.csv", cores=cores)

    def by_python(cores: int, count: int) -> float:
        os.sched_setaffinity(0, CORES[:cores])
        seconds = timed(lambda: model().predict({name: each[:count] for name, each in values.items()}, threads=cores))
        os.sched_setaffinity(0, CORES)
        return seconds

    def each_sample(measure: Callable[[int], float]) -> float:
        return (measure(MANY) - measure(FEW)) / (MANY - FEW)

    heading("Each sample of a batch", "JIT", "Native", "Native ÷ JIT", "Python", "Python ÷ native")
    for cores in (1, 2):
        jit, native, python = in_turns(5, *(partial(each_sample, measure) for measure in (
            partial(by_command, JIT, cores), partial(by_command, ROMPETSC, cores), partial(by_python, cores))))
        row(f"{cores} core(s)", f"{1000 * jit:.2f} ms", f"{1000 * native:.2f} ms", f"{native / jit:.2f}",
            f"{1000 * python:.2f} ms", f"{python / native:.2f}")


def call() -> None:
    """Ten single calls, against the ten samples by which a batch of twelve exceeds one of two."""
    values = {name: each.value for name, each in model().parameters.items()}
    two, twelve = ({name: np.full(count, value) for name, value in values.items()} for count in (2, 12))

    def turn(_: int) -> tuple[float, float, float]:
        few, more = (timed(partial(model().predict, arrays, threads=1)) for arrays in (two, twelve))
        alone = timed(lambda: [model().predict(**values) for _ in range(10)])
        return alone / 10, (more - few) / 10, (alone - more + few) / 10

    # The main thread hands a batch to another. Away from it, both kinds of call run on the same thread.
    with ThreadPoolExecutor(1) as thread:
        turns = list(thread.map(turn, range(150)))
    heading("From Python", "A single call", "A sample in a batch", "The call adds")
    row("one thread", *(f"{1000 * statistics.median(seconds):.3f} ms" for seconds in zip(*turns)))


if __name__ == "__main__":
    main(__doc__, shell, campaign, call)
