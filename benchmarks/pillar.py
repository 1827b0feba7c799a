"""The reduced models of a real study: their cost beside the DOLFINx peer, their errors, and a Gaussian process's."""
import csv
import os
import statistics
from functools import cache
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.stats import qmc
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel

from accuracy import TRUST, trust
from harness import KERNELS, RESULTS, Run, heading, main, parameters, ranges, rompetsc, row, run, settings, with_scheme
from speed import peer

RANGES = ranges("pillar")
SAMPLES, TESTS = 1000, 20


def case(steps: str) -> Path:
    return with_scheme("pillar", f"pillar-{steps}", **({"tolerance": 1e-3} if steps == "chosen" else {}))


@cache
def trained(steps: str, tolerance: float) -> tuple[Run, Path]:
    out = f"pillar-{steps}-{tolerance:g}"
    return rompetsc("train", case(steps), "--tolerance", tolerance, out=out, ranks=2), RESULTS / out / "model.rom"


def campaign(model: Path, fractions: np.ndarray) -> Run:
    np.savetxt(RESULTS / "samples.csv", parameters("pillar", fractions), delimiter=",", header=",".join(RANGES), comments="")
    return rompetsc("predict", model, "--samples", RESULTS / "samples.csv", out="campaign")


def measure(steps: str, tolerance: float) -> None:
    training, model = trained(steps, tolerance)
    theirs = statistics.median(peer("pillar", "--reuse-lu") for _ in range(3))
    fractions = np.random.default_rng(1).random((SAMPLES, len(RANGES)))
    each = campaign(model, fractions).seconds / SAMPLES
    heading("Steps", "Tolerance", "Peer", "`train`, 2 ranks", "In peer runs", "Memory", "Each sample", "Times the peer")
    row(steps, f"{tolerance:.0e}", f"{theirs:.1f} s", f"{training.seconds:.0f} s", f"{training.seconds / theirs:.0f}",
        f"{training.summary['peak_memory_bytes'] / 1e9:.1f} GB", f"{1000 * each:.1f} ms", f"{theirs / each:,.0f}")
    with patch.dict(os.environ, ROMPETSC_SIMD_BITS="256"):
        narrow = campaign(model, fractions).seconds / SAMPLES
    shell = statistics.median(rompetsc("predict", model, out="predict").seconds for _ in range(7))
    precision = run(KERNELS, "precision", model).summary
    heading("With 256-bit SIMD", "One `predict` from the shell", "Windows in doubles", "From a converged run in doubles")
    row(f"{narrow / each:.1f} times as long", f"{1000 * shell:.0f} ms", f"{precision['windows_in_doubles']:.0%}",
        f"{precision['difference'] / tolerance:.3f} of the tolerance")
    heading(*TRUST)
    trust(f"pillar, {steps} steps", case(steps), model, training.summary)


def euler() -> None:
    measure("Euler", 1e-2)
    measure("Euler", 1e-3)


def chosen() -> None:
    measure("chosen", 1e-2)
    measure("chosen", 1e-3)


def solve(fractions: np.ndarray) -> Run:
    return rompetsc("solve", case("Euler"), "--fields", 0, *settings("pillar", fractions), out="solve")


def race() -> None:
    """The process gets as many full solves as two cores make in the time that training to 1e-2 takes on them."""
    training, model = trained("Euler", 1e-2)
    tests = np.random.default_rng(2).random((TESTS, len(RANGES)))
    truths = [solve(fractions).summary for fractions in tests]
    count = round(2 * training.seconds / statistics.mean(summary["solve_seconds"] for summary in truths))
    design = qmc.LatinHypercube(len(RANGES), seed=1).random(count)
    solved = [solve(fractions).summary for fractions in design]
    campaign(model, tests)
    with open(RESULTS / "campaign" / "samples.csv") as table:
        predicted = list(csv.DictReader(table))

    heading("Largest error, as a share of the spread", f"Gaussian process on {count} solves", "RomPetsc at 1e-2")
    for name in truths[0]["quantities"]:
        true, known = (np.array([summary["quantities"][name]["value"] for summary in runs]) for runs in (truths, solved))
        kernel = ConstantKernel() * RBF(np.full(len(RANGES), 3.0), (0.1, 1e3)) + WhiteKernel(1e-6, (1e-10, 1e-1))
        process = GaussianProcessRegressor(kernel, normalize_y=True, n_restarts_optimizer=3, random_state=1).fit(design, known)
        guesses = process.predict(tests), np.array([float(sample[name]) for sample in predicted])
        row(name, *(f"{np.abs(guess - true).max() / np.ptp(true):.2%}" for guess in guesses))


if __name__ == "__main__":
    main(__doc__, euler, chosen, race)
