/* What managed code cannot call directly: macros, MPI, and whatever differs between versions of PETSc.
 * Functions that return PetscErrorCode leave their message for RomTakeError. */
#ifndef ROMPETSC_NATIVE_H
#define ROMPETSC_NATIVE_H

#include <petscsnes.h>
#include <slepceps.h>

/* Raise it whenever a declaration in this file changes its meaning or its signature. */
typedef enum { ROM_ABI = 1 } RomAbi;

/* compatibility.c: safe to call before PETSc starts, and whichever PETSc has been loaded. */

typedef enum { ROM_COMPILED, ROM_LOADED } RomSide;
typedef enum {
  ROM_PETSC_MAJOR,
  ROM_PETSC_MINOR,
  ROM_PETSC_PATCH,
  ROM_SLEPC_MAJOR,
  ROM_SLEPC_MINOR,
  ROM_SLEPC_PATCH,
  ROM_INDEX_BITS,
  ROM_REAL_BITS,
  ROM_IS_COMPLEX
} RomTrait;

int RomGetAbi(void);
int RomGetTrait(RomSide side, RomTrait trait);

/* runtime.c */

PetscErrorCode RomStart(int argc, char **argv);
const char    *RomTakeError(PetscErrorCode code);
PetscErrorCode RomFree(void *memory);
PetscErrorCode RomStageRegister(const char *name, int *stage);
PetscErrorCode RomStagePush(int stage);
PetscErrorCode RomStagePop(void);
PetscErrorCode RomEventRegister(const char *name, int *event);
PetscErrorCode RomEventBegin(int event);
PetscErrorCode RomEventEnd(int event);

/* communicator.c: counts and offsets are in items of itemBytes bytes. */

typedef enum { ROM_SUM_DOUBLE, ROM_MAX_DOUBLE, ROM_SUM_INT64 } RomReduction;

PetscErrorCode RomCommOpen(MPI_Comm *world, MPI_Comm *self);
PetscErrorCode RomCommClose(void);
PetscErrorCode RomCommPlace(MPI_Comm comm, int *rank, int *size);
PetscErrorCode RomCommReduce(MPI_Comm comm, RomReduction reduction, void *values, int count);
PetscErrorCode RomCommShareCounts(MPI_Comm comm, int mine, int *counts);
PetscErrorCode RomCommGather(MPI_Comm comm, int toAll, int itemBytes, const void *mine, int count, void *all, const int *counts,
                             const int *offsets);
PetscErrorCode RomCommSwapCounts(MPI_Comm comm, const int *sent, int *received);
PetscErrorCode RomCommAllToAll(MPI_Comm comm, int itemBytes, const void *sent, const int *sentCounts, const int *sentOffsets,
                               void *received, const int *counts, const int *offsets);
PetscErrorCode RomCommBroadcast(MPI_Comm comm, int itemBytes, void *items, int count, int root);
PetscErrorCode RomCommBarrier(MPI_Comm comm);
PetscErrorCode RomCommAbort(MPI_Comm comm, int exitCode);
PetscErrorCode RomWorldPollArrival(int *allArrived);

/* partitioning.c */

PetscErrorCode RomPartitionGraph(MPI_Comm comm, const char *package, PetscInt mine, PetscInt total, const PetscInt *starts,
                                 const PetscInt *neighbours, int *ranks);

/* products.c */

PetscErrorCode RomMatMultiplyByBlocks(Mat matrix);

/* solvers.c */

PetscErrorCode RomMatMarkPositiveDefinite(Mat matrix);
PetscErrorCode RomKSPSetTolerances(KSP ksp, PetscReal relative, PetscInt maxIterations);
PetscErrorCode RomKSPSkipNorms(KSP ksp);
PetscErrorCode RomSNESSetMaxIterations(SNES snes, PetscInt maxIterations);
PetscErrorCode RomSNESIgnoreStepSize(SNES snes);
PetscErrorCode RomEPSWantLargest(EPS eps, PetscInt count);

#endif
