#!/usr/bin/env bash
# Builds, checks the style, and runs every test.
# --quick builds no engine, checks no style, and leaves out the tests of Category=Petsc, which are all that need PETSc.
# --int64 runs only the tests of Category=Petsc instead, against Debian's or Ubuntu's PETSc with 64-bit indices.
# --packages instead tries the packages, the C interface and a clone outside the checkout, as their users would.
# --slurm instead runs the batch scripts under a Slurm of its own.
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib/common.sh"
cd "$root" || exit

build_everything() {
  ensure_packages "${build_packages[@]}" "${test_packages[@]}" "$@"
  build_shim "$root/artifacts/native" -DROMPETSC_STRICT=ON
  # The narrowest engine is the one that any processor falls back on. --packages tries all three.
  ROMPETSC_ENGINES=${ROMPETSC_ENGINES-native 128} build_program
  # The tests run the command that users get, so that they cover the engine.
  export ROMPETSC_TEST_PROGRAM=$root/dist/bin/rompetsc
  say "Building the solution with analyzers"
  quietly dotnet build RomPetsc.sln -warnaserror
}

check_style() {
  say "Checking the formatting"
  dotnet format RomPetsc.sln --verify-no-changes --no-restore
  dotnet format whitespace src/NativeBindings/Generator --folder --verify-no-changes
  say "Checking the shell scripts"
  find scripts .ci examples tests -type f \( -name '*.sh' -o -name '*.sbatch' -o -name run \) \
    -exec shellcheck --external-sources {} +
  say "Checking the Python and the C"
  /usr/bin/python3 -m flake8
  (cd src/Python && /usr/bin/python3 -m mypy)
  "${CC:-cc}" -std=c11 -D_GNU_SOURCE -Wall -Wextra -Wpedantic -Werror -fsyntax-only \
    -Isrc/CInterface src/CInterface/*.c examples/c/*.c
  say "Checking the generated bindings"
  scripts/generate-bindings.sh --check
}

use_64_bit_indices() {
  export PETSC_DIR=/usr/lib/petscdir/petsc64-real PETSC_ARCH='' SLEPC_DIR=/usr/lib/slepcdir/slepc64-real
  export ROMPETSC_NATIVE=$root/artifacts/native64 ROMPETSC_TEST_INDEX_BITS=64
  build_shim "$ROMPETSC_NATIVE" -DROMPETSC_STRICT=ON
}

test_engines() {
  if [[ ! -d "$engines" ]]; then
    [[ -z "${CI-}" ]] || fail "CI must test the engines, and none was built."
    say "With no engines, the Python package and the C interface are not tested."
    return
  fi
  unpack_wheel
  say "Testing the native command, the C interface and the Python package"
  /usr/bin/python3 -B -m pytest tests/python -q -p no:cacheprovider
}

run_tests() {
  local results=$root/artifacts/test-results status=0
  say "Running the tests"
  rm -rf "$results"
  dotnet test RomPetsc.sln --no-build --results-directory "$results" --logger trx \
    --blame-hang-timeout 10m --blame-hang-dump-type none "$@" || status=$?
  # A run without a passed test has failed, whatever its exit code.
  cat "$results"/*.trx | awk '
    /<UnitTestResult / { if (/ outcome="Passed"/) passed++; else if (/ outcome="NotExecuted"/) skipped++; else failed++ }
    END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped; exit !passed }'
  return "$status"
}

require_dotnet
allow_local_mpi
case "$*" in
  "")
    build_everything
    check_style
    test_engines
    run_tests
    ;;
  --quick)
    ensure_packages "${build_packages[@]}" "${test_packages[@]}"
    build_shim "$root/artifacts/native"
    say "Building the solution"
    quietly dotnet build RomPetsc.sln -p:RunAnalyzers=false
    # Solves and trainings are what makes tests slow. PETSc is hidden, so that such a test fails here if it lacks the category.
    ROMPETSC_NATIVE=/a-test-that-needs-PETSc-must-have-Category-Petsc run_tests --filter 'Category!=Petsc'
    ;;
  --int64)
    build_everything libpetsc64-real-dev libslepc64-real-dev
    use_64_bit_indices
    run_tests --filter Category=Petsc
    ;;
  --packages) exec tests/RomPetsc.Tests/Packaging/try-packages.sh ;;
  --slurm) exec tests/RomPetsc.Tests/Packaging/try-slurm.sh ;;
  *) usage "scripts/test.sh [--quick | --int64 | --packages | --slurm]" ;;
esac
