# Finds PETSc, SLEPc and the MPI that PETSc was built with: PkgConfig::PETSC, PkgConfig::SLEPC and MPI::MPI_C.
# PETSC_DIR, PETSC_ARCH and SLEPC_DIR in the environment win over pkg-config's own search.
find_package(PkgConfig REQUIRED)

# Finds the pkg-config file of `name` under `root`, or wherever pkg-config looks if `root` is empty.
# A root without one is an error: falling back would silently mix two installations.
function(find_library_of_stack prefix name root)
  string(TOLOWER ${name} lower)
  set(modules ${name} ${lower})
  if(root)
    find_file(${prefix}_PC_FILE NAMES ${name}.pc ${lower}.pc ${name}64.pc ${lower}64.pc
      PATHS "${root}/$ENV{PETSC_ARCH}/lib/pkgconfig" "${root}/lib/pkgconfig" NO_DEFAULT_PATH)
    if(NOT ${prefix}_PC_FILE)
      message(FATAL_ERROR "No ${name} in ${root} (PETSC_ARCH is '$ENV{PETSC_ARCH}'): lib/pkgconfig/${name}.pc is missing. "
        "Set ${prefix}_DIR to where ${name} is installed.")
    endif()
    get_filename_component(folder "${${prefix}_PC_FILE}" DIRECTORY)
    get_filename_component(modules "${${prefix}_PC_FILE}" NAME_WE)
    set(ENV{PKG_CONFIG_PATH} "${folder}:$ENV{PKG_CONFIG_PATH}")
  endif()
  pkg_search_module(${prefix} IMPORTED_TARGET ${modules})
  if(NOT ${prefix}_FOUND)
    message(FATAL_ERROR "${name} was not found. Install it (Debian, Ubuntu: lib${lower}-real-dev) or set ${prefix}_DIR.")
  endif()
  if(${prefix}_VERSION VERSION_LESS 3.18)
    message(FATAL_ERROR "${name} ${${prefix}_VERSION} is too old: 3.18 or later is needed.")
  endif()
  if(${prefix}_LINK_LIBRARIES MATCHES "lib${lower}[^/;]*\\.a(;|$)")
    message(FATAL_ERROR "${name} is a static library here. Configure PETSc with --with-shared-libraries=1.")
  endif()
  message(STATUS "${name} ${${prefix}_VERSION}: ${${prefix}_LINK_LIBRARIES}")
endfunction()

# PETSc's --download-slepc installs SLEPc in PETSc's own tree.
set(slepc_root "$ENV{SLEPC_DIR}")
if(NOT slepc_root)
  set(slepc_root "$ENV{PETSC_DIR}")
endif()
find_library_of_stack(PETSC PETSc "$ENV{PETSC_DIR}")
find_library_of_stack(SLEPC SLEPc "${slepc_root}")

pkg_get_variable(petsc_compiler ${PETSC_MODULE_NAME} ccompiler)
if(petsc_compiler MATCHES "mpi[^/]*$")
  find_program(MPI_C_COMPILER NAMES "${petsc_compiler}")
endif()
find_package(MPI REQUIRED COMPONENTS C)
