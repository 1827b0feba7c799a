"""The posterior against emcee and in synthetic trials; and a design of the spacing in pillar, on its Euler steps."""
import csv
import re
import subprocess
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import emcee
import numpy as np

import rompetsc as package
from harness import CORES, EXAMPLES, RESULTS, heading, main, rompetsc, row, variant, with_scheme
from peer.compare import differences, read

NOISE = {"wall.T": 0.2, "above.T": 0.2, "wall.p": 5e4, "beside.p": 5e4, "above.p": 5e4, "above.uy": 2e-5}
MORE_PARAMETERS = """[parameters]
along = { value = 2.0, range = [1.7, 2.3] }
alpha = { value = 1.4e-5, range = [1e-5, 1.8e-5] }
phi = { value = 0.17, range = [0.14, 0.2] }
"""
SPACING = """[mesh.move]
x = "x + (half - 26) * max(0, x - 3) / 23"

[parameters]
half = { value = 26, range = [15, 45] }
"""
LIMITS = {"hottest": 373, "tension_in_pillar": -2e6}


@cache
def six_parameters() -> tuple[Path, Path]:
    """The starter case with three more ranges, on a coarse mesh and 20 steps, and its model."""
    case = variant("starter", "six", mesh_scale=2, steps="20")
    text = re.sub(r"(?m)^tolerance =.*\n", "", case.read_text()).replace("[parameters]\n", MORE_PARAMETERS)
    for old, new in (("[2.0, 1.3]", '["along", 1.3]'), ("expansion = 1.4e-5", 'expansion = "alpha"'),
                     ("porosity = 0.17", 'porosity = "phi"')):
        text = text.replace(old, new)
    case.write_text(text)
    rompetsc("train", case, "--tolerance", 3e-3, out="six")
    return case, RESULTS / "six" / "model.rom"


def values_at(fractions: np.ndarray) -> dict[str, np.ndarray]:
    """Each prior is uniform in the fraction of its range."""
    ranges = package.load(six_parameters()[1]).parameters
    return {name: each.low * (each.high / each.low) ** share if each.log_scale else each.low + (each.high - each.low) * share
            for (name, each), share in zip(ranges.items(), fractions.T)}


def calibrate(truth: dict[str, np.ndarray], random: np.random.Generator, draws: int,
              known: Iterable[str] = ()) -> tuple[dict, np.ndarray]:
    """Fits a noisy full solve, given the truth of some parameters. Gives the summary, and the data as [column, time]."""
    case, model = six_parameters()
    rompetsc("solve", case, "--fields", 0, *(f"--set={name}={value}" for name, value in truth.items()), out="site")
    with open(RESULTS / "site" / "probes.csv") as file:
        rows = list(csv.DictReader(file))
    measured = np.array([random.normal([float(each[name]) for each in rows], sigma) for name, sigma in NOISE.items()])
    np.savetxt(RESULTS / "measured.csv", np.vstack([[float(each["time"]) for each in rows], measured]).T, delimiter=",",
               header=",".join(["time", *NOISE]), comments="")
    sigmas = (f"--sigma={name}={sigma}" for name, sigma in NOISE.items())
    return rompetsc("calibrate", model, "--observations", RESULTS / "measured.csv", *sigmas, "--posterior", draws, "--starts", 1,
                    *(f"--set={name}={truth[name]}" for name in known), out="posterior", cores=len(CORES)).summary, measured


def ensemble() -> None:
    random, model = np.random.default_rng(1), package.load(six_parameters()[1])
    summary, measured = calibrate(values_at(np.full(6, 0.4)), random, 4000)
    shares = np.linspace(0, 1, measured.shape[1])
    correlations = np.exp(-4 * np.abs(shares[:, None] - shares))
    errors = {name: summary["columns"][name]["model_error"] / 2 for name in NOISE}
    precisions = np.linalg.inv([NOISE[name] ** 2 * np.eye(len(shares)) + errors[name] ** 2 * correlations for name in NOISE])

    def log_posterior(fractions: np.ndarray) -> np.ndarray:
        logs, inside = np.full(len(fractions), -np.inf), ((fractions > 0) & (fractions < 1)).all(axis=1)
        if inside.any():
            misses = model.predict(values_at(fractions[inside]), columns=list(NOISE)).probes - measured
            logs[inside] = -np.einsum("sci,cij,scj->s", misses, precisions, misses) / 2
        return logs

    sampler = emcee.EnsembleSampler(32, 6, log_posterior, vectorize=True, moves=emcee.moves.DEMove())
    sampler.run_mcmc(emcee.State(random.normal(0.4, 1e-3, (32, 6)), random_state=np.random.RandomState(1).get_state()), 3000)
    theirs, sizes = values_at(sampler.get_chain(discard=400, flat=True)), 32 * 2600 / sampler.get_autocorr_time(discard=400)
    heading("Parameter", "Mean", "emcee's", "Difference, in deviations", "Deviation ÷ emcee's", "Effective size", "emcee's")
    for (name, draws), size in zip(theirs.items(), sizes):
        ours = summary["posterior"][name]
        row(name, f"{ours['mean']:.5g}", f"{draws.mean():.5g}", f"{(ours['mean'] - draws.mean()) / draws.std():.3f}",
            f"{ours['standard_deviation'] / draws.std():.3f}", f"{ours['effective_size']:.0f}", f"{size:.0f}")
    print(f"\nPredictions: {summary['sampler']['predictions']:,}; emcee's proposals: {32 * 3000:,}")


def coverage() -> None:
    """Of the starter case's own three parameters."""
    random, trials, covered, mixed = np.random.default_rng(2), 100, np.zeros(3, int), 0
    for _ in range(trials):
        truth = values_at(random.random(6))
        summary, _ = calibrate(truth, random, 1000, known=("along", "alpha", "phi"))
        covered += [each["q05"] < truth[name] < each["q95"] for name, each in summary["posterior"].items()]
        mixed += summary["sampler"]["mixed"]
    heading("Trials", "Mixed", *summary["posterior"])
    row(trials, mixed, *covered)


def spaced_pillar() -> Path:
    case = with_scheme("pillar", "spaced")
    case.write_text(case.read_text().replace("[parameters]\n", SPACING))
    return case


@cache
def pillar_model(name: str) -> Path:
    """One that an earlier run has left is kept."""
    if not (RESULTS / name / "model.rom").exists():
        rompetsc("train", spaced_pillar() if name == "spaced" else with_scheme("pillar", "pillar-Euler"), "--tolerance", 1e-2,
                 out=name, ranks=2)
    return RESULTS / name / "model.rom"


def remade() -> None:
    heading("Half-spacing", "Probes' u", "p", "T", "Worst quantity")
    for half in (15, 30, 45):
        geometry, between = RESULTS / "remade.geo", 3 + 10 * (half - 3) / 23
        geometry.write_text((EXAMPLES / "pillar.geo").read_text().replace("half = 26", f"half = {half}"))
        subprocess.run(["gmsh", "-2", geometry, "-v", "1"], check=True)
        case = variant("pillar", "remade", file='"remade.msh"', middle=f"[{half}, -560]", roof=f"[{between}, -485]",
                       ground=f"[{between}, 0]")
        case.write_text(re.sub(r"(?m)^tolerance =.*\n", "", case.read_text()))
        theirs = rompetsc("solve", case, "--fields", 0, out="remade").summary["quantities"]
        ours = rompetsc("solve", spaced_pillar(), "--set", f"half={half}", "--fields", 0, out="moved").summary["quantities"]
        with open(RESULTS / "remade" / "probes.csv") as file:
            first = next(csv.DictReader(file))
        columns = {"hottest": "wall.T", "pressure_in_pillar": "middle.p", "tension_in_pillar": "middle.effective_stress_yy",
                   "heave": "ground.uy"}
        worst = max(abs((ours[name]["value"] - theirs[name]["value"]) / (theirs[name]["value"] - float(first[column])))
                    for name, column in columns.items())
        by_field = differences(*(read(RESULTS / out / "probes.csv") for out in ("remade", "moved"))).values()
        row(f"{half} m", *(f"{error:.1e}" for error in (*by_field, worst)))


def spacing() -> None:
    heading("Model", "Within 1e-2", "Largest error", "A sample")
    for name, case in (("pillar-Euler-0.01", with_scheme("pillar", "pillar-Euler")), ("spaced", spaced_pillar())):
        checked = rompetsc("validate", pillar_model(name), case, "--count", 20, out=f"{name}-validation").summary
        seconds = rompetsc("uncertainty", pillar_model(name), "--count", 500, out=f"{name}-spread").seconds / 500
        row(name, f"{checked['within_tolerance']}/20", f"{max(checked['max_output_error'], *checked['max_error'].values()):.1e}",
            f"{1e3 * seconds:.0f} ms")


def design() -> None:
    """Full solves at the first 40 draws of the check, which are spread over the distributions."""
    found = rompetsc("design", pillar_model("spaced"), "--over", "half", "--minimize", "half",
                     *(f"--require={name}<{limit}" for name, limit in LIMITS.items()), out="design", cores=2)
    with open(RESULTS / "design" / "samples.csv") as file:
        draws = list(csv.DictReader(file))[:40]
    passed, unsafe, within = 0, 0, 0
    for draw in draws:
        settings = (f"--set={name}={draw[name]}" for name in found.summary["nearest_to_failing"]["parameters"])
        full = rompetsc("solve", spaced_pillar(), *settings, "--fields", 0, out="draw").summary["quantities"]
        holds = all(full[name]["value"] < limit for name, limit in LIMITS.items())
        passed, unsafe = passed + holds, unsafe + (draw["requirements"] == "hold" and not holds)
        within += all(abs(full[name]["value"] - float(draw[name])) <= float(draw[f"{name}_error"]) for name in LIMITS)
    heading("Half-spacing", "Probability", "Binds", "Predictions", "On 2 cores", "Full solves that pass", "Wrongly passed",
            "Within the estimate")
    row(f"{found.summary['parameters']['half']:.2f} m", found.summary["probability"], found.summary["binding"],
        found.summary["predictions"], f"{found.seconds:.0f} s", f"{passed}/40", unsafe, f"{within}/40")


if __name__ == "__main__":
    main(__doc__, ensemble, coverage, remade, spacing, design)
