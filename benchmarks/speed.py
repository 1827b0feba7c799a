"""RomPetsc beside the DOLFINx peer and SciPy, one after the other on the same cores."""
import random
import statistics
import sys
import time
import tomllib
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from scipy.optimize import __nnls as lawson_hanson

from harness import EXAMPLES, KERNELS, RESULTS, ROOT, Run, heading, main, rompetsc, row, run, variant, with_scheme
from peer.compare import differences, read

HOT = EXAMPLES / "repository-hot.toml"
TUNNEL = ROOT / "benchmarks" / "tunnel" / "tunnel-dp.toml"


def accuracy(name: str, out: str) -> str:
    found = differences(read(ROOT / "tests" / "reference" / f"{name}.csv"), read(RESULTS / out / "probes.csv"))
    return f"{max(found.values()):.1e}"


def peer(name: str, *options: str) -> float:
    """On the case's own steps of implicit Euler. Its clock leaves out Python's start and the compilation of its forms."""
    return float(run(sys.executable, ROOT / "benchmarks" / "peer" / "thm_dolfinx.py", with_scheme(name, f"{name}-euler"),
                     "--out", RESULTS / f"peer-{name}", *options).summary["solve_seconds"])


def in_turns(name: str, ours: Callable[[], float], count: int) -> tuple[float, float]:
    """The peer's time and ours, as medians. They take turns, since a shared machine's speed drifts."""
    turns = [(peer(name, "--reuse-lu"), ours()) for _ in range(count)]
    return statistics.median(turn[0] for turn in turns), statistics.median(turn[1] for turn in turns)


@cache
def solves(name: str, **scheme: float) -> tuple[float, float]:
    case = with_scheme(name, f"{name}-ours", **scheme)

    def ours() -> float:
        return float(rompetsc("solve", case, "--fields", 0, out=f"solve-{name}").summary["solve_seconds"])

    return in_turns(name, ours, 5)


@cache
def trained() -> Run:
    return rompetsc("train", HOT, out="model", ranks=2)


def model() -> Path:
    trained()
    return RESULTS / "model" / "model.rom"


def solve() -> None:
    heading("`solve`, one core", "Peer", "Its error", "RomPetsc", "Its error", "Ratio")

    def line(what: str, name: str, reference: str, **scheme: float) -> None:
        theirs, ours = solves(name, **scheme)
        row(what, f"{theirs:.1f} s", accuracy(reference, f"peer-{name}"),
            f"{ours:.1f} s", accuracy(reference, f"solve-{name}"), f"{theirs / ours:.1f}")

    for name in ("repository-hot", "heater3d"):
        line(name, name, name)
    line("pillar, 80 Euler steps", "pillar", "pillar")
    line("pillar, `tolerance = 1e-3`, against the converged reference", "pillar", "pillar-converged", tolerance=1e-3)

    # The peer has neither stages nor yielding rock, so its run of pillar serves as the unit of time.
    heading("`solve`, one core", "RomPetsc", "Peer runs of pillar", "Steps", "Newton iterations", "Tangents")
    for what, case in (("cell, `tolerance = 1e-2`", EXAMPLES / "cell.toml"), ("a tunnel in Drucker–Prager rock", TUNNEL)):
        summaries = []

        def ours() -> float:
            summaries.append(rompetsc("solve", case, "--fields", 0, out=f"solve-{case.stem}").summary)
            return float(summaries[-1]["solve_seconds"])

        unit, seconds = in_turns("pillar", ours, 3)
        row(what, f"{seconds:.2f} s", f"{seconds / unit:.2g}",
            *(summaries[-1][key] for key in ("steps", "newton_iterations", "tangents")))


def train() -> None:
    ours, theirs = trained(), peer("repository-hot")
    heading("`train`, 2 ranks", "Whole process", "Memory", "Full solves", "Modes", "Elements", "Peer, plain Newton", "Ratio")
    row("repository-hot", f"{ours.seconds:.0f} s", f"{ours.summary['peak_memory_bytes'] / 1e9:.2f} GB",
        ours.summary["full_solves"], ours.summary["modes"], ours.summary["sampled_elements"],
        f"{theirs:.0f} s", f"{theirs / ours.seconds:.1f}")


def predict() -> None:
    theirs, ours = solves("repository-hot")
    warm = run(KERNELS, "predict", model()).summary
    beside_shell, shell = in_turns(
        "repository-hot", lambda: statistics.median(rompetsc("predict", model(), out="predict").seconds for _ in range(7)), 3)
    ranges = {name: entry["range"] for name, entry in tomllib.loads(HOT.read_text())["parameters"].items()}
    draw, count = random.Random(1), 10_000
    lines = [",".join(ranges)] + [",".join(repr(draw.uniform(*ends)) for ends in ranges.values()) for _ in range(count)]
    (RESULTS / "samples.csv").write_text("\n".join(lines) + "\n")

    heading("`predict`, repository-hot", "Each", "Times the peer", "Times our `solve`", "Note")

    def line(what: str, seconds: float, note: str, peers: float = theirs) -> None:
        row(what, f"{1000 * seconds:.3g} ms", f"{peers / seconds:,.0f}", f"{ours / seconds:,.0f}", note)

    estimate = 1 - warm["seconds_without_estimate"] / warm["seconds"]
    line("warm, with its estimate", warm["seconds"], f"the estimate takes {estimate:.0%}")
    line("from the shell", shell, f"probes within {accuracy('repository-hot', 'predict')} of the reference", beside_shell)
    alone = None
    for cores in (1, 2):
        campaign = rompetsc("predict", model(), "--samples", RESULTS / "samples.csv", out="campaign", cores=cores)
        (RESULTS / "campaign" / "probes.csv").unlink()
        alone = alone or campaign.seconds
        line(f"10,000 samples, {cores} core(s)", campaign.seconds / count,
             f"{campaign.peak_bytes / 1e6:.0f} MB; {alone / campaign.seconds:.2f} times one core")
    heading("Reduced kernel", "Time", "GFLOP/s", f"Share of the FMA peak, {warm['peak']['gflops']:.0f} GFLOP/s")
    for name in ("residual", "tangent"):
        seconds, gflops = warm[name]["seconds"], warm[name]["gflops"]
        row(name, f"{1e6 * seconds:.0f} µs", f"{gflops:.1f}", f"{gflops / warm['peak']['gflops']:.0%}")


def nnls() -> None:
    """SciPy has no tolerance, so its iterations are capped where it first reaches the one that training asks for."""
    path = RESULTS / "quadrature.bin"
    shape = run(KERNELS, "quadrature-matrix", model(), path).summary
    values = np.fromfile(path).reshape(shape["columns"] + 1, shape["rows"])
    matrix, target = np.asfortranarray((values[:-1] / np.linalg.norm(values[:-1], axis=1)[:, None]).T), values[-1]
    rows, columns = matrix.shape
    iterations, residual, seconds = 100, np.inf, 0.0
    while residual > shape["tolerance"]:
        iterations, start = iterations * 5 // 4, time.perf_counter()
        _, residual, _ = lawson_hanson.nnls(
            matrix, rows, columns, target, np.zeros(columns), np.zeros(rows), np.zeros(columns, dtype=int), iterations)
        seconds = time.perf_counter() - start
    ours = run(KERNELS, "nnls", path, rows, residual).summary
    heading("NNLS", "Residual", "SciPy", "RomPetsc", "Its residual", "Ratio")
    row(f"{rows} × {columns}", f"{residual:.2e}", f"{seconds:.2f} s", f"{ours['seconds']:.3f} s", f"{ours['residual']:.2e}",
        f"{seconds / ours['seconds']:.0f}")


def refinement() -> None:
    heading("repository-hot", "Elements", "Modes", "Points", "Prediction", "Ratio")
    coarse = None
    for scale in (2.4, 0.72):
        summary = rompetsc("train", variant("repository-hot", f"hot-{scale}", scale), out=f"model-{scale}", ranks=2).summary
        seconds = run(KERNELS, "predict", RESULTS / f"model-{scale}" / "model.rom").summary["seconds"]
        coarse = coarse or seconds
        row(f"cells × {scale}", f"{summary['elements']:,}", summary["modes"], summary["sampled_points"],
            f"{1000 * seconds:.2f} ms", f"{seconds / coarse:.2f}")


if __name__ == "__main__":
    main(__doc__, solve, train, predict, nnls, refinement)
