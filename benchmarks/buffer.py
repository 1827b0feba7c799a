"""The examples with an unsaturated buffer: whether they solve all over their ranges, and what a model costs."""
import json
import statistics
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from accuracy import TRUST, trust
from harness import (CORES, EXAMPLES, RESULTS, ROMPETSC, Run, heading, main, parameters, ranges, rompetsc, row, run, settings,
                     with_scheme)
from speed import peer

CASE, RANGES = EXAMPLES / "buffer.toml", ranges("buffer")
CORNERS, INSIDE, SAMPLES = 64, 36, 100


def corners() -> None:
    random = np.random.default_rng(1)
    drawn = random.choice(2 ** len(RANGES), CORNERS, replace=False)
    points = np.vstack([(drawn[:, None] >> np.arange(len(RANGES))) & 1, random.random((INSIDE, len(RANGES)))])

    def solve(index: int) -> Run:
        return run(ROMPETSC, "solve", CASE, *settings("buffer", points[index]), "--fields", 0, "--threads", 1, "--json",
                   "--quiet", "--out", RESULTS / f"buffer-point-{index}", cores=len(CORES))

    with ThreadPoolExecutor(len(CORES)) as pool:
        runs = [each.summary for each in pool.map(solve, range(len(points)))]
    steps = [each["steps"] for each in runs]
    heading("Solved", "Steps", "Largest `time_error`", "Largest error of the water's balance", "With a warning")
    row(f"{len(runs)} of {len(points)}", f"{min(steps)} to {max(steps)}", f"{max(each['time_error'] for each in runs):.1e}",
        f"{max(each['water_balance']['relative_error'] for each in runs):.0e}", sum(bool(each["warnings"]) for each in runs))


def model() -> None:
    training = rompetsc("train", CASE, "--tolerance", 1e-2, out="buffer", ranks=2)
    file, theirs = RESULTS / "buffer" / "model.rom", statistics.median(peer("pillar", "--reuse-lu") for _ in range(3))
    solve = rompetsc("solve", CASE, "--fields", 0, out="buffer-solve").summary["solve_seconds"]
    samples = parameters("buffer", np.random.default_rng(1).random((SAMPLES, len(RANGES))))
    np.savetxt(RESULTS / "samples.csv", samples, delimiter=",", header=",".join(RANGES), comments="")
    each = rompetsc("predict", file, "--samples", RESULTS / "samples.csv", out="campaign").seconds / SAMPLES
    heading("`train`, 2 ranks", "In peer runs", "Its `time_error`", "`solve`, one core", "Each sample of a campaign", "Ratio")
    row(f"{training.seconds:.0f} s", f"{training.seconds / theirs:.0f}", f"{training.summary['time_error']:.1e}",
        f"{solve:.1f} s", f"{1000 * each:.0f} ms", f"{solve / each:.0f}")
    heading(*TRUST)
    trust("buffer", CASE, file, training.summary, count=20)


def accurate() -> None:
    """After `model`: its whole error at the points of its validation, against solves with a tenth of its tolerance on time."""
    points = json.loads((RESULTS / "buffer-validation" / "summary.json").read_text())["comparisons"]

    def compare(index: int) -> tuple[float, float, bool]:
        chosen = [word for name, value in points[index]["parameters"].items() for word in ("--set", f"{name}={value!r}")]
        tables, peaks = [], []
        for words in (["solve", CASE, "--time-tolerance", 1e-3], ["predict", RESULTS / "buffer" / "model.rom"]):
            out = RESULTS / f"buffer-{words[0]}-{index}"
            done = run(ROMPETSC, *words, *chosen, "--fields", 0, "--json", "--quiet", "--out", out, cores=len(CORES))
            tables.append(np.genfromtxt(out / "probes.csv", delimiter=",", names=True, deletechars=""))
            peaks.append(done.summary["quantities"]["swelling_pressure"])
        full, reduced = tables
        kinds = [[name for name in full.dtype.names or () if kind in name] for kind in (".u", ".p", ".T", "stress", ".sat")]
        of_probes = max(max(np.nanmax(abs(reduced[name] - full[name])) for name in names)
                        / max(np.nanmax(full[name]) - np.nanmin(full[name]) for name in names) for names in kinds)
        miss = abs(peaks[1]["value"] - peaks[0]["value"])
        return float(of_probes), miss / peaks[0]["value"], miss <= peaks[1]["total_error"]

    with ThreadPoolExecutor(len(CORES)) as pool:
        probes, swelling, covered = np.array(list(pool.map(compare, range(len(points))))).T
    heading("Within 1e-2", "Probes: largest error", "`swelling_pressure`: largest error", "Covered by its `total_error`")
    row(f"{sum(np.maximum(probes, swelling) <= 1e-2)}/{len(points)}", f"{probes.max():.1e}", f"{swelling.max():.1e}",
        f"{covered.sum():.0f}/{len(points)}")


def cell() -> None:
    heading("`refine`", "Unknowns", "Euler steps", "`solve`, 2 ranks", "Memory", "`buffer_T`", "`least_saturation`")
    for refine in (0, 1):
        case = with_scheme("cell-buffer", "cell-buffer")
        case.write_text(case.read_text().replace("[mesh]\n", f"[mesh]\nrefine = {refine}\n"))
        solved = rompetsc("solve", case, "--fields", 0, out="cell-buffer", ranks=2)
        summary, peaks = solved.summary, solved.summary["quantities"]
        row(refine, f"{summary['dofs']:,}", summary["steps"], f"{solved.seconds:.0f} s",
            f"{summary['peak_memory_bytes'] / 1e9:.1f} GB", f"{peaks['buffer_T']['value']:.1f} K",
            f"{peaks['least_saturation']['value']:.3f}")


if __name__ == "__main__":
    main(__doc__, corners, model, accurate, cell)
