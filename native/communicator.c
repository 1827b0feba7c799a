/* MPI's handles and constants differ between implementations, so every MPI call is made here. */
#include "rompetsc_native.h"
#include <math.h>

/* A private copy of the world: its barrier cannot be matched with a collective that other ranks are still in. */
static MPI_Comm    meetingPlace;
static MPI_Request arrival;
static MPI_Op      maximum;

/* MPI_MAX may drop a NaN, or give different ranks different answers. */
static void MaxKeepingNaN(void *incoming, void *result, int *count, MPI_Datatype *type)
{
  const double *theirs = incoming;
  double       *ours   = result;

  (void)type;
  for (int i = 0; i < *count; i++)
    if (theirs[i] > ours[i] || isnan(theirs[i])) ours[i] = theirs[i];
}

PetscErrorCode RomCommOpen(MPI_Comm *world, MPI_Comm *self)
{
  PetscFunctionBegin;
  *world  = PETSC_COMM_WORLD;
  *self   = PETSC_COMM_SELF;
  arrival = MPI_REQUEST_NULL;
  PetscCallMPI(MPI_Comm_dup(PETSC_COMM_WORLD, &meetingPlace));
  PetscCallMPI(MPI_Op_create(MaxKeepingNaN, 1, &maximum));
  PetscFunctionReturn(0);
}

PetscErrorCode RomCommClose(void)
{
  PetscFunctionBegin;
  PetscCallMPI(MPI_Op_free(&maximum));
  PetscCallMPI(MPI_Comm_free(&meetingPlace));
  PetscFunctionReturn(0);
}

PetscErrorCode RomCommPlace(MPI_Comm comm, int *rank, int *size)
{
  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, rank));
  PetscCallMPI(MPI_Comm_size(comm, size));
  PetscFunctionReturn(0);
}

PetscErrorCode RomCommReduce(MPI_Comm comm, RomReduction reduction, void *values, int count)
{
  MPI_Datatype type      = reduction == ROM_SUM_INT64 ? MPI_INT64_T : MPI_DOUBLE;
  MPI_Op       operation = reduction == ROM_MAX_DOUBLE ? maximum : MPI_SUM;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, comm));
  PetscFunctionReturn(0);
}

PetscErrorCode RomCommShareCounts(MPI_Comm comm, int mine, int *counts)
{
  PetscFunctionBegin;
  PetscCallMPI(MPI_Allgather(&mine, 1, MPI_INT, counts, 1, MPI_INT, comm));
  PetscFunctionReturn(0);
}

/* Counting items rather than bytes lets a message pass 2 GB. */
static PetscErrorCode CreateItemType(int bytes, MPI_Datatype *item)
{
  PetscFunctionBegin;
  PetscCallMPI(MPI_Type_contiguous(bytes, MPI_BYTE, item));
  PetscCallMPI(MPI_Type_commit(item));
  PetscFunctionReturn(0);
}

PetscErrorCode RomCommGather(MPI_Comm comm, int toAll, int itemBytes, const void *mine, int count, void *all, const int *counts,
                             const int *offsets)
{
  MPI_Datatype item;

  PetscFunctionBegin;
  PetscCall(CreateItemType(itemBytes, &item));
  if (toAll) PetscCallMPI(MPI_Allgatherv(mine, count, item, all, counts, offsets, item, comm));
  else PetscCallMPI(MPI_Gatherv(mine, count, item, all, counts, offsets, item, 0, comm));
  PetscCallMPI(MPI_Type_free(&item));
  PetscFunctionReturn(0);
}

PetscErrorCode RomCommSwapCounts(MPI_Comm comm, const int *sent, int *received)
{
  PetscFunctionBegin;
  PetscCallMPI(MPI_Alltoall(sent, 1, MPI_INT, received, 1, MPI_INT, comm));
  PetscFunctionReturn(0);
}

PetscErrorCode RomCommAllToAll(MPI_Comm comm, int itemBytes, const void *sent, const int *sentCounts, const int *sentOffsets,
                               void *received, const int *counts, const int *offsets)
{
  MPI_Datatype item;

  PetscFunctionBegin;
  PetscCall(CreateItemType(itemBytes, &item));
  PetscCallMPI(MPI_Alltoallv(sent, sentCounts, sentOffsets, item, received, counts, offsets, item, comm));
  PetscCallMPI(MPI_Type_free(&item));
  PetscFunctionReturn(0);
}

PetscErrorCode RomCommBroadcast(MPI_Comm comm, int itemBytes, void *items, int count, int root)
{
  MPI_Datatype item;

  PetscFunctionBegin;
  PetscCall(CreateItemType(itemBytes, &item));
  PetscCallMPI(MPI_Bcast(items, count, item, root, comm));
  PetscCallMPI(MPI_Type_free(&item));
  PetscFunctionReturn(0);
}

PetscErrorCode RomCommBarrier(MPI_Comm comm)
{
  PetscFunctionBegin;
  PetscCallMPI(MPI_Barrier(comm));
  PetscFunctionReturn(0);
}

PetscErrorCode RomCommAbort(MPI_Comm comm, int exitCode)
{
  PetscFunctionBegin;
  PetscCallMPI(MPI_Abort(comm, exitCode));
  PetscFunctionReturn(0);
}

/* Enters the barrier, unless this rank is in it already, and tests it. */
PetscErrorCode RomWorldPollArrival(int *allArrived)
{
  PetscFunctionBegin;
  if (arrival == MPI_REQUEST_NULL) PetscCallMPI(MPI_Ibarrier(meetingPlace, &arrival));
  PetscCallMPI(MPI_Test(&arrival, allArrived, MPI_STATUS_IGNORE));
  PetscFunctionReturn(0);
}
