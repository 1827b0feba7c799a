/* The C interface to RomPetsc's reduced models. Link with -lrompetsc; it needs neither .NET nor PETSc.
 *
 * Any number of threads may call it at once, with the same model too. Text is UTF-8, units are SI, indices start at 0,
 * and the last index of an array varies fastest. Later versions only add functions, codes, and members at a struct's end.
 */
#ifndef ROMPETSC_H
#define ROMPETSC_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ROMPETSC_INTERFACE_VERSION 1

/* What a call returns. For all but the first, rompetsc_last_error gives the cause. */
enum {
    ROMPETSC_SUCCESS = 0,
    ROMPETSC_FAILURE = 1,   /* no fault of the caller, such as a lack of memory */
    ROMPETSC_BAD_INPUT = 2, /* an argument or a file cannot be used */
    ROMPETSC_STOPPED = 3    /* the batch's stop flag was set; some samples have no results */
};

/* What became of a sample. From ROMPETSC_SAMPLE_OUT_OF_RANGE on, all its results are NaN. */
enum {
    ROMPETSC_SAMPLE_OK = 0,
    ROMPETSC_SAMPLE_EXTRAPOLATED = 1, /* outside the trained ranges, where nothing has checked the estimates */
    ROMPETSC_SAMPLE_OUT_OF_RANGE = 2, /* the same, but extrapolate was 0 */
    ROMPETSC_SAMPLE_IMPOSSIBLE = 3,   /* a value is not finite, or makes no physical sense */
    ROMPETSC_SAMPLE_NOT_CONVERGED = 4
};

typedef struct rompetsc_model rompetsc_model;

typedef struct rompetsc_description {
    int32_t parameter_count, column_count, quantity_count, time_count;
    const char *const *parameter_names;
    const double *parameter_values;                 /* those of the case file */
    const double *parameter_lows, *parameter_highs; /* the trained ranges */
    const int32_t *parameter_log_scales;            /* 1 if the range was covered evenly in the logarithm */
    const char *const *column_names;                /* as in probes.csv, such as "wall.T" */
    const char *const *quantity_names;
    const double *times; /* zero, and then the end of each step */
    double tolerance;
    int32_t reached_tolerance; /* 0 if the training fell short of it */
    int32_t simd_bits;         /* the width that predictions use on this processor */
} rompetsc_description;

/* Start from all zeros, and set what you need. The caller owns the arrays. A result that is NULL is left out. */
typedef struct rompetsc_batch {
    int64_t sample_count;
    const double *parameters; /* [sample][parameter], with every parameter of the model */
    const int32_t *columns;   /* the indices of the columns to keep, or NULL for all */
    int32_t column_count;     /* the length of columns */
    int32_t extrapolate;      /* 1 allows values outside the trained ranges */
    int32_t threads;          /* at most this many; 0 means one for each core */
    const volatile int32_t *stop; /* if not NULL: no more samples start once another thread or a signal handler sets it to 1 */

    double *probes;           /* [sample][kept column][time] */
    double *quantities;       /* [sample][quantity]: the extreme over the run */
    double *quantity_times;   /* [sample][quantity]: when it was first reached */
    double *quantity_errors;  /* [sample][quantity]: its estimated error, in its own unit; NaN if the model has none */
    double *estimated_errors; /* [sample], to compare with the tolerance */
    int32_t *statuses;        /* [sample]: a ROMPETSC_SAMPLE_ code */
    int64_t *message_count;   /* one number: how many samples have a rompetsc_last_message */
} rompetsc_batch;

/* The library's ROMPETSC_INTERFACE_VERSION. It serves every program that was compiled for this version or an earlier one. */
int rompetsc_interface_version(void);

/* Reads a model file, and closes it again. On failure *model is NULL. After a fork, the child must load its own models. */
int rompetsc_load(const char *path, rompetsc_model **model);

/* No other thread may be using the model. NULL is allowed. */
void rompetsc_free(rompetsc_model *model);

/* The description and its arrays last until the model is freed. NULL if the model is NULL. */
const rompetsc_description *rompetsc_describe(const rompetsc_model *model);

/* batch_size is sizeof *batch, which tells the version of the struct. A sample that fails does not fail the call. */
int rompetsc_predict(const rompetsc_model *model, const rompetsc_batch *batch, size_t batch_size);

/* Why a sample of this thread's last batch failed, or the warnings about it, or "". It lasts until the thread's next call. */
const char *rompetsc_last_message(int64_t sample);

/* The cause of this thread's last call that did not succeed, or "". It lasts until the next such call. */
const char *rompetsc_last_error(void);

#ifdef __cplusplus
}
#endif

#endif
