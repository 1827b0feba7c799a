"""Bad input gives an ordinary exception that names the cause."""
import re
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import rompetsc
from support import SMALL_MODEL, STRIP


@pytest.mark.parametrize("arguments, error, cause", [
    ({"powr": 80}, ValueError, "There is no parameter 'powr'. Did you mean 'power'?"),
    ({"E": 1}, ValueError, "Choose from: power, k."),
    ({"power": 500}, ValueError, "power = 500 is outside the trained range, 60 to 140. Set extrapolate"),
    ({"power": float("nan")}, ValueError, "power is not a finite number"),
    ({"k": -1, "extrapolate": True}, ValueError, "permeability"),
    ({"power": [70, 80], "k": [2e-19] * 3}, ValueError, "{'power': (2,), 'k': (3,)}"),
    ({"power": "80"}, TypeError, "power must be a real number"),
    ({"power": None}, TypeError, "power must be a real number"),
    ({"power": 80 + 1j}, TypeError, "power must be a real number"),
    ({"power": np.ma.masked_greater([70, 900], 140)}, ValueError, "power has masked entries"),
    ({"columns": ["salt.t"]}, ValueError, "Did you mean 'salt.T'?"),
    ({"threads": 0}, ValueError, "threads must be at least 1"),
])
def test_a_bad_argument(model: rompetsc.Model, arguments: dict[str, Any], error: type[Exception], cause: str) -> None:
    with pytest.raises(error, match=re.escape(cause)):
        model.predict(**arguments)


def test_parameters_need_names_and_only_one_value(model: rompetsc.Model) -> None:
    unnamed: Any = [80, 2e-19]
    with pytest.raises(TypeError, match="by name"):
        model.predict(unnamed)
    with pytest.raises(ValueError, match="power is given twice"):
        model.predict({"power": 80}, power=90)


def test_an_unknown_column_of_a_result(model: rompetsc.Model) -> None:
    with pytest.raises(KeyError, match="Did you mean 'tail.T'"):
        model.predict()["tial.T"]


def test_a_missing_file(tmp_path: Path) -> None:
    with pytest.raises(FileNotFoundError, match="absent.rom"):
        rompetsc.load(tmp_path / "absent.rom")


def test_a_file_that_is_no_model() -> None:
    with pytest.raises(ValueError, match="strip.toml: This is not a RomPetsc model"):
        rompetsc.load(STRIP)


def test_a_damaged_file(tmp_path: Path) -> None:
    content = bytearray(SMALL_MODEL.read_bytes())
    content[100] ^= 1
    (tmp_path / "modèle.rom").write_bytes(content)

    with pytest.raises(ValueError, match="modèle.rom: The file is damaged"):
        rompetsc.load(tmp_path / "modèle.rom")
