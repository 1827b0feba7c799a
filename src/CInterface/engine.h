/* An engine is src/Managed/Engine, compiled ahead of time for one SIMD width. This finds the best one and loads it. */
#ifndef ROMPETSC_ENGINE_H
#define ROMPETSC_ENGINE_H

#include <limits.h>
#include <stdbool.h>

#include "rompetsc.h"

#pragma GCC visibility push(hidden)

/* The entry points of Exports.cs. The two that give text return NULL if memory has run out. */
struct engine {
    int (*main)(int count, char **words);
    int (*load)(const char *path, void **handle, const rompetsc_description **description);
    void (*free)(void *handle);
    int (*predict)(void *handle, const rompetsc_batch *batch);
    const char *(*last_message)(int64_t sample);
    const char *(*last_error)(void);
};

/* Gives the folder of a file, with links resolved. */
bool folder_of(const char *file, char folder[PATH_MAX]);

/* The width that ROMPETSC_SIMD_BITS names, or 0. */
int chosen_bits(void);

/* Gives the path of the widest engine in the folder that the processor runs, up to the chosen width. Returns its width, or 0. */
int find_engine(const char *folder, char path[PATH_MAX]);

/* On failure, dlerror gives the cause. An engine cannot be unloaded. */
bool open_engine(const char *path, struct engine *engine);

#pragma GCC visibility pop

#endif
