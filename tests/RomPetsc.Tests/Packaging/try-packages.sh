#!/usr/bin/env bash
# Tries the tool, the library and a clone of the last commit in a temporary folder, with caches of their own.
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../../scripts/lib/common.sh"

ensure_packages "${build_packages[@]}" git
"$root/scripts/pack.sh"
packages=$root/dist/packages
restored=$(dotnet nuget locals global-packages --list | sed 's/^[^:]*: //')

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit
cp "$root"/tests/RomPetsc.Tests/Parallel/strip.{toml,msh} .
export XDG_CACHE_HOME=$work/cache DOTNET_ROOT=${DOTNET_ROOT:-$(dirname "$(readlink -f "$(command -v dotnet)")")}
unset ROMPETSC_NATIVE
allow_local_mpi

# without_petsc COMMAND...: runs it as on a machine that has neither PETSc nor a link to it.
without_petsc() { PETSC_DIR=$work/absent XDG_CACHE_HOME=$work/empty "$@"; }

# loads_no_petsc COMMAND...: also fails if the loader so much as looks for PETSc, MPI or the link.
loads_no_petsc() {
  rm -f "$work"/loaded.*
  LD_DEBUG=files LD_DEBUG_OUTPUT=$work/loaded without_petsc "$@"
  grep -q libcoreclr "$work"/loaded.* || fail "The loader's log is empty."
  if grep -E 'file=[^ ]*lib(petsc|slepc|mpi|rompetsc_native)' "$work"/loaded.*; then fail "$1 loaded native code to predict."; fi
}

try_tool() {
  say "Trying the tool"
  quietly dotnet tool install RomPetsc.Tool --source "$packages" --tool-path tool
  if without_petsc tool/rompetsc solve strip.toml --out none 2>advice; then fail "A solve without PETSc did not fail."; fi
  grep -q 'apt-get install libpetsc-real-dev' advice || fail "The tool did not say what to install: $(<advice)"
  mpiexec -n 2 tool/rompetsc train strip.toml --out by-tool --tolerance 1e-2 --quiet
  loads_no_petsc tool/rompetsc predict by-tool/model.rom --out prediction --set power=120
}

try_library() {
  say "Trying the library"
  quietly dotnet new console --name Example --no-restore --no-update-check
  cp "$root/examples/library/Program.cs" Example
  local package=("$packages"/RomPetsc.[0-9]*.nupkg) version
  version=$(basename "${package[0]}" .nupkg | cut -d. -f2-)
  quietly dotnet add Example package RomPetsc --version "$version" --no-restore
  NUGET_PACKAGES=$work/nuget quietly dotnet build Example --source "$packages" --source "$restored" --output example -warnaserror
  cmp "${package[0]}" "nuget/rompetsc/$version/rompetsc.$version.nupkg" || fail "An older package in $restored was used."
  TERM=dumb mpiexec -n 2 example/Example strip.toml by-library.rom | tee said
  [[ $(sed -n 's/^solved //p' said) == "$(sed -n 's/^predicted //p' said)" ]] || fail "The solve and the prediction differ."
  loads_no_petsc example/Example by-library.rom
}

try_clone() {
  say "Trying a clone"
  git clone --quiet "file://$root" clone
  clone/scripts/build.sh
  clone/dist/bin/rompetsc train strip.toml --out by-clone --tolerance 1e-2 --quiet
  loads_no_petsc clone/dist/bin/rompetsc predict by-clone/model.rom --out prediction
}

try_tool
try_library
try_clone
say "The tool, the library and the clone work."
