"""The posterior against emcee on the same likelihood, and how often its intervals cover the truth."""
import csv
import re
from functools import cache
from pathlib import Path

import emcee
import numpy as np

import rompetsc as package
from harness import CORES, RESULTS, heading, main, rompetsc, row, variant

NOISE = {"wall.T": 0.2, "above.T": 0.2, "wall.p": 5e4, "beside.p": 5e4, "above.p": 5e4, "above.uy": 2e-5}
MORE_PARAMETERS = """[parameters]
along = { value = 2.0, range = [1.7, 2.3] }
alpha = { value = 1.4e-5, range = [1e-5, 1.8e-5] }
phi = { value = 0.17, range = [0.14, 0.2] }
"""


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


def calibrate(truth: dict[str, np.ndarray], random: np.random.Generator, draws: int) -> tuple[dict, np.ndarray]:
    """Fits a full solve with noise. Gives the summary, and the measurements as [column, time]."""
    case, model = six_parameters()
    rompetsc("solve", case, "--fields", 0, *(f"--set={name}={value}" for name, value in truth.items()), out="site")
    with open(RESULTS / "site" / "probes.csv") as file:
        rows = list(csv.DictReader(file))
    measured = np.array([random.normal([float(each[name]) for each in rows], sigma) for name, sigma in NOISE.items()])
    np.savetxt(RESULTS / "measured.csv", np.vstack([[float(each["time"]) for each in rows], measured]).T, delimiter=",",
               header=",".join(["time", *NOISE]), comments="")
    sigmas = (f"--sigma={name}={sigma}" for name, sigma in NOISE.items())
    return rompetsc("calibrate", model, "--observations", RESULTS / "measured.csv", *sigmas, "--posterior", draws, "--starts", 1,
                    out="posterior", cores=len(CORES)).summary, measured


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
    random, trials, covered, mixed = np.random.default_rng(2), 100, np.zeros(6, int), 0
    for _ in range(trials):
        truth = values_at(random.random(6))
        summary, _ = calibrate(truth, random, 1000)
        covered += [each["q05"] < truth[name] < each["q95"] for name, each in summary["posterior"].items()]
        mixed += summary["sampler"]["mixed"]
    heading("Trials", "Mixed", *truth)
    row(trials, mixed, *covered)


if __name__ == "__main__":
    main(__doc__, ensemble, coverage)
