/* What the machine offers this process. */
#pragma once

#include "util/options/options.h"

enum isa machine_best_isa(void);
bool machine_has_isa(enum isa isa);
/* Whether one gather instruction is known to beat a load for each lane. */
bool machine_has_fast_gather(void);
/* The CPUs that the affinity mask and the cgroup quota allow. */
unsigned machine_cpu_count(void);
/* The tightest quota, in whole CPUs, of the groups that `membership` lists (as /proc/self/cgroup does) and of their
 * ancestors in the hierarchies under `root`. UINT_MAX if there is none. */
unsigned machine_cpu_quota(const char *membership, const char *root);
/* The most bytes that this process could ever fill: memory and swap, within the cgroup's limits on them. */
uint64_t machine_memory_size(void);
