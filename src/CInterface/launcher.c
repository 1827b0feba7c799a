/* The command rompetsc. An engine runs it, or else the .NET program beside it. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "engine.h"

int main(int count, char **words)
{
    char folder[PATH_MAX], path[PATH_MAX + sizeof "/rompetsc"];
    if (!folder_of("/proc/self/exe", folder)) {
        fprintf(stderr, "error: rompetsc cannot find its own folder through /proc/self/exe: %s.\n", strerror(errno));
        return 1;
    }

    /* The .NET program can run at any width, so it takes over where the chosen one has no engine. */
    struct engine engine;
    int bits = find_engine(folder, path);
    if (bits > 0 && bits >= chosen_bits() && open_engine(path, &engine))
        return engine.main(count, words);

    snprintf(path, sizeof path, "%s/rompetsc", folder);
    words[0] = path;
    execv(path, words);
    fprintf(stderr, "error: %s cannot be run: %s. Move dist only as a whole, or build it again.\n", path, strerror(errno));
    return 1;
}
