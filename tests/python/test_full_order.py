"""Solving and training through the command."""
import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rompetsc
from support import COMMAND, ROOT, STRIP, run

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


@pytest.fixture(autouse=True)
def command_on_path(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PATH", str(COMMAND.parent), prepend=os.pathsep)


def test_a_solve_reads_like_a_prediction(model: rompetsc.Model, tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    full, reduced = rompetsc.solve(STRIP, out=tmp_path / "-a b", set={"power": 120}, ranks=2), model.predict(power=120)

    assert "Solving" in capsys.readouterr().err
    assert (full.columns, full.parameters, full.status) == (reduced.columns, reduced.parameters, "ok")
    assert_array_equal(full.times, reduced.times)
    assert_allclose(full["salt.T"], reduced["salt.T"], atol=1e-2 * np.ptp(full["salt.T"]))
    assert full.quantities["hottest"] == pytest.approx(reduced.quantities["hottest"], abs=0.1)
    assert full.quantity_errors["hottest"] > 0


def test_a_solve_has_its_lines(tmp_path: Path) -> None:
    shutil.copy(STRIP.with_name("strip.msh"), tmp_path)
    case = tmp_path / "case.toml"
    case.write_text(STRIP.read_text() + '\n[lines."=a, b"]\nfrom = [0.1, 0.4]\nto = [0.7, 0.4]\npoints = 4\n')

    full = rompetsc.solve(case, out=tmp_path / "out", quiet=True)

    assert_allclose(full.lines["=a, b"]["distance"], [0, 0.2, 0.4, 0.6])
    assert_allclose(full.lines["=a, b"]["p"][:, -1], full["salt.p"], rtol=1e-12)


def test_a_training_that_falls_short_warns_and_gives_its_model(tmp_path: Path) -> None:
    shutil.copy(STRIP.with_name("strip.msh"), tmp_path)
    case = tmp_path / "case.toml"
    case.write_text(STRIP.read_text() + "\n[training]\nmax_full_solves = 2\n")

    with pytest.warns(RuntimeWarning, match="max_full_solves"):
        trained = rompetsc.train(case, out=tmp_path / "model", tolerance=1e-2, quiet=True)

    assert (trained.tolerance, trained.reached_tolerance) == (1e-2, False)


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_command_s_errors_are_exceptions(tmp_path: Path, ranks: int) -> None:
    with pytest.raises(ValueError, match="Did you mean 'power'"):
        rompetsc.solve(STRIP, out=tmp_path, set={"powr": 1}, ranks=ranks)


def test_a_missing_command_is_named(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PATH", str(tmp_path))

    with pytest.raises(FileNotFoundError, match="rompetsc on the PATH"):
        rompetsc.train(STRIP, out=tmp_path)


def test_the_example_forecasts_the_truth_behind_its_measurements(tmp_path: Path) -> None:
    truth, noise = rompetsc.solve(STRIP, out=tmp_path / "truth", set={"power": 120}), np.random.default_rng(1)
    readings = [truth[name] + noise.normal(0, 0.02 * np.ptp(truth[name]), truth.times.size) for name in ("salt.T", "salt.p")]
    np.savetxt(tmp_path / "log.csv", np.transpose([truth.times, *readings]), delimiter=",", header="time,salt.T,salt.p")

    printed = run(sys.executable, "-B", ROOT / "examples/python/forecast.py", STRIP, tmp_path / "log.csv", tmp_path).stdout

    name, low, _, high = printed.split()[:4]
    assert name == "hottest" and float(high) - float(low) < 0.1 * np.ptp(truth["salt.T"])
    assert truth.quantities["hottest"] == pytest.approx((float(low) + float(high)) / 2, abs=float(high) - float(low))
