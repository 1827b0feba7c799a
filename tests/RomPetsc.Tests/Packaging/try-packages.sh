#!/usr/bin/env bash
# Tries the tool, the library, the wheel and a clone of the last commit in a temporary folder, with caches of their own.
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../../scripts/lib/common.sh"

ensure_packages "${build_packages[@]}" git qemu-user python3-{venv,numpy,openturns,emcee}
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
  grep -q libc.so "$work"/loaded.* || fail "The loader's log is empty."
  if grep -E 'file=[^ ]*lib(petsc|slepc|mpi|rompetsc_native)' "$work"/loaded.*; then fail "$1 loaded native code to predict."; fi
}

# loads_no_dotnet COMMAND...: fails if it uses either PETSc or .NET.
loads_no_dotnet() {
  loads_no_petsc "$@"
  if grep -E 'file=[^ ]*lib(coreclr|hostfxr)' "$work"/loaded.*; then fail "$1 loaded .NET."; fi
}

# expect CONDITION WHAT COMMAND...: fails unless a line of the command's output meets the condition, which is in awk.
expect() {
  "${@:3}" | tee said
  awk -F '[ ,]' "$1 { met = 1 } END { exit !met }" said || fail "Expected $2."
}

predicted_hottest() {
  /usr/bin/python3 -c 'import json; print(json.load(open("prediction/summary.json"))["quantities"]["hottest"]["value"])'
}

# near FIELD VALUE: a condition that allows for the rounding of doubles.
near() { echo "(\$$1 / $2 - 1) ^ 2 < 1e-18"; }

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

# shellcheck disable=SC2016 # The conditions are awk's.
try_wheel() {
  say "Trying the wheel with NumPy alone"
  unset PYTHONPATH
  /usr/bin/python3 -m venv bare
  # The system's NumPy stands in for one from a package index.
  ln -s "$(/usr/bin/python3 -c 'import numpy; print(numpy.__path__[0])')"* bare/lib/python3*/site-packages
  quietly bare/bin/pip install --no-index "$packages"/*.whl
  local hottest predict='import rompetsc; print(rompetsc.load("by-tool/model.rom").predict(power=120).quantities["hottest"])'
  hottest=$(predicted_hottest)
  expect "$(near 1 "$hottest")" "the tool's $hottest" loads_no_dotnet bare/bin/python -c "$predict"

  say "Trying the wheel with OpenTURNS and emcee"
  /usr/bin/python3 -m venv --system-site-packages full
  quietly full/bin/pip install --no-index "$packages"/*.whl
  cp "$root"/examples/python/*.py .
  expect '$1 == "power" && $2 > 0.85 && $2 < 1.15' "that the power alone sets the temperature" \
    full/bin/python uncertainty.py by-tool/model.rom hottest
  expect '($2 - 117) ^ 2 < (3 * $4) ^ 2 && $4 < 3' "a power of 117" \
    full/bin/python calibration.py by-tool/model.rom salt.T power 117

  say "Going from a case file to a forecast"
  quietly tool/rompetsc solve strip.toml --set power=117 --out truth
  cut -d, -f1,4,5 truth/probes.csv >measured.csv
  PATH=$work/tool:$PATH expect '$1 == "hottest" && ($2 - $NF) ^ 2 < 0.25 && ($4 - $NF) ^ 2 < 0.25' "the peak of a full solve" \
    full/bin/python forecast.py strip.toml measured.csv forecast
}

try_older_processors() {
  [[ "$(uname -m)" == x86_64 ]] || return 0
  say "Trying the wheel's library on emulated processors without AVX, and without AVX-512"
  local library=("$work"/bare/lib/python3*/site-packages/rompetsc) processor
  "${CC:-cc}" "$root/examples/c/sweep.c" -I "$root/src/CInterface" -o sweep \
    -L "${library[0]}" -lrompetsc -Wl,-rpath,"${library[0]}"
  # Other instructions round singles differently, so the tool is held to those of the processor.
  local -A instructions=([Nehalem]=DOTNET_EnableAVX=0 [Haswell,check=off]=DOTNET_EnableAVX512=0)
  for processor in "${!instructions[@]}"; do
    quietly env "${instructions[$processor]}" tool/rompetsc predict by-tool/model.rom --set power=120 --out prediction
    expect "\$1 == 120 && $(near 2 "$(predicted_hottest)")" "the tool's result" \
      qemu-x86_64 -cpu "$processor" sweep by-tool/model.rom
  done
}

# The clone restores from a folder that has every package but the native compiler.
try_clone_without_native_compiler() {
  say "Trying a clone without the native compiler"
  git clone --quiet "file://$root" clone
  mkdir feed
  find "$restored" -maxdepth 3 -name '*.nupkg' ! -iname '*ilcompiler*' -exec cp -t feed {} +
  echo "<configuration><packageSources><clear /><add key='feed' value='$work/feed' /></packageSources></configuration>" \
    >clone/nuget.config
  NUGET_PACKAGES=$work/nuget expect '/native compiler.*could not be restored/' "a word on the compiler" clone/scripts/build.sh
  loads_no_petsc clone/dist/bin/rompetsc predict by-tool/model.rom --out prediction
  rm clone/nuget.config
}

# shellcheck disable=SC2016 # The condition is awk's.
try_clone() {
  say "Trying a clone, with its dist moved elsewhere"
  # The wheel has tried every engine, and each takes a while to compile.
  ROMPETSC_ENGINES=128 clone/scripts/build.sh
  mv clone/dist moved
  moved/bin/rompetsc train strip.toml --out by-clone --tolerance 1e-2 --quiet
  loads_no_dotnet moved/bin/rompetsc predict by-clone/model.rom --out prediction --set power=140

  say "Trying a C program"
  "${CC:-cc}" clone/examples/c/sweep.c -I moved/include -L moved/lib -lrompetsc -Wl,-rpath,"$work/moved/lib" -o sweep
  local hottest
  hottest=$(predicted_hottest)
  expect '$1 == 140 && $2 == '"$hottest" "the command's $hottest" loads_no_dotnet ./sweep by-clone/model.rom
}

try_tool
try_library
try_wheel
try_older_processors
try_clone_without_native_compiler
try_clone
say "The tool, the library, the wheel, the C interface and the clone work."
