/* Graph partitioning, whose arrays PETSc must allocate itself. */
#include "rompetsc_native.h"

PetscErrorCode RomPartitionGraph(MPI_Comm comm, const char *package, PetscInt mine, PetscInt total, const PetscInt *starts,
                                 const PetscInt *neighbours, int *ranks)
{
  PetscInt       *rows, *columns;
  const PetscInt *found;
  Mat             graph;
  MatPartitioning partitioning;
  IS              result;

  PetscFunctionBegin;
  /* The matrix frees both. */
  PetscCall(PetscMalloc1(mine + 1, &rows));
  PetscCall(PetscMalloc1(starts[mine] + 1, &columns));
  PetscCall(PetscArraycpy(rows, starts, mine + 1));
  PetscCall(PetscArraycpy(columns, neighbours, starts[mine]));
  PetscCall(MatCreateMPIAdj(comm, mine, total, rows, columns, NULL, &graph));
  PetscCall(MatPartitioningCreate(comm, &partitioning));
  PetscCall(MatPartitioningSetAdjacency(partitioning, graph));
  PetscCall(MatPartitioningSetType(partitioning, package));
  PetscCall(MatPartitioningSetFromOptions(partitioning));
  PetscCall(MatPartitioningApply(partitioning, &result));
  PetscCall(ISGetIndices(result, &found));
  for (PetscInt i = 0; i < mine; i++) ranks[i] = (int)found[i];
  PetscCall(ISRestoreIndices(result, &found));
  PetscCall(ISDestroy(&result));
  PetscCall(MatPartitioningDestroy(&partitioning));
  PetscCall(MatDestroy(&graph));
  PetscFunctionReturn(0);
}
