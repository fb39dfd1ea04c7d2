/* Comparing the IRQ, DMA, port and memory entries of stored functions. For lib/plan alone. */
#ifndef PLAN_ENTRIES_H
#define PLAN_ENTRIES_H

#include "plan/plan.h"

#define ENTRY_KINDS (CFG_MEMORY + 1)

/* What entry_distance gives for two entries that are not for the same line or range. */
#define ENTRY_OTHER 100U

size_t entry_count(const struct nvram_function *function, enum cfg_resource_kind kind);
void entries_clear(struct nvram_function *function);

/* How many attributes differ, of those that a CFG file can state. */
unsigned entry_distance(enum cfg_resource_kind kind, const struct nvram_function *a, size_t a_index,
			const struct nvram_function *b, size_t b_index);

/* The least distance from an entry to any of `among`; *found, unless NULL, is that one's index. */
unsigned entry_nearest(enum cfg_resource_kind kind, const struct nvram_function *function,
		       size_t index, const struct nvram_function *among, size_t *found);

void entry_copy(enum cfg_resource_kind kind, struct nvram_function *to, size_t to_index,
		const struct nvram_function *from, size_t from_index);

#endif
