/*
 * TOTALMEM: the ways in which a variant's groups can make up a total. Each way, a split, says how
 * much RAM each group is to give. For lib/plan alone.
 */
#ifndef PLAN_TOTALS_H
#define PLAN_TOTALS_H

#include "plan/selection.h"

/* The candidates of one group that give one amount, in the file's order. */
struct portion {
	uint64_t bytes;
	const uint32_t *candidates;
	uint32_t count;
};

struct group_portions {
	struct portion *portions; /* in the order of their first candidates */
	size_t count;
	uint64_t least_after; /* of all the later groups together */
	uint64_t most_after;
};

/* Everything lives in the arena. */
struct totals {
	struct group_portions *groups;
	size_t group_count;
};

/* False if the variant has no RAM to add up. Steps taken are added to *work, up to `most_work`. */
bool totals_prepare(struct totals *totals, struct variant variant, unsigned slot,
		    struct arena *arena, uint64_t *work, uint64_t most_work);

#define TOTALS_NONE UINT64_MAX

/* A card may hold more than a choice uses: the largest sum within `total`, or TOTALS_NONE. */
uint64_t totals_reach(const struct totals *totals, uint64_t total, uint64_t *work,
		      uint64_t most_work);

/* The same for each entry of a choice's own TOTALMEM, over all the subchoices that it binds. */
uint64_t *totals_reach_each(const struct cfg_choice *choice, unsigned slot, struct arena *arena,
			    uint64_t *work, uint64_t most_work) NEVER_NULL;

/* split[i] is the portion of group i. Returns false to stop the walk. */
typedef bool split_visitor(const struct portion *const *split, void *context);

void totals_walk(const struct totals *totals, uint64_t total, split_visitor *visit, void *context,
		 uint64_t *work, uint64_t most_work);

#endif
