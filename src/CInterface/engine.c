#include "engine.h"

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __x86_64__
#include <cpuid.h>

/* Older compilers have no name for some features. */
static bool has_in_ecx(unsigned leaf, unsigned features)
{
    unsigned eax, ebx, ecx, edx;
    return __get_cpuid(leaf, &eax, &ebx, &ecx, &edx) && (ecx & features) == features;
}
#endif

/* The levels x86-64-v4, v3 and v2, which scripts/lib/engines.sh compiles for. Older compilers do not know those names. */
static int processor_bits(void)
{
#ifdef __x86_64__
#define HAS __builtin_cpu_supports
    __builtin_cpu_init();
    if (!(HAS("sse4.2") && HAS("popcnt")))
        return 0;
    if (!(HAS("avx2") && HAS("fma") && HAS("bmi") && HAS("bmi2")
          && has_in_ecx(1, bit_MOVBE | bit_F16C) && has_in_ecx(0x80000001, bit_LZCNT)))
        return 128;
    return HAS("avx512f") && HAS("avx512bw") && HAS("avx512cd") && HAS("avx512dq") && HAS("avx512vl") ? 512 : 256;
#else
    return 128;
#endif
}

int chosen_bits(void)
{
    const char *text = getenv("ROMPETSC_SIMD_BITS");
    return !text ? 0 : strcmp(text, "128") == 0 ? 128 : strcmp(text, "256") == 0 ? 256 : strcmp(text, "512") == 0 ? 512 : 0;
}

bool folder_of(const char *file, char folder[PATH_MAX])
{
    if (!realpath(file, folder))
        return false;
    *strrchr(folder, '/') = '\0';
    return true;
}

int find_engine(const char *folder, char path[PATH_MAX])
{
    for (int bits = chosen_bits() ? chosen_bits() : 512; bits >= 128; bits /= 2) {
        if (bits <= processor_bits() && snprintf(path, PATH_MAX, "%s/engine-%d.so", folder, bits) < PATH_MAX
            && access(path, R_OK) == 0)
            return bits;
    }
    return 0;
}

/* An engine starts by unpacking megabytes of tables. In a virtual machine, their page faults cost more than a prediction. */
static int use_huge_pages(struct dl_phdr_info *library, size_t size, void *path)
{
    (void)size;
    if (strcmp(library->dlpi_name, path) != 0)
        return 0;
    for (const ElfW(Phdr) *part = library->dlpi_phdr; part < library->dlpi_phdr + library->dlpi_phnum; part++) {
        if (part->p_type == PT_LOAD && part->p_filesz == 0)
            madvise((void *)(library->dlpi_addr + part->p_vaddr), part->p_memsz, MADV_HUGEPAGE);
    }
    return 1;
}

bool open_engine(const char *path, struct engine *engine)
{
    void *library = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    dl_iterate_phdr(use_huge_pages, (void *)path);
#define BIND(name) (*(void **)&engine->name = dlsym(library, "engine_" #name))
    return library && BIND(main) && BIND(load) && BIND(free) && BIND(predict) && BIND(last_message) && BIND(last_error);
}
