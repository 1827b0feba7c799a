from pathlib import Path

import pytest

import rompetsc
from support import COMMAND, STRIP, run


@pytest.fixture(scope="session")
def model_file(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("strip")
    run(COMMAND, "train", STRIP, "--out", folder, "--tolerance", "1e-2", "--quiet")
    return folder / "model.rom"


@pytest.fixture(scope="session")
def model(model_file: Path) -> rompetsc.Model:
    return rompetsc.load(model_file)
