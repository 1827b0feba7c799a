#!/usr/bin/env bash
# Regenerates the bindings from src/NativeBindings/functions.txt and native/rompetsc_native.h.
# With --check it changes nothing, and fails if the committed files are out of date.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

managed=src/NativeBindings/Interop/Native/Bindings.g.cs
native=native/signatures.g.c

case "${1-}" in
  "") check=false ;;
  --check) check=true ;;
  *) echo "Usage: scripts/generate-bindings.sh [--check]" >&2; exit 2 ;;
esac

# Other versions name their parameters differently, so the output can be compared only with the version it came from.
stamp="// From the headers of PETSc $(pkg-config --modversion PETSc 2>/dev/null || echo none)."
if $check && [[ "$(tail -n 1 "$managed")" != "$stamp" ]]; then
  echo "The bindings were not compared: pkg-config does not offer the version of PETSc that they were made from."
  exit 0
fi

output=$(mktemp -d)
trap 'rm -rf "$output"' EXIT

# libclang comes without stddef.h, so it borrows the C compiler's headers, less the intrinsics that it cannot read.
includes=$(pkg-config --cflags-only-I SLEPc PETSc mpi-c)
read -ra flags <<<"$includes"
dotnet run --project src/NativeBindings/Generator -- \
  native/rompetsc_native.h src/NativeBindings/functions.txt "$output/managed" "$output/native" \
  "${flags[@]}" -isystem "$(cc -print-file-name=include)" -D_XMMINTRIN_H_INCLUDED
printf '\n%s\n' "$stamp" >>"$output/managed"

if ! $check; then
  cp "$output/managed" "$managed"
  cp "$output/native" "$native"
elif ! diff -u "$managed" "$output/managed" || ! diff -u "$native" "$output/native"; then
  echo "The bindings are out of date: run scripts/generate-bindings.sh." >&2
  exit 1
fi
