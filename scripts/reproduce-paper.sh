#!/usr/bin/env bash
# Redoes the numerical section of Iollo, Sambataro and Taddei (2021) on examples/repository.toml; see docs/method/paper.md.
# Prints its tables, and draws its figures in results/paper, or in the folder given. A second run reuses the 61 full solves.
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib/common.sh"

(($# <= 1)) || usage "scripts/reproduce-paper.sh [FOLDER]"
out=${1:-$root/results/paper}
require_dotnet
"$root/scripts/build.sh" --native-only >&2
build_benchmarks >&2
"$benchmarks" paper "$root/examples/repository.toml" "$out"
say "The figures are in $out/report.html" >&2
