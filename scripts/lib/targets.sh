# shellcheck shell=bash
# shellcheck disable=SC2154 # common.sh sets $root.
# The things to build. Each is quick when what it was built from has not changed.

shim_name=librompetsc_native.so

is_current() { [[ -f "$1" && "$(<"$1")" == "$2" ]]; }

# build_shim FOLDER [CMAKE OPTIONS]: builds the C shim against the PETSc that the environment chooses.
build_shim() {
  local folder=$1 choice
  shift
  choice=$(
    printf '%s\n' "$root" "${PETSC_DIR-}" "${PETSC_ARCH-}" "${SLEPC_DIR-}" "${PKG_CONFIG_PATH-}" "${CC-}"
    command -v mpicc || true
    pkg-config --libs PETSc SLEPc 2>/dev/null || true
  )
  # CMake would remember the PETSc that it found before.
  if ! is_current "$folder/built-for" "$choice"; then
    say "Building the link to PETSc${PETSC_DIR:+ in $PETSC_DIR}"
    rm -rf "$folder"
  fi
  if [[ ! -d "$folder" ]] || (($# > 0)); then
    quietly cmake -S "$root" -B "$folder" "$@" ||
      fail "PETSc, SLEPc or MPI is not usable. See above, and docs/guide/installation.md."
  fi
  quietly cmake --build "$folder" --parallel || fail "The link to PETSc did not compile."
  printf '%s' "$choice" >"$folder/built-for"
}

# Changes whenever a file does that the program is made from.
sources_stamp() (
  cd "$root" || exit
  find src native cmake scripts/lib CMakeLists.txt NOTICES Directory.*.props global.json \
    -path src/Python -prune -o -type f -printf '%p %s %T@\n' | sort | cksum
)

# Publishes the command line as dist/bin/rompetsc, with the engines and the shim from artifacts/native.
build_program() {
  local folder=$root/dist/lib/rompetsc sources
  build_engines
  sources="$(sources_stamp) $(cat "$engines/built-from" 2>/dev/null || true)"
  if ! is_current "$folder/built-from" "$sources" || [[ ! -x "$root/dist/bin/rompetsc" ]]; then
    say "Building dist/bin/rompetsc"
    publish_program "$folder"
    if [[ -d "$engines" ]]; then install_engines "$folder"; fi
    printf '%s' "$sources" >"$folder/built-from"
  fi
  cmp -s "$root/artifacts/native/$shim_name" "$folder/$shim_name" || install "$root/artifacts/native/$shim_name" "$folder"
}

# Builds the measurements that need the library's insides, and sets $benchmarks to their program.
build_benchmarks() {
  say "Building the benchmarks"
  quietly dotnet build "$root/benchmarks/RomPetsc.Benchmarks" -p:RunAnalyzers=false || fail "The benchmarks did not build."
  # shellcheck disable=SC2034 # The caller uses it.
  benchmarks=$root/artifacts/bin/RomPetsc.Benchmarks/release/RomPetsc.Benchmarks
}

publish_program() {
  local folder=$1 work=$root/artifacts/dist
  # Analyzers are for scripts/test.sh. A separate tree keeps this build from counting as theirs.
  local options=("$root/src/Managed/Cli" --artifacts-path "$work" -p:UseCurrentRuntimeIdentifier=true -p:SelfContained=false
    -p:RunAnalyzers=false -p:TreatWarningsAsErrors=false)
  if dotnet restore "${options[@]}" -p:PublishReadyToRun=true >/dev/null 2>&1; then
    options+=(--no-restore -p:PublishReadyToRun=true)
  else
    say "The ReadyToRun compiler could not be restored. Trying without it: the program will start more slowly."
  fi
  rm -rf "$work/new"
  quietly dotnet publish "${options[@]}" --output "$work/new" || fail "The program did not build."

  # Replacing the folder, rather than its files' contents, leaves running jobs unharmed.
  mkdir -p "$root/dist/bin" "$root/dist/lib"
  rm -rf "$folder" "$root/dist/lib/librompetsc.so" "$root/dist/include"
  mv "$work/new" "$folder"
  ln -sfn ../lib/rompetsc/rompetsc "$root/dist/bin/rompetsc"

  # A .NET in a home folder or a module is found through this link, also on ranks that get no DOTNET_ROOT.
  if ! env -u DOTNET_ROOT "$folder/rompetsc" --version >/dev/null 2>&1; then
    ln -s "$(dirname "$(readlink -f "$(command -v dotnet)")")" "$folder/dotnet"
  fi
}
