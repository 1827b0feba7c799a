#!/usr/bin/env bash
# Measures what docs/method/benchmarks.md reports, and prints it as Markdown tables. Run it on an idle machine.
#   speed     against the DOLFINx peer and SciPy (the default; about 15 minutes)
#   pillar    the reduced models of a real study, against the peer and a Gaussian process (over an hour)
#   accuracy  true and estimated errors of reduced models, and of the time steps (about an hour)
#   buffer    the examples with unsaturated rock: their corners, a model, and a refined 3D cell (about 20 minutes)
#   scale     3D meshes of up to 20 million unknowns (about 40 minutes, 18 GB)
#   kills     100 kills of solve and train at random moments, resumed on other ranks (about 5 minutes)
#   fuzz      100,000 damaged inputs for each of the mesh, formula and CSV readers, or as many as the next word says
#   drawn     2,000 whole small cases against what must always hold, or as many as the next word says (about 20 minutes)
#   native    the start from the shell, and the cost of calls from Python (about 3 minutes, once there is a model)
#   studies   the posterior against emcee, its coverage, and a design of the spacing in pillar (about an hour)
#   tsx       the TSX tunnel against the measurements in the file that the next word names
# Further words choose parts of a suite; --help lists them. The runs stay in results/benchmarks.
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib/common.sh"

suite=${1:-speed}
case "$suite" in
  speed) packages=(python3-dolfinx python3-gmsh python3-scipy) ;;
  pillar) packages=(python3-dolfinx python3-gmsh python3-scipy python3-meshio python3-sklearn) ;;
  buffer) packages=(python3-dolfinx python3-gmsh python3-scipy python3-meshio) ;;
  native) packages=(python3-dolfinx python3-gmsh python3-scipy python3-hatchling) ;;
  studies) packages=(python3-emcee python3-hatchling) ;;
  tsx) packages=(python3-scipy) ;;
  accuracy) packages=(python3-meshio python3-scipy) ;;
  fuzz) packages=(python3-h5py python3-meshio python3-vtk9) ;;
  scale | kills | drawn) packages=() ;;
  *) usage "scripts/benchmark.sh [speed|pillar|accuracy|buffer|scale|kills|fuzz|drawn|native|studies|tsx] [PART]..." ;;
esac

if [[ "$suite" == fuzz ]]; then
  require_dotnet >&2
elif [[ "$suite" == pillar ]]; then
  ROMPETSC_ENGINES=${ROMPETSC_ENGINES-native 256} "$root/scripts/build.sh" >&2
else
  "$root/scripts/build.sh" >&2
fi
ensure_packages gmsh python3-numpy "${packages[@]}" >&2
if [[ "$suite" == fuzz ]]; then
  [[ "${2:-1}" =~ ^[1-9][0-9]*$ ]] || usage "scripts/benchmark.sh fuzz [INPUTS]"
  export ROMPETSC_FUZZ_INPUTS=${2:-100000} ROMPETSC_FUZZ_FOLDER=$root/results/benchmarks/fuzz
  rm -rf "$ROMPETSC_FUZZ_FOLDER"
  mkdir -p "$ROMPETSC_FUZZ_FOLDER"
  quietly dotnet test "$root/tests/RomPetsc.Tests" -p:RunAnalyzers=false --filter ReaderFuzzTests ||
    fail "A reader failed. Its inputs are in $ROMPETSC_FUZZ_FOLDER."
  printf '| Reader | Inputs | Refused | Slowest | Most allocated |\n|---|---|---|---|---|\n'
  exec cat "$ROMPETSC_FUZZ_FOLDER"/*.md
fi
if [[ "$suite" == drawn ]]; then
  [[ "${2:-1}" =~ ^[1-9][0-9]*$ ]] || usage "scripts/benchmark.sh drawn [CASES]"
  export ROMPETSC_TEST_SEEDS="0 ${2:-2000}" ROMPETSC_TEST_FAILURES=$root/results/benchmarks/drawn
  rm -rf "$ROMPETSC_TEST_FAILURES"
  quietly dotnet build "$root/tests/RomPetsc.Tests" -p:RunAnalyzers=false || fail "The tests did not build."
  allow_local_mpi
  exec dotnet "$root/artifacts/bin/RomPetsc.Tests/release/RomPetsc.Tests.dll" RomPetsc.Tests.Invariants.DrawnCaseTests CheckSeeds
fi
if [[ "$suite" == speed || "$suite" == pillar || "$suite" == scale ]]; then
  build_benchmarks >&2
elif [[ "$suite" == native || "$suite" == studies ]]; then
  unpack_wheel >&2
fi
allow_local_mpi
exec /usr/bin/python3 -B "$root/benchmarks/$suite.py" "${@:2}"
