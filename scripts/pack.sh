#!/usr/bin/env bash
# Builds the .NET tool (RomPetsc.Tool), the library (RomPetsc) and the Python wheel in dist/packages. It needs no PETSc.
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib/common.sh"

(($# == 0)) || usage "scripts/pack.sh"
require_dotnet
packages=$root/dist/packages
rm -rf "$packages"
for project in Library Cli; do
  say "Packing src/Managed/$project"
  # Analyzers are for scripts/test.sh. A separate tree keeps this build from counting as theirs.
  quietly dotnet pack "$root/src/Managed/$project" --artifacts-path "$root/artifacts/pack" --output "$packages" \
    -p:RunAnalyzers=false -p:ContinuousIntegrationBuild=true || fail "The package did not build."
done
# The wheel needs more than the SDK. Without that, the other packages still stand.
if (ensure_packages gcc binutils libc6-dev python3-hatchling); then
  ROMPETSC_ENGINES=${ROMPETSC_ENGINES-512 256 128} build_engines
  if [[ -d "$engines" ]]; then build_wheel "$packages"; fi
else
  say "Going on without the Python wheel."
fi
say "Ready:" "$packages"/*
