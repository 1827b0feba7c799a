# All that solving and training need besides the .NET SDK, for a user who is not root. See docs/guide/installation.md.
name: rompetsc
channels:
  - conda-forge
dependencies:
  - petsc=*=real*
  - slepc=*=real*
  - mpich
  - c-compiler
  - cmake
  - make
  - pkg-config
