# Builds librompetsc_native.so, through which the managed code reaches PETSc, SLEPc and MPI.
cmake_minimum_required(VERSION 3.18)
project(rompetsc_native LANGUAGES C)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
option(ROMPETSC_STRICT "Treat compiler warnings as errors" OFF)

include(cmake/PetscStack.cmake)

add_library(rompetsc_native SHARED
  native/communicator.c
  native/compatibility.c
  native/partitioning.c
  native/products.c
  native/runtime.c
  native/solvers.c
  native/signatures.g.c)
target_compile_features(rompetsc_native PRIVATE c_std_11)
target_compile_options(rompetsc_native PRIVATE
  -Wall -Wextra -Werror=implicit-function-declaration $<$<BOOL:${ROMPETSC_STRICT}>:-Werror>)
target_link_libraries(rompetsc_native PRIVATE PkgConfig::SLEPC PkgConfig::PETSC MPI::MPI_C)

# CMake records the libraries' folders as the rpath. With "now", a missing symbol fails the load, where it can be
# reported, rather than the first call.
target_link_options(rompetsc_native PRIVATE LINKER:--no-undefined LINKER:-z,now)
