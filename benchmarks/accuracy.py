"""Reduced models against full solves at fresh parameters, and `time_error` against the true error of the steps."""
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from scipy.stats import spearmanr

from harness import EXAMPLES, RESULTS, heading, main, ranges, rompetsc, row, settings, with_scheme
from peer.compare import differences, read

ALL_FRAMES = 10_000
# The cells of this example are counted out in its source, so no factor on their size makes them coarser.
ROUGH_CELL = {
    "= 3; Transfinite Curve{10 * i + 1} = 5": "= 2; Transfinite Curve{10 * i + 1} = 3", "Curve{13} = 5": "Curve{13} = 3",
    "{1, 3, 5, 4}; gr[] = {1, 1.3, 1.4, 1.4}": "{1, 1, 3, 2}; gr[] = {1, 1.3, 1.8, 2}", "{5, 14, 5, 12}": "{2, 5, 2, 4}",
    "Curve{n} = 3": "Curve{n} = 2", "1.05 : 1.25": "1.3 : 1.9", "{{1, 1, 1}, {0.55, 0.85, 1}}": "{{1, 1}, {0.7, 1}}",
    "{{1, 1}, {0.3, 1}}": "{1}",
}
TRUST = ("Case", "Tolerance", "Full solves", "Modes", "Points", "Within it", "On the same steps", "Largest error",
         "Covered", "Estimate ÷ error: median", "Rank correlation")


def trust(name: str, case: Path, model: Path, trained: dict[str, Any], count: int = 50) -> dict[str, Any]:
    """An error is the largest of the fields' and the outputs', where the model and the solve take the same steps."""
    checked = rompetsc("validate", model, case, "--count", count, out=f"{model.parent.name}-validation").summary
    errors = np.array([each["reduction_error"] for each in checked["comparisons"]])
    estimates = np.array([each["estimated_error"] for each in checked["comparisons"]])
    row(name, f"{trained['tolerance']:.0e}{'' if trained['tolerance_reached'] else ' (not reached)'}",
        trained["full_solves"], trained["modes"], trained["sampled_points"], f"{checked['within_tolerance']}/{len(errors)}",
        f"{sum(errors <= trained['tolerance'])}/{len(errors)}", f"{max(errors):.1e}",
        f"{sum(estimates >= errors)}/{len(errors)}", f"{np.median(estimates / errors):.1f}",
        f"{spearmanr(estimates, errors)[0]:.2f}")
    return checked


def measure(*trials: tuple[str, float]) -> None:
    heading(*TRUST)
    for name, tolerance in trials:
        case, out = EXAMPLES / f"{name}.toml", f"{name}-{tolerance:g}"
        trust(name, case, RESULTS / out / "model.rom", rompetsc("train", case, "--tolerance", tolerance, out=out).summary)


def hot() -> None:
    measure(*(("repository-hot", tolerance) for tolerance in (1e-2, 1e-3, 1e-4)))


def heater() -> None:
    measure(*(("heater3d", tolerance) for tolerance in (1e-2, 1e-3, 1e-4)))


def examples() -> None:
    measure(*((name, 1e-3) for name in ("repository", "starter", "drained-drift", "millennia")))


def cell() -> None:
    case = EXAMPLES / "cell.toml"
    trained = rompetsc("train", case, "--tolerance", 1e-2, out="cell", ranks=2).summary
    heading(*TRUST)
    trust("cell", case, RESULTS / "cell" / "model.rom", trained, count=20)


def beside_solve(name: str, tolerance: float, count: int) -> None:
    """For laws that the peer lacks. The campaign repeats the parameters of the validation."""
    case, model = EXAMPLES / f"{name}.toml", RESULTS / name / "model.rom"
    training = rompetsc("train", case, "--tolerance", tolerance, out=name, ranks=2)
    heading(*TRUST)
    checked = trust(name, case, model, training.summary, count)
    solve = rompetsc("solve", case, "--fields", 0, out=f"{name}-solve").summary["solve_seconds"]
    names = list(checked["comparisons"][0]["parameters"])
    samples = [[each["parameters"][key] for key in names] for each in checked["comparisons"]] * 5
    np.savetxt(RESULTS / "samples.csv", samples, delimiter=",", header=",".join(names), comments="")
    each = rompetsc("predict", model, "--samples", RESULTS / "samples.csv", out="campaign").seconds / len(samples)
    heading("`train`, 2 ranks", "`solve`, one core", "Each sample of a campaign", "Ratio")
    row(f"{training.seconds:.0f} s", f"{solve:.1f} s", f"{1000 * each:.1f} ms", f"{solve / each:.0f}")


def lifetime() -> None:
    beside_solve("lifetime", 1e-2, count=20)


def creep() -> None:
    beside_solve("creeping-drift", 1e-3, count=50)


def frames(out: str) -> Iterator[list[np.ndarray]]:
    for path in sorted((RESULTS / out / "fields").glob("*.vtu")):
        arrays = meshio.read(path).point_data
        yield [arrays[name] for name in ("displacement", "pressure", "temperature")]


def error_at_nodes(out: str, converged: str, fields: list[int]) -> float:
    """The largest error at any node and time, as a share of that field's largest change."""
    initial, errors, changes = next(frames(converged)), np.zeros(3), np.zeros(3)
    for ours, exact in zip(frames(out), frames(converged), strict=True):
        errors = np.maximum(errors, [np.abs(one - other).max() for one, other in zip(ours, exact)])
        changes = np.maximum(changes, [np.abs(now - first).max() for now, first in zip(exact, initial)])
    return float((errors[fields] / changes[fields]).max())


def time() -> None:
    """The true error is the difference from a solve on the same mesh at a tolerance of 1e-5."""
    heading("Case", "Scheme", "Steps", "`time_error`", "True, at the nodes", "Ratio", "True, at the probes", "Ratio")
    schemes: dict[str, dict[str, float]] = {"order = 1": {}, "order = 2": {"order": 2}, "tolerance = 1e-3": {"tolerance": 1e-3}}
    for name in ("column", "creeping-drift", "pillar", "sphere"):
        # The column's temperature changes by only 5e-8 K.
        fields = [0, 1] if name == "column" else [0, 1, 2]
        rompetsc("solve", with_scheme(name, "converged", tolerance=1e-5), "--fields", ALL_FRAMES, out="converged")
        for label, keys in schemes.items():
            summary = rompetsc("solve", with_scheme(name, "scheme", **keys), "--fields", ALL_FRAMES, out="scheme").summary
            with np.errstate(divide="ignore", invalid="ignore"):
                by_field = list(differences(*(read(RESULTS / out / "probes.csv") for out in ("converged", "scheme"))).values())
            estimate, nodes = summary["time_error"], error_at_nodes("scheme", "converged", fields)
            probes = max(by_field[field] for field in fields)
            row(name, f"`{label}`", summary["steps"], f"{estimate:.1e}", f"{nodes:.1e}", f"{estimate / nodes:.2f}",
                f"{probes:.1e}", f"{estimate / probes:.2f}")
    for out in ("converged", "scheme"):
        shutil.rmtree(RESULTS / out / "fields")


def rough_mesh(name: str) -> Path:
    geometry, mesh = RESULTS / f"{name}-rough.geo", RESULTS / f"{name}-rough.msh"
    text = (EXAMPLES / f"{name}.geo").read_text()
    for old, new in ROUGH_CELL.items() if name == "cell" else ():
        assert old in text, old
        text = text.replace(old, new)
    geometry.write_text(text)
    subprocess.run(["gmsh", "-3", geometry, "-clscale", "3", "-format", "msh41", "-o", mesh, "-v", "1"], check=True)
    return mesh


def quantities(command: str, name: str, source: Path, fractions: np.ndarray) -> dict[str, Any]:
    return dict(rompetsc(command, source, "--fields", 0, *settings(name, fractions), out="point").summary["quantities"])


def total() -> None:
    """Each quantity's `total_error` in a model at 1e-2, against its distance from a converged solve on the same rough mesh."""
    heading("Case", "Steps", "Quantity", "Covered", "`total_error` ÷ distance: least", "Median")
    for name, tolerance, converged in (("pillar", 1e-3, 2e-5), ("cell", 1e-2, 1e-4)):
        mesh, points = rough_mesh(name), np.random.default_rng(2).random((20, len(ranges(name))))
        exact = [quantities("solve", name, with_scheme(name, "converged", mesh, tolerance=converged), at) for at in points]
        for steps, keys in (("Euler", {}), ("Chosen", {"tolerance": tolerance})):
            rompetsc("train", with_scheme(name, "rough", mesh, **keys), "--tolerance", 1e-2, out=f"{name}-{steps}", ranks=2)
            predicted = [quantities("predict", name, RESULTS / f"{name}-{steps}" / "model.rom", at) for at in points]
            for key in exact[0]:
                ratios = np.array([ours[key]["total_error"] / abs(ours[key]["value"] - theirs[key]["value"])
                                   for ours, theirs in zip(predicted, exact)])
                row(name, steps, f"`{key}`", f"{sum(ratios >= 1)}/{len(ratios)}", f"{min(ratios):.2f}", f"{np.median(ratios):.1f}")


if __name__ == "__main__":
    main(__doc__, hot, heater, examples, cell, lifetime, creep, time, total)
