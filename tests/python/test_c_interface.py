"""Compiles c_interface.c against dist, and runs each of its checks."""
import os
import shutil
from pathlib import Path

import pytest

from support import DIST, SMALL_MODEL, run


@pytest.fixture(scope="module")
def checks(tmp_path_factory: pytest.TempPathFactory) -> Path:
    program = tmp_path_factory.mktemp("c") / "checks"
    run(os.environ.get("CC", "cc"), "-Wall", "-Wextra", "-Werror", Path(__file__).with_name("c_interface.c"), "-o", program,
        "-I", DIST / "include", "-L", DIST / "lib", "-lrompetsc", "-pthread", "-lm")
    return program


@pytest.mark.parametrize("check", ["results", "bad_arguments", "stopping", "threads", "forking"])
def test_from_c(checks: Path, check: str) -> None:
    assert run(checks, SMALL_MODEL, check, env={"LD_LIBRARY_PATH": str(DIST / "lib")}).stdout == f"{check} passed\n"


def test_a_library_without_its_engines_says_so(checks: Path, tmp_path: Path) -> None:
    shutil.copy(DIST / "lib" / "librompetsc.so", tmp_path)

    failed = run(checks, SMALL_MODEL, "results", env={"LD_LIBRARY_PATH": str(tmp_path)}, status=1)

    assert f"No engine-*.so in '{tmp_path}'" in failed.stderr
