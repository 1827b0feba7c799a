"""Threads, Ctrl-C, pickles, forks and memory."""
import multiprocessing
import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import rompetsc
from support import SMALL_MODEL, run_scenario


def test_threads_share_a_model_and_keep_their_own_messages(model: rompetsc.Model) -> None:
    def refusal(power: int) -> str:
        try:
            return str(model.predict(power=power).status)
        except ValueError as error:
            return str(error)

    powers = np.linspace(60, 140, 64)
    with ThreadPoolExecutor(4) as pool:
        shared = list(pool.map(lambda part: model.predict(power=part).probes, np.split(powers, 16)))
        refusals = list(pool.map(refusal, range(200, 600)))

    assert_array_equal(np.concatenate(shared), model.predict(power=powers, threads=1).probes)
    assert [text.split()[2] for text in refusals] == [str(power) for power in range(200, 600)]


def test_ctrl_c_stops_a_batch(model_file: Path) -> None:
    assert run_scenario("interrupt", model_file) == {"threads left": 0, "still right": True}


def test_a_pickle_outlives_the_file(model: rompetsc.Model, model_file: Path, tmp_path: Path) -> None:
    loaded = rompetsc.load(shutil.copy(model_file, tmp_path))
    (tmp_path / model_file.name).unlink()

    restored = pickle.loads(pickle.dumps(loaded))

    assert restored.parameters == model.parameters
    assert_array_equal(restored.predict(power=77).probes, model.predict(power=77).probes)


def test_a_model_and_its_predictions_travel_to_spawned_processes(model: rompetsc.Model) -> None:
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        runs = pool.map_async(model.predict, [{"power": 70}, {"power": 130}]).get(timeout=300)

    assert_array_equal([run["salt.T"] for run in runs], model.predict(power=[70, 130])["salt.T"])


def test_forked_processes_inherit_a_model() -> None:
    expected, found = run_scenario("fork", SMALL_MODEL)

    assert found == expected and expected[0] < expected[1]


@pytest.mark.parametrize("gigabytes", [8, 32])
def test_forked_processes_start_under_a_limit_on_the_address_space(gigabytes: int) -> None:
    limited = ["bash", "-c", f'ulimit -v {gigabytes << 20} && exec "$@"', "bash"]

    expected, found = run_scenario("fork", SMALL_MODEL, *limited)

    assert found == expected


def test_memory_is_flat_over_100_000_calls() -> None:
    warm, *later = run_scenario("memory", SMALL_MODEL)

    assert max(later) - warm < 8e6, [warm, *later]
