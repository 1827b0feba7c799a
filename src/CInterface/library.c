/* librompetsc.so: checks the arguments of rompetsc.h, and hands the calls to an engine, which it loads at first need. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "engine.h"

struct rompetsc_model {
    void *handle;
    const rompetsc_description *description;
    unsigned forks; /* the count when it was loaded */
};

static const char no_memory[] = "Memory ran out.";

static char folder[PATH_MAX];
static pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;
static struct engine engine;
static _Atomic bool is_started;
static unsigned forks; /* between this process and the one that first started an engine */
static _Thread_local char last_error[4096];

__attribute__((format(printf, 2, 3))) static int fail(int code, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(last_error, sizeof last_error, format, values);
    va_end(values);
    return code;
}

static int keep_error(int code)
{
    if (code == ROMPETSC_SUCCESS)
        return code;
    const char *cause = engine.last_error();
    return fail(code, "%s", cause ? cause : no_memory);
}

static void before_fork(void) { pthread_mutex_lock(&starting); }

static void after_fork_in_parent(void) { pthread_mutex_unlock(&starting); }

/* The engine's garbage collector would wait for threads that the child does not have. So the child starts another engine. */
static void after_fork_in_child(void)
{
    forks += is_started;
    is_started = false;
    pthread_mutex_unlock(&starting);
}

/* The folder is found at once, since the library's path may be relative to a working folder that changes. */
__attribute__((constructor)) static void set_up(void)
{
    Dl_info self;
    if (!dladdr(folder, &self) || !folder_of(self.dli_fname, folder))
        folder[0] = '\0';
    pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
}

/* The loader opens each file only once, so a second engine needs a copy. Replaces the path, and returns a descriptor or -1. */
static int copy_to_memory(char path[PATH_MAX])
{
    int source = open(path, O_RDONLY | O_CLOEXEC);
    if (source < 0)
        return -1;
    int copy = memfd_create("rompetsc-engine", MFD_CLOEXEC);
    ssize_t sent = -1;
    while (copy >= 0 && ((sent = sendfile(copy, source, NULL, 1 << 30)) > 0 || (sent < 0 && errno == EINTR)))
        continue;
    close(source);
    if (copy >= 0 && sent < 0) {
        close(copy);
        return -1;
    }
    /* The loader also remembers names, so this one holds the process's number rather than "self". */
    snprintf(path, PATH_MAX, "/proc/%d/fd/%d", (int)getpid(), copy);
    return copy;
}

/*
 * Under a limit on the address space (ulimit -v), an engine reserves up to half of the limit for its heap. A forked child has its
 * parent's reservation too, so its own engine is told to take half of what is left. The first call starts the engine.
 */
static void start_within_address_limit(void)
{
    static const char setting[] = "DOTNET_GCRegionRange";
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY || getenv(setting))
        return;
    unsigned long long pages = 0;
    FILE *usage = fopen("/proc/self/statm", "re");
    if (!usage)
        return;
    bool is_known = fscanf(usage, "%llu", &pages) == 1;
    fclose(usage);
    unsigned long long used = pages * (unsigned long long)sysconf(_SC_PAGESIZE);
    if (!is_known || used >= limit.rlim_cur)
        return;
    char bytes[32];
    snprintf(bytes, sizeof bytes, "%llx", (limit.rlim_cur - used) / 2);
    setenv(setting, bytes, 1);
    engine.last_error();
    unsetenv(setting);
}

static int start_engine(void)
{
    char path[PATH_MAX];
    if (!find_engine(folder, path)) {
        return fail(ROMPETSC_FAILURE, "No engine-*.so in '%s' suits this processor and ROMPETSC_SIMD_BITS. "
                    "Keep librompetsc.so together with its engines. For a processor other than the one that built them, "
                    "build with ROMPETSC_ENGINES='512 256 128'.", folder);
    }
    int copy = -1;
    if (forks > 0 && (copy = copy_to_memory(path)) < 0)
        return fail(ROMPETSC_FAILURE, "The engine could not be copied for this forked process: %s.", strerror(errno));
    is_started = open_engine(path, &engine);
    if (copy >= 0)
        close(copy);
    if (is_started && forks > 0)
        start_within_address_limit();
    return is_started ? ROMPETSC_SUCCESS : fail(ROMPETSC_FAILURE, "The engine could not be loaded: %s.", dlerror());
}

int rompetsc_interface_version(void) { return ROMPETSC_INTERFACE_VERSION; }

int rompetsc_load(const char *path, rompetsc_model **model)
{
    if (!model)
        return fail(ROMPETSC_BAD_INPUT, "model is NULL. Give the address of a pointer.");
    *model = NULL;
    if (!path || !*path)
        return fail(ROMPETSC_BAD_INPUT, "path is NULL or empty.");

    pthread_mutex_lock(&starting);
    int code = is_started ? ROMPETSC_SUCCESS : start_engine();
    pthread_mutex_unlock(&starting);
    if (code != ROMPETSC_SUCCESS)
        return code;

    rompetsc_model *loaded = malloc(sizeof *loaded);
    if (!loaded)
        return fail(ROMPETSC_FAILURE, no_memory);
    loaded->forks = forks;
    code = keep_error(engine.load(path, &loaded->handle, &loaded->description));
    if (code == ROMPETSC_SUCCESS)
        *model = loaded;
    else
        free(loaded);
    return code;
}

void rompetsc_free(rompetsc_model *model)
{
    if (model && model->forks == forks)
        engine.free(model->handle);
    free(model);
}

const rompetsc_description *rompetsc_describe(const rompetsc_model *model) { return model ? model->description : NULL; }

int rompetsc_predict(const rompetsc_model *model, const rompetsc_batch *batch, size_t batch_size)
{
    if (!model || !batch)
        return fail(ROMPETSC_BAD_INPUT, "%s is NULL.", model ? "batch" : "model");
    if (batch_size != sizeof *batch) {
        return fail(ROMPETSC_BAD_INPUT, "batch_size is %zu, but a rompetsc_batch of interface version %d has %zu bytes.",
                    batch_size, ROMPETSC_INTERFACE_VERSION, sizeof *batch);
    }
    if (model->forks != forks)
        return fail(ROMPETSC_BAD_INPUT, "The model was loaded before this process was forked. Load it again.");
    return keep_error(engine.predict(model->handle, batch));
}

const char *rompetsc_last_message(int64_t sample)
{
    const char *message = is_started ? engine.last_message(sample) : "";
    return message ? message : no_memory;
}

const char *rompetsc_last_error(void) { return last_error; }
