#!/usr/bin/env bash
# Builds the .NET tool (RomPetsc.Tool) and the library (RomPetsc) as packages in dist/packages. It needs no PETSc.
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
say "Ready:" "$packages"/*.nupkg
