"""The package gives the command line's numbers, in NumPy's shapes."""
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rompetsc
from support import COMMAND, FIXTURES, read_csv, run, summary


def numbers(cells: list[str]) -> list[float]:
    return [float(cell or "nan") for cell in cells]


def test_the_description_is_that_of_the_case(model: rompetsc.Model) -> None:
    assert model.parameters == {
        "power": rompetsc.Parameter(100, 60, 140, log_scale=False), "k": rompetsc.Parameter(2e-19, 1e-19, 4e-19, log_scale=True)}
    assert model.quantities == ("hottest", "tension", "surge")
    assert_allclose(model.times, np.linspace(0, 1.2e6, 13))
    assert (model.tolerance, model.reached_tolerance) == (1e-2, True)


def test_numbers_alone_give_exactly_the_command_lines_run(model: rompetsc.Model, model_file: Path, tmp_path: Path) -> None:
    expected = summary(COMMAND, "predict", model_file, "--out", tmp_path, "--set", "k=3e-19")
    probes = read_csv(tmp_path / "probes.csv")

    one = model.predict(k=3e-19)

    assert list(probes) == ["time", *one] == ["time", *model.columns]
    assert one.times.tolist() == numbers(probes["time"])
    for column in one:
        assert one[column].tolist() == numbers(probes[column])
    for name, peak in expected["quantities"].items():
        assert (one.quantities[name], one.quantity_times[name]) == (peak["value"], peak["time"])
        assert_array_equal(one.quantity_errors[name], np.float64(peak.get("error")))
    assert one.estimated_error == expected["estimated_error"]
    assert isinstance(one.quantities["hottest"], float) and isinstance(one.estimated_error, float)
    assert (one.parameters, one.status, one.failed) == ({"power": 100, "k": 3e-19}, "ok", False)


@pytest.mark.parametrize("extrapolate, statuses", [
    (False, ["ok", "out_of_range", "out_of_range", "ok"]), (True, ["ok", "extrapolated", "impossible", "ok"])])
def test_a_batch_is_the_command_lines_campaign(
        model: rompetsc.Model, model_file: Path, tmp_path: Path, extrapolate: bool, statuses: list[str]) -> None:
    ks = [1e-19, 5e-19, -1e-19, 3e-19]
    (tmp_path / "in.csv").write_text("\n".join(["k", *map(repr, ks)]))
    run(COMMAND, "predict", model_file, "--out", tmp_path, "--samples", tmp_path / "in.csv", "--set", "power=70",
        *["--extrapolate"] * extrapolate, status=3)
    samples, probes = read_csv(tmp_path / "samples.csv"), read_csv(tmp_path / "probes.csv")

    with pytest.warns(RuntimeWarning, match=statuses[2]):
        runs = model.predict(k=ks, power=70, extrapolate=extrapolate)

    assert runs.status.tolist() == samples["status"] == statuses
    assert_array_equal(runs.estimated_error, numbers(samples["estimated_error"]))
    for name in model.quantities:
        assert_array_equal(runs.quantities[name], numbers(samples[name]))
        assert_array_equal(runs.quantity_times[name], numbers(samples[f"{name}_time"]))
    for column in runs:
        # A campaign's probes have 13 digits.
        assert_allclose(runs[column][~runs.failed].ravel(), numbers(probes[column]), rtol=1e-12)
    assert np.isnan(runs.probes[runs.failed]).all()
    assert "-1E-19" in runs.message[2].upper()


def test_a_sample_that_is_not_finite_spoils_no_other(model: rompetsc.Model) -> None:
    with pytest.warns(RuntimeWarning, match="impossible"):
        runs = model.predict(power=[np.nan, 80, np.inf], threads=1)

    assert runs.failed.tolist() == [True, False, True]
    assert runs.message[0] == "The parameter power is not a finite number."
    assert_array_equal(runs.probes[1], model.predict(power=80).probes)


def test_a_sample_that_does_not_converge_spoils_no_other(model: rompetsc.Model) -> None:
    with pytest.warns(RuntimeWarning, match="not_converged"):
        runs = model.predict(power=[1e12, 80], extrapolate=True, threads=1)
    with pytest.raises(rompetsc.ConvergenceError) as raised:
        model.predict(power=1e12, extrapolate=True)

    assert runs.status.tolist() == ["not_converged", "ok"]
    assert runs.message[0] == str(raised.value) != ""
    assert_array_equal(runs.probes[1], model.predict(power=80).probes)


def test_arrays_broadcast(model: rompetsc.Model) -> None:
    powers, ks = np.arange(60, 141, 20)[::2], np.array([1e-19, 4e-19])

    grid = model.predict({"power": powers[:, np.newaxis]}, k=ks)

    assert grid["salt.p"].shape == (3, 2, 13)
    assert grid.status.shape == grid.message.shape == grid.estimated_error.shape == grid.quantities["surge"].shape == (3, 2)
    assert_array_equal(grid["salt.p"][2, 0], model.predict(power=140, k=1e-19)["salt.p"])


@pytest.mark.parametrize("count", [0, 1])
def test_a_short_array_keeps_its_axis(model: rompetsc.Model, count: int) -> None:
    assert model.predict(power=np.full(count, 90))["salt.T"].shape == (count, 13)


def test_only_the_chosen_columns_are_kept(model: rompetsc.Model) -> None:
    whole, some, none = (model.predict(power=[70, 90], columns=kept) for kept in (None, ["tail.p", "salt.T"], []))

    assert_array_equal(some.probes, np.stack([whole["tail.p"], whole["salt.T"]], axis=1))
    assert none.probes.size == 0
    assert_array_equal(none.quantities["surge"], whole.quantities["surge"])


@pytest.mark.parametrize("folder", sorted(FIXTURES.glob("format-*")), ids=lambda folder: folder.name)
def test_a_model_of_each_released_format_predicts_as_it_did(folder: Path) -> None:
    released, expected = rompetsc.load(folder / "model.rom"), read_csv(folder / "predicted.csv")

    one = released.predict(power=120)

    # A release may stop Newton's method elsewhere, which a model allows up to a tenth of its tolerance.
    for column in ("salt.T", "salt.p"):
        history = numbers(expected[column])
        assert_allclose(one[column], history, rtol=0, atol=0.1 * released.tolerance * np.ptp(history))


def test_a_later_call_leaves_an_earlier_result_alone(model: rompetsc.Model) -> None:
    first, _ = model.predict(power=60), model.predict(power=140)

    assert_array_equal(first.probes, model.predict(power=[60]).probes[0])
    assert first.parameters["power"] == 60
