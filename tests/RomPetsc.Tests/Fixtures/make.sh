#!/usr/bin/env bash
# Makes a folder of files in today's formats, which every later release must open. Once released, a folder never changes.
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../../scripts/lib/common.sh"

(($# == 1)) || usage "[ROMPETSC=PROGRAM] tests/RomPetsc.Tests/Fixtures/make.sh FOLDER"
[[ ! -e "$1" ]] || fail "$1 exists. Remove it first, if it has never been released."
folder=$(realpath -m "$1")
rompetsc=$(realpath "${ROMPETSC:-$root/dist/bin/rompetsc}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit

mkdir -p made/{solve,train}/checkpoint
cp "$root/tests/RomPetsc.Tests/Parallel/two-cells.msh" made
sed -e '/^#/d' -e 's/strip.msh/two-cells.msh/' -e 's/^k = .*/k = 2e-19/' "$root/tests/RomPetsc.Tests/Parallel/strip.toml" >made/case.toml

"$rompetsc" train made/case.toml --out trained --tolerance 1e-2 --quiet
"$rompetsc" predict trained/model.rom --out predicted --set power=120 --quiet
"$rompetsc" solve made/case.toml --out solved --set power=120 --quiet
cp trained/model.rom made
cp trained/checkpoint/full-solve-001.h5 made/train/checkpoint
cp predicted/probes.csv made/predicted.csv
cp solved/probes.csv made/solved.csv

# PETSc is made to describe its solver, at length, after each step. The solve stalls when that fills a pipe, and is killed.
mkfifo pipe
exec 3<>pipe
"$rompetsc" solve made/case.toml --out killed --set power=120 --fields 4 --checkpoint-every 0 --quiet \
  -- -snes_view -ksp_view >pipe &
solve=$!
until [[ -e killed/checkpoint/solve-fields-1 ]]; do
  kill -0 "$solve" || fail "The solve ended too early."
  read -r -t 0.1 -u 3 _ || true
done
sleep 1
kill -KILL "$solve"
wait "$solve" 2>/dev/null || true
cp -r killed/checkpoint/solve{.h5,-fields-1} made/solve/checkpoint

mv made "$folder"
say "Made $folder: $(du -sk --apparent-size "$folder" | cut -f1) kB"
