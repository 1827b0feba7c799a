# shellcheck shell=bash
# shellcheck disable=SC2154 # common.sh sets $root.
# The native half: an engine for each SIMD width, and the command and the C library that choose among them.

engines=$root/artifacts/engines

# The native compiler fixes the instruction set, so each width needs a compilation of its own.
instruction_set() {
  case "$(uname -sm) $1" in
    "Linux x86_64 512") echo x86-64-v4 ;;
    "Linux x86_64 256") echo x86-64-v3 ;;
    "Linux x86_64 128") echo x86-64-v2 ;;
    "Linux aarch64 128") echo armv8-a ;;
  esac
}

# The widest that this processor runs.
native_width() {
  local flags
  flags="$(grep -m 1 '^flags' /proc/cpuinfo 2>/dev/null) " || true
  has_flags() { for flag; do [[ "$flags" == *" $flag "* ]] || return 1; done; }
  if ! has_flags avx2 fma bmi1 bmi2 movbe f16c abm; then
    echo 128
  elif has_flags avx512f avx512bw avx512cd avx512dq avx512vl; then
    echo 512
  else
    echo 256
  fi
}

# Fills $engines with what ROMPETSC_ENGINES asks for. If that cannot be done here, it says why and leaves no such folder.
build_engines() {
  local asked=${ROMPETSC_ENGINES-native} widths=() bits stamp compiler
  for bits in $asked; do
    [[ "$bits" =~ ^(128|256|512|native|none)$ ]] ||
      fail "ROMPETSC_ENGINES takes some of native, 512, 256 and 128, or none; not '$bits'."
    if [[ "$bits" == native ]]; then bits=$(native_width); fi
    if [[ -n "$(instruction_set "$bits")" && " ${widths[*]} " != *" $bits "* ]]; then widths+=("$bits"); fi
  done
  stamp="$(sources_stamp) ${widths[*]}"
  if is_current "$engines/built-from" "$stamp"; then return; fi
  rm -rf "$engines"

  # Analyzers are for scripts/test.sh. A separate tree keeps this build from counting as theirs.
  local work=$root/artifacts/engine-build
  local options=("$root/src/Managed/Engine" --artifacts-path "$work" -p:NativeEngine=true -p:UseCurrentRuntimeIdentifier=true
    -p:RunAnalyzers=false)
  if ((${#widths[@]} == 0)); then
    without_engines "No engine is asked for that suits $(uname -sm)."
  elif ! has "${CC:-cc}" || ! has objcopy || ! { has clang || has gcc; }; then
    without_engines "The native compiler needs gcc or clang, and objcopy."
  elif ! dotnet restore "${options[@]}" >/dev/null 2>&1; then
    without_engines "The native compiler (Microsoft.DotNet.ILCompiler) could not be restored."
  else
    rm -rf "$work/new"
    mkdir -p "$work/new"
    compile_c_interface "$work/new"
    for bits in "${widths[@]}"; do
      say "Compiling the engine for $bits-bit SIMD"
      quietly dotnet publish "${options[@]}" --no-restore -p:IlcInstructionSet="$(instruction_set "$bits")" \
        --output "$work/published" || fail "The engine did not compile. With ROMPETSC_ENGINES=none the build does without it."
      cp "$work/published/RomPetsc.Engine.so" "$work/new/engine-$bits.so"
    done
    # The engines hold .NET's runtime, whose own notices come with its compiler.
    compiler=$(dotnet msbuild "${options[0]}" "${options[@]:3}" -p:ArtifactsPath="$work" \
      -getProperty:PkgMicrosoft_DotNet_ILCompiler)
    cat "$root/NOTICES" "$compiler/THIRD-PARTY-NOTICES.TXT" >"$work/new/NOTICES"
    printf '%s' "$stamp" >"$work/new/built-from"
    mv "$work/new" "$engines"
  fi
}

without_engines() {
  say "$1 Going on without: predictions will start more slowly, and there is no C library or Python package."
}

compile_c_interface() {
  local sources=$root/src/CInterface
  local compile=("${CC:-cc}" -std=c11 -D_GNU_SOURCE -O2 -Wall -Wextra "$sources/engine.c")
  quietly "${compile[@]}" "$sources/launcher.c" -ldl -o "$1/launcher" || fail "The launcher did not compile."
  # An engine cannot be unloaded, so neither can the library that knows of it.
  quietly "${compile[@]}" "$sources/library.c" -shared -fPIC -pthread -ldl -Wl,-soname,librompetsc.so -Wl,-z,nodelete \
    -o "$1/librompetsc.so" || fail "The C library did not compile."
}

# install_engines FOLDER: adds the native half to the published program in dist, and makes it the command.
install_engines() {
  cp "$engines"/{launcher,NOTICES} "$engines"/*.so "$1"
  ln -sfn ../lib/rompetsc/launcher "$root/dist/bin/rompetsc"
  ln -sfn rompetsc/librompetsc.so "$root/dist/lib/librompetsc.so"
  install -D -m 644 "$root/src/CInterface/rompetsc.h" "$root/dist/include/rompetsc.h"
}

# build_wheel FOLDER: packs the Python package with the engines that have been built.
build_wheel() {
  say "Packing the Python wheel"
  (cd "$root/src/Python" && quietly /usr/bin/python3 -B -m hatchling build --target wheel --directory "$1") ||
    fail "The wheel did not build."
  chmod a+r "$1"/*.whl
}

# Lets /usr/bin/python3 import the package, exactly as the wheel holds it.
unpack_wheel() {
  local folder=$root/artifacts/python
  rm -rf "$folder"
  build_wheel "$folder"
  /usr/bin/python3 -m zipfile --extract "$folder"/*.whl "$folder"
  export PYTHONPATH=$folder${PYTHONPATH:+:$PYTHONPATH}
}
