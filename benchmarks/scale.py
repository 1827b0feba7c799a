"""heater3d on finer meshes, with the multigrid solver. Solves take the first 5 of its steps."""
import statistics
from typing import Any

from harness import KERNELS, RESULTS, heading, main, rompetsc, row, run, variant

SMALL, MEDIUM = 1, 0.495  # cell sizes for 40 thousand and 250 thousand unknowns
FOR_4_MILLION, FOR_20_MILLION = 0.382, 0.44  # once refined, and twice


def five_steps(scale: float, ranks: int, *settings: str, refine: int = 0) -> dict[str, Any]:
    case = variant("heater3d", f"heater3d-{scale}", scale, refine, end="7.875e6", steps="5")
    multigrid = ("-rompetsc_solver", "multigrid")
    return rompetsc("solve", case, "--fields", 0, *settings, out="scale", ranks=ranks, petsc=multigrid).summary


def iterations(summary: dict[str, Any]) -> tuple[int, str]:
    return summary["newton_iterations"], f"{summary['linear_iterations'] / summary['newton_iterations']:.1f}"


def sizes() -> None:
    heading("Unknowns, 2 ranks", "Newton", "Linear for each", "Time", "For each unknown", "Memory", "For each unknown")
    for scale, refine in ((SMALL, 0), (MEDIUM, 0), (FOR_4_MILLION, 1)):
        summary = five_steps(scale, 2, refine=refine)
        dofs, seconds, memory = summary["dofs"], summary["solve_seconds"], summary["peak_memory_bytes"]
        row(f"{dofs:,}", *iterations(summary), f"{seconds:.1f} s", f"{1e6 * seconds / dofs:.0f} µs",
            f"{memory / 1e9:.2f} GB", f"{memory / dofs / 1e3:.1f} kB")


def permeability() -> None:
    heading("Permeability, m²", "Newton", "Linear for each", "Steps cut")
    for power in range(-22, -13, 2):
        summary = five_steps(SMALL, 2, "--set", f"k=1e{power}")
        row(f"1e{power}", *iterations(summary), summary["step_cuts"])


def ranks() -> None:
    heading("Unknowns", "1 rank", "2 ranks", "Ratio")
    turns = [[five_steps(MEDIUM, count) for count in (1, 2)] for _ in range(3)]
    one, two = (statistics.median(summary["solve_seconds"] for summary in runs) for runs in zip(*turns))
    row(f"{turns[0][0]['dofs']:,}", f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}")


def set_up(ranks: int, scale: float, refine: int, *petsc: str) -> dict[str, Any]:
    case = variant("heater3d", "heater3d-set-up", scale, refine)
    return run("mpiexec", "-n", ranks, "--mca", "mpi_yield_when_idle", 1, KERNELS, "set-up", case, *petsc, cores=2).summary


def mesh() -> None:
    """The memory is that of the largest rank, less that of a run with next to no mesh."""
    heading("Unknowns", "Ranks", "Partition", "Time", "Memory", "Ghost nodes", "Largest share of the nodes")
    for ranks, partition in ((1, "none"), (16, "ptscotch"), (16, "bisection")):
        options = ("-rompetsc_partition", partition) if ranks > 1 else ()
        empty, found = set_up(ranks, 4, 0), set_up(ranks, FOR_20_MILLION, 2, *options)
        row(f"{found['dofs']:,}", ranks, partition, f"{found['seconds']:.0f} s",
            f"{(found['largest_bytes'] - empty['largest_bytes']) / 1e6:,.0f} MB", f"{found['ghosts']:,}",
            f"{found['imbalance']:.2f} times the mean")


def training() -> None:
    case = variant("heater3d", "heater3d-training", MEDIUM)
    trained = rompetsc("train", case, out="scale-model", ranks=2).summary
    model = RESULTS / "scale-model" / "model.rom"
    checked = rompetsc("validate", model, case, "--count", 1, out="scale-validation", ranks=2).summary
    heading("Unknowns, 2 ranks", "Training", "Memory", "Full solves", "Modes", "Elements", "Largest error outside the basis",
            "Full solve", "Prediction", "Ratio")
    row(f"{trained['dofs']:,}", f"{trained['train_seconds']:.0f} s", f"{trained['peak_memory_bytes'] / 1e9:.2f} GB",
        trained["full_solves"], trained["modes"], f"{trained['sampled_elements']} of {trained['elements']:,}",
        f"{max(*trained['max_error'].values(), *checked['max_error'].values()):.1e}",
        f"{checked['full_seconds']:.0f} s", f"{1000 * checked['reduced_seconds']:.1f} ms", f"{checked['speedup']:,.0f}")


if __name__ == "__main__":
    main(__doc__, sizes, permeability, ranks, mesh, training)
