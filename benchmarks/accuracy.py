"""Reduced models against full solves at 20 fresh parameters, and `time_error` against the true error of the steps."""
import shutil
from collections.abc import Iterator

import meshio
import numpy as np

from harness import EXAMPLES, RESULTS, heading, main, rompetsc, row, with_scheme
from peer.compare import differences, read

ALL_FRAMES = 10_000


def measure(*trials: tuple[str, float]) -> None:
    heading("Case", "Tolerance", "Full solves", "Modes", "Elements", "Within it", "Largest error", "Estimate ÷ error",
            "Within 5 times")
    for name, tolerance in trials:
        case, out = EXAMPLES / f"{name}.toml", f"{name}-{tolerance:g}"
        trained = rompetsc("train", case, "--tolerance", tolerance, out=out).summary
        checked = rompetsc("validate", RESULTS / out / "model.rom", case, "--count", 20, out=f"{out}-validation").summary
        ratios = [each["estimated_error"] / max(each["error"].values()) for each in checked["comparisons"]]
        row(name, f"{tolerance:.0e}{'' if trained['tolerance_reached'] else ' (not reached)'}",
            trained["full_solves"], trained["modes"],
            f"{trained['sampled_elements']} ({trained['sampled_elements'] / trained['elements']:.1%})",
            f"{checked['within_tolerance']}/{len(ratios)}", f"{max(checked['max_error'].values()):.1e}",
            f"{min(ratios):.2f} to {max(ratios):.2f}", f"{sum(0.2 <= ratio <= 5 for ratio in ratios)}/{len(ratios)}")


def hot() -> None:
    measure(*(("repository-hot", tolerance) for tolerance in (1e-2, 1e-3, 1e-4)))


def heater() -> None:
    measure(*(("heater3d", tolerance) for tolerance in (1e-2, 1e-3, 1e-4)))


def examples() -> None:
    measure(*((name, 1e-3) for name in ("repository", "starter", "drained-drift", "millennia", "creeping-drift")))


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


if __name__ == "__main__":
    main(__doc__, hot, heater, examples, time)
