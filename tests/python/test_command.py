"""The command in dist runs models natively, at every SIMD width, and leaves the rest to the .NET program."""
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from support import COMMAND, DIST, JIT_COMMAND, SMALL_MODEL, read_csv, run, summary

WIDTHS = sorted(int(engine.stem.split("-")[1]) for engine in JIT_COMMAND.parent.glob("engine-*.so"))


def processor_bits() -> int:
    flags = set(Path("/proc/cpuinfo").read_text().split())
    return 512 if {"avx512f", "avx512vl"} <= flags else 256 if {"avx2", "fma"} <= flags else 128


USABLE = [bits for bits in WIDTHS if bits <= processor_bits()]


def copy_dist(folder: Path, *without: str) -> Path:
    shutil.copytree(DIST, folder / "dist", symlinks=True, ignore=shutil.ignore_patterns(*without))
    return folder / "dist" / "bin" / "rompetsc"


@pytest.fixture(scope="module")
def native_only(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The command with no assemblies, so that only an engine can answer."""
    return copy_dist(tmp_path_factory.mktemp("native"), "*.dll")


def test_the_widest_engine_is_chosen(native_only: Path, tmp_path: Path) -> None:
    assert summary(native_only, "predict", SMALL_MODEL, "--out", tmp_path)["simd_bits"] == max(USABLE)


@pytest.mark.parametrize("bits", USABLE)
def test_each_engine_agrees_with_the_jit(native_only: Path, model_file: Path, tmp_path: Path, bits: int) -> None:
    words = ["predict", model_file, "--set", "power=120", "--fields", 2, "--report", "--out"]
    # Both take the same instructions, since the order of the sums and fused multiply-adds show in single precision. The narrowest
    # engine has no fused multiply-add, and the JIT has none without AVX.
    width = {"ROMPETSC_SIMD_BITS": str(bits)}
    run(JIT_COMMAND, *words, tmp_path / "jit", env=width | {"DOTNET_EnableAVX": str(int(bits > 128))})

    found = summary(native_only, *words, tmp_path / "native", env=width)

    assert found["simd_bits"] == bits
    assert {path.name for path in (tmp_path / "native").rglob("*")} == {path.name for path in (tmp_path / "jit").rglob("*")}
    native, jit = (read_csv(tmp_path / name / "probes.csv") for name in ("native", "jit"))
    for column in ("salt.T", "salt.p", "joint.ux"):
        expected = np.array(jit[column], float)
        assert_allclose(np.array(native[column], float), expected, rtol=0, atol=1e-9 * np.abs(expected).max())


def test_without_engines_the_dotnet_program_predicts(tmp_path: Path) -> None:
    found = summary(copy_dist(tmp_path, "engine-*"), "predict", SMALL_MODEL, "--out", tmp_path / "out")

    assert found["quantities"] == summary(JIT_COMMAND, "predict", SMALL_MODEL, "--out", tmp_path / "jit")["quantities"]


def test_a_link_to_the_command_finds_the_rest(tmp_path: Path) -> None:
    (tmp_path / "link").symlink_to(COMMAND)

    assert run(tmp_path / "link", "--help").stdout == run(JIT_COMMAND, "--help").stdout


def test_a_missing_dotnet_program_is_named(tmp_path: Path) -> None:
    shutil.copy(COMMAND, tmp_path / "launcher")

    assert f"{tmp_path}/rompetsc cannot be run" in run(tmp_path / "launcher", "solve", status=1).stderr
