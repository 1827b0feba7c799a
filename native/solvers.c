/* Settings whose constants differ between versions of PETSc, or that pass one of PETSc's own functions. */
#include "rompetsc_native.h"

/* "Leave this setting as it is". */
#if defined(PETSC_CURRENT)
  #define KEEP PETSC_CURRENT
#else
  #define KEEP PETSC_DEFAULT
#endif

PetscErrorCode RomMatMarkPositiveDefinite(Mat matrix)
{
  PetscFunctionBegin;
  PetscCall(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
  /* Otherwise the next assembly forgets it. */
  PetscCall(MatSetOption(matrix, MAT_SPD_ETERNAL, PETSC_TRUE));
  PetscFunctionReturn(0);
}

PetscErrorCode RomKSPSetTolerances(KSP ksp, PetscReal relative, PetscInt maxIterations)
{
  return KSPSetTolerances(ksp, relative, KEEP, KEEP, maxIterations);
}

PetscErrorCode RomKSPSkipNorms(KSP ksp)
{
  PetscFunctionBegin;
  PetscCall(KSPSetNormType(ksp, KSP_NORM_NONE));
  PetscCall(KSPSetConvergenceTest(ksp, KSPConvergedSkip, NULL, NULL));
  PetscFunctionReturn(0);
}

PetscErrorCode RomSNESSetMaxIterations(SNES snes, PetscInt maxIterations)
{
  return SNESSetTolerances(snes, KEEP, KEEP, KEEP, maxIterations, KEEP);
}

PetscErrorCode RomSNESIgnoreStepSize(SNES snes)
{
  return SNESSetTolerances(snes, KEEP, KEEP, 0, KEEP, KEEP);
}

PetscErrorCode RomEPSWantLargest(EPS eps, PetscInt count)
{
  PetscFunctionBegin;
  PetscCall(EPSSetWhichEigenpairs(eps, EPS_LARGEST_REAL));
  PetscCall(EPSSetDimensions(eps, count, KEEP, KEEP));
  PetscFunctionReturn(0);
}
