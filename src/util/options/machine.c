#include "util/options/machine.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#define OWN_GROUPS "/proc/self/cgroup"
#define GROUP_ROOT "/sys/fs/cgroup"

#ifdef __x86_64__
#include <cpuid.h>
#include <stdatomic.h>

#define HAS_ALL(bits, wanted) (((bits) & (wanted)) == (wanted))
#define SAVES_YMM 0x06u
#define SAVES_ZMM 0xe6u

/* The two levels are x86-64-v3 and x86-64-v4, and the kernel must save their registers. */
static enum isa detect_isa(void)
{
    unsigned a, b, c, d, saved, unused;
    __cpuid(1, a, b, c, d);
    if (!HAS_ALL(c, bit_OSXSAVE | bit_AVX | bit_FMA | bit_F16C | bit_MOVBE | bit_POPCNT | bit_SSE4_2))
        return ISA_PORTABLE;
    __asm__("xgetbv" : "=a"(saved), "=d"(unused) : "c"(0));
    __cpuid(0x80000001, a, b, c, d);
    if (!HAS_ALL(saved, SAVES_YMM) || !(c & bit_LZCNT) || !__get_cpuid_count(7, 0, &a, &b, &c, &d) ||
        !HAS_ALL(b, bit_AVX2 | bit_BMI | bit_BMI2))
        return ISA_PORTABLE;
    unsigned avx512 = bit_AVX512F | bit_AVX512BW | bit_AVX512CD | bit_AVX512DQ | bit_AVX512VL;
    return HAS_ALL(saved, SAVES_ZMM) && HAS_ALL(b, avx512) ? ISA_AVX512 : ISA_AVX2;
}

/* Remembered, because each CPUID traps to the hypervisor in a virtual machine. */
enum isa machine_best_isa(void)
{
    static atomic_int best = -1;
    if (best < 0)
        best = (int)detect_isa();
    return best;
}

/* Only Intel's large cores from Golden Cove on. Microcode has made gathers slow from Skylake to Tiger Lake, small cores
 * never had quick ones, and on Zen 4 a load for each lane takes three quarters of the time. */
static bool detect_fast_gather(void)
{
    static const uint8_t models[] = {
        0x8f, 0xcf, 0xad, 0xae,       /* Sapphire, Emerald and Granite Rapids */
        0x97, 0x9a, 0xb7, 0xba, 0xbf, /* Alder and Raptor Lake */
        0xaa, 0xac, 0xbd, 0xc5, 0xc6, /* Meteor, Lunar and Arrow Lake */
    };
    unsigned a, b, c, d;
    __cpuid(0, a, b, c, d);
    if (b != signature_INTEL_ebx)
        return false;
    __cpuid(1, a, b, c, d);
    return (a >> 8 & 0xf) == 6 && memchr(models, (int)((a >> 12 & 0xf0) | (a >> 4 & 0xf)), sizeof(models));
}

bool machine_has_fast_gather(void)
{
    static atomic_int is_fast = -1;
    if (is_fast < 0)
        is_fast = detect_fast_gather();
    return is_fast;
}
#else
enum isa machine_best_isa(void)
{
#ifdef __aarch64__
    return ISA_NEON; /* the ABI requires it */
#else
    return ISA_PORTABLE;
#endif
}

bool machine_has_fast_gather(void)
{
    return false;
}
#endif

bool machine_has_isa(enum isa isa)
{
    enum isa best = machine_best_isa();
    return isa == best || isa == ISA_PORTABLE || (isa == ISA_AVX2 && best == ISA_AVX512);
}

/* Reads up to two numbers. One that is missing, or is "max", gives 0. Says whether the first was there. */
static bool read_numbers(const char *folder, const char *name, long long numbers[2])
{
    char path[PATH_MAX + 32], line[64] = "", *rest;
    snprintf(path, sizeof(path), "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (file) {
        if (!fgets(line, sizeof(line), file))
            line[0] = 0;
        fclose(file);
    }
    numbers[0] = strtoll(line, &rest, 10);
    numbers[1] = strtoll(rest, NULL, 10);
    return rest != line;
}

/* One group's limit on something, or UINT64_MAX. Version 2 of cgroups is the unified one. */
typedef uint64_t limit_reader(const char *folder, bool unified);

static uint64_t read_cpu_limit(const char *folder, bool unified)
{
    long long time[3] = {0}; /* the quota, then its period */
    read_numbers(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", time);
    if (!unified && time[0] > 0)
        read_numbers(folder, "cpu.cfs_period_us", time + 1);
    return time[0] > 0 && time[1] > 0 ? (uint64_t)((time[0] - 1) / time[1] + 1) : UINT64_MAX;
}

static uint64_t read_memory_limit(const char *folder, bool unified)
{
    long long bytes[2];
    read_numbers(folder, unified ? "memory.max" : "memory.limit_in_bytes", bytes);
    return bytes[0] > 0 ? (uint64_t)bytes[0] : UINT64_MAX;
}

/* Version 2 limits swap by itself, and version 1 its sum with memory. */
static uint64_t read_swap_limit(const char *folder, bool unified)
{
    long long bytes[2];
    return unified && read_numbers(folder, "memory.swap.max", bytes) ? (uint64_t)bytes[0] : UINT64_MAX;
}

static uint64_t read_sum_limit(const char *folder, bool unified)
{
    long long bytes[2];
    return !unified && read_numbers(folder, "memory.memsw.limit_in_bytes", bytes) ? (uint64_t)bytes[0] : UINT64_MAX;
}

static bool lists(char *controllers, const char *wanted)
{
    for (const char *name; (name = strsep(&controllers, ","));) {
        if (!strcmp(name, wanted))
            return true;
    }
    return false;
}

/* A line is "id:controllers:path". Version 2 has one hierarchy, with no controllers named. */
static uint64_t line_limit(char *line, const char *root, const char *controller, limit_reader *read_limit)
{
    strsep(&line, ":");
    char *controllers = strsep(&line, ":");
    if (!line)
        return UINT64_MAX;
    bool unified = !*controllers;
    if (!unified && !lists(controllers, controller))
        return UINT64_MAX;

    line[strcspn(line, "\n")] = 0;
    uint64_t least = UINT64_MAX;
    for (char *end = line + strlen(line); end; end = strrchr(line, '/')) {
        char folder[PATH_MAX];
        *end = 0;
        snprintf(folder, sizeof(folder), "%s%s%s%s", root, unified ? "" : "/", unified ? "" : controller, line);
        uint64_t limit = read_limit(folder, unified);
        least = MIN(least, limit);
    }
    return least;
}

static uint64_t tightest_limit(const char *membership, const char *root, const char *controller,
                               limit_reader *read_limit)
{
    uint64_t least = UINT64_MAX;
    FILE *file = fopen(membership, "re");
    if (!file)
        return least;
    for (char line[1024]; fgets(line, sizeof(line), file);) {
        uint64_t limit = line_limit(line, root, controller, read_limit);
        least = MIN(least, limit);
    }
    fclose(file);
    return least;
}

unsigned machine_cpu_quota(const char *membership, const char *root)
{
    uint64_t quota = tightest_limit(membership, root, "cpu", read_cpu_limit);
    return (unsigned)MIN(quota, UINT_MAX);
}

unsigned machine_cpu_count(void)
{
    cpu_set_t mask;
    long cpus = sched_getaffinity(0, sizeof(mask), &mask) == 0 ? CPU_COUNT(&mask) : sysconf(_SC_NPROCESSORS_ONLN);
    if (cpus <= 1)
        return 1;
    unsigned quota = machine_cpu_quota(OWN_GROUPS, GROUP_ROOT);
    return MIN((unsigned)cpus, quota);
}

uint64_t machine_memory_size(void)
{
    struct sysinfo machine;
    if (sysinfo(&machine) != 0)
        return UINT64_MAX;
    uint64_t limit = tightest_limit(OWN_GROUPS, GROUP_ROOT, "memory", read_memory_limit);
    uint64_t memory = MIN(limit, (uint64_t)machine.totalram * machine.mem_unit);
    if (!machine.totalswap)
        return memory;
    uint64_t swap = tightest_limit(OWN_GROUPS, GROUP_ROOT, "memory", read_swap_limit);
    uint64_t sum = tightest_limit(OWN_GROUPS, GROUP_ROOT, "memory", read_sum_limit);
    swap = MIN(swap, (uint64_t)machine.totalswap * machine.mem_unit);
    return MIN(sum, memory + swap);
}
