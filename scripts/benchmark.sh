#!/usr/bin/env bash
# Measures what docs/benchmarks.md reports, and prints it as Markdown tables. Run it on an idle machine.
#   speed     against the DOLFINx peer and SciPy (the default; about 15 minutes)
#   accuracy  true and estimated errors at three tolerances, and the other examples (about an hour)
#   scale     3D meshes of up to a million unknowns (about 25 minutes, 5 GB)
# Further words choose parts of a suite; --help lists them. The runs stay in results/benchmarks.
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib/common.sh"

suite=${1:-speed}
case "$suite" in
  speed) packages=(python3-dolfinx python3-gmsh python3-scipy) ;;
  accuracy | scale) packages=() ;;
  *) usage "scripts/benchmark.sh [speed | accuracy | scale] [PART]..." ;;
esac

"$root/scripts/build.sh" >&2
ensure_packages gmsh python3-numpy "${packages[@]}" >&2
if [[ "$suite" == speed ]]; then
  build_benchmarks >&2
fi
allow_local_mpi
exec /usr/bin/python3 -B "$root/benchmarks/$suite.py" "${@:2}"
