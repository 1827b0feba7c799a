/* Describes the PETSc that this file was compiled for, and the one that the loader found. */
#include "rompetsc_native.h"

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
  #error "RomPetsc needs PETSc with real, double-precision scalars."
#endif

/* Managed code keeps each of these in one zeroed 64-bit slot, of which PETSc may use only the first bytes. */
_Static_assert(sizeof(void *) == 8 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a 64-bit little-endian machine is needed");
_Static_assert(sizeof(MPI_Comm) <= 8 && sizeof(PetscInt) <= 8 && sizeof(PetscBool) <= 4, "a PETSc type is too wide");
_Static_assert(PETSC_DETERMINE == -1 && PETSC_DEFAULT == -2, "PETSc's placeholders have changed");

int RomGetAbi(void)
{
  return ROM_ABI;
}

static int CompiledTrait(RomTrait trait)
{
  const int traits[] = {PETSC_VERSION_MAJOR,  PETSC_VERSION_MINOR,   PETSC_VERSION_SUBMINOR,
                        SLEPC_VERSION_MAJOR,  SLEPC_VERSION_MINOR,   SLEPC_VERSION_SUBMINOR,
                        8 * sizeof(PetscInt), 8 * sizeof(PetscReal), 0};
  return traits[trait];
}

static int LoadedVersion(PetscErrorCode (*get)(PetscInt *, PetscInt *, PetscInt *, PetscInt *), int part)
{
  /* The library's PetscInt may be wider than ours. */
  union {
    int64_t  wide;
    PetscInt value;
  } parts[4] = {{0}, {0}, {0}, {0}};
  return get(&parts[0].value, &parts[1].value, &parts[2].value, &parts[3].value) ? -1 : (int)parts[part].wide;
}

/* PETSC_REAL and PETSC_SCALAR are macros, so the library is asked by name what it means by them. */
static PetscDataType LoadedType(const char *name)
{
  PetscDataType type = PETSC_DATATYPE_UNKNOWN;
  union {
    int       wide;
    PetscBool value;
  } found = {0};
  return PetscDataTypeFromString(name, &type, &found.value) ? PETSC_DATATYPE_UNKNOWN : type;
}

static int LoadedBits(PetscDataType type)
{
  size_t bytes = 0;
  return PetscDataTypeGetSize(type, &bytes) ? -1 : 8 * (int)bytes;
}

int RomGetTrait(RomSide side, RomTrait trait)
{
  if (side == ROM_COMPILED) return CompiledTrait(trait);
  if (trait <= ROM_PETSC_PATCH) return LoadedVersion(PetscGetVersionNumber, trait - ROM_PETSC_MAJOR);
  if (trait <= ROM_SLEPC_PATCH) return LoadedVersion(SlepcGetVersionNumber, trait - ROM_SLEPC_MAJOR);
  if (trait == ROM_INDEX_BITS) return LoadedBits(PETSC_INT);
  if (trait == ROM_REAL_BITS) return LoadedBits(LoadedType("REAL"));
  return LoadedType("SCALAR") == PETSC_COMPLEX;
}
