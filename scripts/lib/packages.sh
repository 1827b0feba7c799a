# shellcheck shell=bash
# System packages go by their Debian names, but are looked for by what they provide, so that a site's modules count too.

# shellcheck disable=SC2034 # Read by the scripts that source this file.
{
  build_packages=(gcc binutils libc6-dev make cmake pkg-config libpetsc-real-dev libslepc-real-dev openmpi-bin)
  test_packages=(gmsh shellcheck python3-numpy python3-scipy python3-h5py python3-meshio python3-vtk9
    python3-hatchling python3-pytest python3-flake8 python3-mypy)
}

is_present() {
  case "$1" in
    gcc) has "${CC:-cc}" ;;
    binutils) has objcopy ;;
    libc6-dev) "${CC:-cc}" -E - <<<'#include <stdio.h>' ;;
    make | cmake | pkg-config | gmsh | shellcheck) has "$1" ;;
    libpetsc-real-dev) [[ -n "${PETSC_DIR-}" ]] || pkg-config --exists PETSc || pkg-config --exists petsc ;;
    libslepc-real-dev) [[ -n "${SLEPC_DIR-}${PETSC_DIR-}" ]] || pkg-config --exists SLEPc || pkg-config --exists slepc ;;
    # A site's PETSc comes with its own MPI.
    openmpi-bin) [[ -n "${PETSC_DIR-}" ]] || has mpiexec || has srun ;;
    python3-venv) /usr/bin/python3 -c 'import ensurepip' ;;
    python3-vtk9) is_present python3-vtkmodules ;;
    python3-*) /usr/bin/python3 -c 'import importlib.util as u, sys; sys.exit(not u.find_spec(sys.argv[1]))' "${1#python3-}" ;;
    *) [[ "$(dpkg-query --show --showformat='${db:Status-Status}' "$1")" == installed ]] ;;
  esac >/dev/null 2>&1
}

# Installs those of the named packages that are missing, or says what to install.
ensure_packages() {
  local package missing=() as_root=()
  for package in "$@"; do
    is_present "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  has apt-get || fail "Please install the equivalents of these Debian packages: ${missing[*]}. See docs/guide/installation.md."
  # Debian's PETSc would otherwise get the slow reference BLAS.
  if [[ " ${missing[*]} " == *" libpetsc"* ]]; then missing+=(libopenblas0-pthread); fi
  if ((EUID != 0)); then
    has sudo || fail "Packages are missing and there is no sudo. As root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi

  say "Installing missing packages${as_root[*]:+ with sudo}: ${missing[*]}"
  # One unreachable source makes the update fail, but need not stop the installation.
  "${as_root[@]}" apt-get update -qq || true
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}" ||
    fail "The packages could not be installed. As root, run: apt-get install ${missing[*]}"
}

require_dotnet() {
  if ! has dotnet || ! dotnet --list-sdks | grep '^10\.' >/dev/null; then
    fail "The .NET 10 SDK is needed, with dotnet on the PATH. On Ubuntu: apt-get install dotnet-sdk-10.0"
  fi
}
