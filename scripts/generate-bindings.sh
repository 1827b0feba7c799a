#!/usr/bin/env bash
# Regenerates the bindings from src/NativeBindings/functions.txt and native/rompetsc_native.h.
# With --check it changes nothing, and fails if the committed files are out of date.
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib/common.sh"
cd "$root" || exit

managed=src/NativeBindings/Interop/Native/Bindings.g.cs
native=native/signatures.g.c

case "$*" in
  "") check=false ;;
  --check) check=true ;;
  *) usage "scripts/generate-bindings.sh [--check]" ;;
esac

# Other versions name their parameters differently, so the output can be compared only with the version it came from.
stamp="// From the headers of PETSc $(pkg-config --modversion PETSc 2>/dev/null || echo none)."
if $check && [[ "$(tail -n 1 "$managed")" != "$stamp" ]]; then
  say "The bindings were not compared: pkg-config does not offer the version of PETSc that they were made from."
  exit 0
fi

output=$(mktemp -d)
trap 'rm -rf "$output"' EXIT

# libclang comes without stddef.h, so it borrows the C compiler's headers, less the intrinsics that it cannot read.
includes=$(pkg-config --cflags-only-I SLEPc PETSc mpi-c) || fail "pkg-config must find SLEPc, PETSc and mpi-c."
read -ra flags <<<"$includes"
dotnet run --project src/NativeBindings/Generator -- \
  native/rompetsc_native.h src/NativeBindings/functions.txt "$output/managed" "$output/native" \
  "${flags[@]}" -isystem "$(cc -print-file-name=include)" -D_XMMINTRIN_H_INCLUDED
printf '\n%s\n' "$stamp" >>"$output/managed"

if ! $check; then
  cp "$output/managed" "$managed"
  cp "$output/native" "$native"
elif ! diff -u "$managed" "$output/managed" || ! diff -u "$native" "$output/native"; then
  fail "The bindings are out of date: run scripts/generate-bindings.sh."
fi
