"""Adds the native libraries to the wheel. scripts/pack.sh builds them first."""
import platform
import re
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class NativeLibraries(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout = Path(self.root).parent.parent
        libraries = sorted((checkout / "artifacts" / "engines").glob("*.so"))
        if not libraries:
            raise FileNotFoundError("The native libraries have not been built. Run scripts/pack.sh.")
        for file in [*libraries, checkout / "LICENSE", libraries[0].parent / "NOTICES"]:
            build_data["force_include"][str(file)] = f"rompetsc/{file.name}"

        # They link only the C library, so any Python will do, with the newest glibc of which they use a symbol.
        symbols = subprocess.run(["objdump", "-T", *libraries], capture_output=True, check=True, text=True).stdout
        needed = [int(minor) for minor in re.findall(r"GLIBC_2\.(\d+)", symbols)]
        system = f"manylinux_2_{max(needed)}" if needed else "linux"
        build_data.update(pure_python=False, tag=f"py3-none-{system}_{platform.machine()}")
