/* Products with a matrix in compressed rows that consists of full blocks, one for each pair of nodes. The rows of a node are
 * several short streams, which the processor does not fetch ahead by itself, so PETSc's own product waits for memory. */
#include "rompetsc_native.h"

#include <stdint.h>

#if defined(__GNUC__)
  #define FETCH(address) __builtin_prefetch((const void *)(address))
  #define INLINE         inline __attribute__((always_inline))
#else
  #define FETCH(address) (void)(address)
  #define INLINE         inline
#endif

#if PETSC_VERSION_GE(3, 24, 0)
  #define OPERATION(function) (PetscErrorCodeFn *)(void (*)(void))(function)
#else
  #define OPERATION(function) (void (*)(void))(function)
#endif

/* Values are fetched this many bytes before they are needed, which is more than the rows of most nodes take. */
enum { AHEAD = 8192, LINE = 64 };

typedef struct {
  PetscInt           rows;
  const PetscInt    *starts, *columns;
  const PetscScalar *values, *x;
  PetscScalar       *y;
} Product;

static INLINE PetscScalar Dot(const PetscScalar *row, const PetscScalar *x, int width)
{
  return width == 2 ? row[0] * x[0] + row[1] * x[1] : row[0] * x[0] + row[1] * x[1] + row[2] * x[2];
}

/* y += A x. The height and the width are 2 or 3, and are constants wherever this is inlined. */
static INLINE void AddBlocks(Product p, int height, int width)
{
  for (PetscInt row = 0; row < p.rows; row += height) {
    const PetscInt     length = p.starts[row + 1] - p.starts[row], *columns = p.columns + p.starts[row];
    const PetscScalar *values = p.values + p.starts[row];
    uintptr_t          ahead = (uintptr_t)values + AHEAD, nextColumns = (uintptr_t)(columns + height * length);
    PetscScalar        first = 0, second = 0, third = 0;

    for (PetscInt at = 0; at < length; at += width, ahead += height * width * sizeof(PetscScalar)) {
      const PetscScalar *x = p.x + columns[at];

      FETCH(ahead);
      if (height * width * sizeof(PetscScalar) > LINE) FETCH(ahead + LINE);
      FETCH(nextColumns + at * sizeof(PetscInt));
      first += Dot(values + at, x, width);
      second += Dot(values + length + at, x, width);
      if (height == 3) third += Dot(values + 2 * length + at, x, width);
    }
    p.y[row] += first;
    p.y[row + 1] += second;
    if (height == 3) p.y[row + 2] += third;
  }
}

static PetscErrorCode MultiplyAdd(Mat matrix, Vec x, Vec addend, Vec y)
{
  Product   p;
  PetscInt  height, width;
  PetscBool done;

  PetscFunctionBegin;
  if (!addend) PetscCall(VecSet(y, 0));
  else if (addend != y) PetscCall(VecCopy(addend, y));
  PetscCall(MatGetBlockSizes(matrix, &height, &width));
  PetscCall(MatGetRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &p.rows, &p.starts, &p.columns, &done));
  PetscCall(MatSeqAIJGetArrayRead(matrix, &p.values));
  PetscCall(VecGetArrayRead(x, &p.x));
  PetscCall(VecGetArray(y, &p.y));
  if (height == 3 && width == 3) AddBlocks(p, 3, 3);
  else if (height == 3) AddBlocks(p, 3, 2);
  else if (width == 3) AddBlocks(p, 2, 3);
  else AddBlocks(p, 2, 2);
  PetscCall(PetscLogFlops(2.0 * p.starts[p.rows]));
  PetscCall(VecRestoreArray(y, &p.y));
  PetscCall(VecRestoreArrayRead(x, &p.x));
  PetscCall(MatSeqAIJRestoreArrayRead(matrix, &p.values));
  PetscCall(MatRestoreRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &p.rows, &p.starts, &p.columns, &done));
  PetscFunctionReturn(0);
}

static PetscErrorCode Multiply(Mat matrix, Vec x, Vec y)
{
  return MultiplyAdd(matrix, x, NULL, y);
}

PetscErrorCode RomMatMultiplyByBlocks(Mat matrix)
{
  Mat      own;
  PetscInt height, width;

  PetscFunctionBegin;
  PetscCall(MatGetDiagonalBlock(matrix, &own));
  PetscCall(MatGetBlockSizes(own, &height, &width));
  if (height < 2 || height > 3 || width < 2 || width > 3) PetscFunctionReturn(0);
  PetscCall(MatSetOperation(own, MATOP_MULT, OPERATION(Multiply)));
  PetscCall(MatSetOperation(own, MATOP_MULT_ADD, OPERATION(MultiplyAdd)));
  PetscFunctionReturn(0);
}
