#!/usr/bin/env bash
# Builds RomPetsc, then trains, predicts and validates a small case. The results go to results/demo, or to the folder given.
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/lib/common.sh"

(($# <= 1)) || usage "scripts/demo.sh [FOLDER]"
out=${1:-$root/results/demo}
"$root/scripts/build.sh"
rompetsc=$root/dist/bin/rompetsc
case_file=$root/examples/starter.toml

say "Training a reduced model of $case_file"
"$rompetsc" train "$case_file" --out "$out/model" --quiet

say "Predicting with a stiffer, tighter clay"
"$rompetsc" predict "$out/model/model.rom" --out "$out/prediction" --set E=7.5e9 --set k=1.5e-20 --fields 5 --quiet

say "Validating against 10 new full solves"
"$rompetsc" validate "$out/model/model.rom" "$case_file" --out "$out/validation" --quiet

say "Open $out/validation/report.html in a browser, and $out/prediction/fields.pvd in ParaView."
