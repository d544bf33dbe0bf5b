#include "util/options/options.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static struct options options;

static void read_options(void)
{
    const char *isa = getenv("KILN_ISA"), *threads = getenv("KILN_THREADS"), *debug = getenv("KILN_DEBUG");
    options.isa = !isa                       ? ISA_AVX512
                  : !strcmp(isa, "avx2")     ? ISA_AVX2
                  : !strcmp(isa, "portable") ? ISA_PORTABLE
                                             : ISA_AVX512;
    options.threads = threads ? (unsigned)atoi(threads) : 2;
    if (debug)
        options.debug = (strstr(debug, "errors") ? DEBUG_ERRORS : 0) | (strstr(debug, "ir") ? DEBUG_IR : 0) |
                        (strstr(debug, "perf") ? DEBUG_PERF : 0);
}

const struct options *options_get(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_options);
    return &options;
}
