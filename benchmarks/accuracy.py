"""Trains with default settings, and holds each model against full solves at 20 fresh parameters."""
from harness import EXAMPLES, RESULTS, heading, main, rompetsc, row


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


if __name__ == "__main__":
    main(__doc__, hot, heater, examples)
