/* Start-up, error messages and logging. */
#include "rompetsc_native.h"
#include <stdio.h>
#include <string.h>

static char         message[2048];
static int          messageIsNew;
static PetscClassId eventClass;

static const char *Meaning(PetscErrorCode code)
{
  const char *text = NULL;
  return PetscErrorMessage(code, &text, NULL) || !text ? "Unknown error" : text;
}

/* Replaces the handler that prints a traceback. PETSc calls it again for each frame that the error passes. */
static PetscErrorCode KeepMessage(MPI_Comm comm, int line, const char *function, const char *file, PetscErrorCode code,
                                  PetscErrorType type, const char *text, void *context)
{
  (void)comm, (void)line, (void)file, (void)context;
  if (type == PETSC_ERROR_REPEAT) return code;
  if (!text || !text[strspn(text, " \n")]) text = Meaning(code);
  snprintf(message, sizeof message, "%s (in %s)", text, function ? function : "an unknown function");
  messageIsNew = 1;
  return code;
}

const char *RomTakeError(PetscErrorCode code)
{
  const char *text = messageIsNew ? message : Meaning(code);
  messageIsNew     = 0;
  return text;
}

/* PETSc keeps argv, which must therefore never be freed. */
PetscErrorCode RomStart(int argc, char **argv)
{
  /* Managed code calls from one thread at a time, but not always from the same one. */
  PETSC_MPI_THREAD_REQUIRED = MPI_THREAD_SERIALIZED;
  PetscErrorCode code       = PetscPushErrorHandler(KeepMessage, NULL);
  /* .NET turns SIGSEGV into NullReferenceException; PETSc's handler would end the process instead. */
  if (!code) code = PetscOptionsSetValue(NULL, "-no_signal_handler", NULL);
  if (!code) code = SlepcInitialize(&argc, &argv, NULL, NULL);
  if (!code) code = PetscClassIdRegister("RomPetsc", &eventClass);
  return code;
}

PetscErrorCode RomFree(void *memory)
{
  return PetscFree(memory);
}

PetscErrorCode RomStageRegister(const char *name, int *stage)
{
  return PetscLogStageRegister(name, stage);
}

PetscErrorCode RomStagePush(int stage)
{
  return PetscLogStagePush(stage);
}

PetscErrorCode RomStagePop(void)
{
  return PetscLogStagePop();
}

PetscErrorCode RomEventRegister(const char *name, int *event)
{
  return PetscLogEventRegister(name, eventClass, event);
}

PetscErrorCode RomEventBegin(int event)
{
  return PetscLogEventBegin(event, 0, 0, 0, 0);
}

PetscErrorCode RomEventEnd(int event)
{
  return PetscLogEventEnd(event, 0, 0, 0, 0);
}
