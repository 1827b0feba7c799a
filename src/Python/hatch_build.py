"""Adds the native libraries to the wheel. scripts/pack.sh builds them first."""
import platform
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class NativeLibraries(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout = Path(self.root).parent.parent
        libraries = sorted((checkout / "artifacts" / "engines").glob("*.so"))
        if not libraries:
            raise FileNotFoundError("The native libraries have not been built. Run scripts/pack.sh.")
        for file in [*libraries, checkout / "LICENSE"]:
            build_data["force_include"][str(file)] = f"rompetsc/{file.name}"

        # They link only the C library, so any Python will do, on this machine's glibc or a later one.
        libc, release = platform.libc_ver()
        system = "_".join(["manylinux", *release.split(".")[:2]]) if libc == "glibc" else "linux"
        build_data.update(pure_python=False, tag=f"py3-none-{system}_{platform.machine()}")
