#!/usr/bin/env bash
# Installs the system packages that are missing, and builds dist/bin/rompetsc.
# --native-only stops after the C shim, which is all that `dotnet build` and `dotnet test` need.
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib/common.sh"

case "$*" in
  "") require_dotnet ;;
  --native-only) ;;
  *) usage "scripts/build.sh [--native-only]" ;;
esac

ensure_packages "${build_packages[@]}"
build_shim "$root/artifacts/native"
if (($# == 0)); then
  build_program
  say "Ready: $root/dist/bin/rompetsc"
fi
