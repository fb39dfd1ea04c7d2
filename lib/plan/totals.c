#include "plan/totals.h"

#include <stdlib.h>

struct amount {
	uint64_t bytes;
	uint32_t candidate;
};

static int compare_amounts(const void *left, const void *right)
{
	const struct amount *a = left;
	const struct amount *b = right;

	if (a->bytes != b->bytes)
		return a->bytes < b->bytes ? -1 : 1;
	return a->candidate < b->candidate ? -1 : 1;
}

static int compare_portions(const void *left, const void *right)
{
	const struct portion *a = left;
	const struct portion *b = right;

	return a->candidates[0] < b->candidates[0] ? -1 : 1;
}

static void divide(const struct cfg_group *group, unsigned slot, struct arena *arena,
		   struct group_portions *divided)
{
	struct amount *amounts = mem_alloc(group->candidate_count, sizeof(*amounts));
	uint32_t *candidates = arena_alloc(arena, group->candidate_count, sizeof(uint32_t));
	struct portion *portion = NULL;
	bool ascending = true;

	for (uint32_t i = 0; i < group->candidate_count; i++) {
		amounts[i] = (struct amount){ group_ram(group, i, slot), i };
		ascending &= i == 0 || amounts[i - 1].bytes <= amounts[i].bytes;
	}
	if (!ascending)
		qsort(amounts, group->candidate_count, sizeof(*amounts), compare_amounts);
	for (uint32_t i = 0; i < group->candidate_count; i++) {
		candidates[i] = amounts[i].candidate;
		if (!portion || portion->bytes != amounts[i].bytes) {
			portion = ARENA_APPEND(arena, divided->portions, divided->count);
			*portion = (struct portion){ amounts[i].bytes, &candidates[i], 0 };
		}
		portion->count++;
	}
	if (!ascending)
		qsort(divided->portions, divided->count, sizeof(*portion), compare_portions);
	free(amounts);
}

bool totals_prepare(struct totals *totals, struct variant variant, unsigned slot,
		    struct arena *arena, uint64_t *work, uint64_t most_work)
{
	uint64_t least = 0;
	uint64_t most = 0;

	totals->group_count = variant_group_count(variant);
	totals->groups = arena_alloc(arena, totals->group_count, sizeof(*totals->groups));
	for (size_t i = totals->group_count; i-- > 0;) {
		struct group_portions *group = &totals->groups[i];
		uint64_t smallest = UINT64_MAX;
		uint64_t largest = 0;

		*work += 2 * (uint64_t)variant_group(variant, i)->candidate_count;
		if (*work > most_work)
			return false;
		divide(variant_group(variant, i), slot, arena, group);
		for (size_t j = 0; j < group->count; j++) {
			smallest = MIN(smallest, group->portions[j].bytes);
			largest = MAX(largest, group->portions[j].bytes);
		}
		group->least_after = least;
		group->most_after = most;
		least += smallest;
		most += largest;
	}
	return most > 0;
}

uint64_t totals_reach(const struct totals *totals, uint64_t total, uint64_t *work,
		      uint64_t most_work)
{
	const struct portion **split =
		mem_alloc(totals->group_count, sizeof(const struct portion *));
	uint64_t best = TOTALS_NONE;
	uint64_t sum = 0;
	size_t at = 0;

	/* An odometer. `sum` is what the groups before `at` give. */
	while (best != total && ++*work <= most_work) {
		const struct group_portions *group = &totals->groups[at];
		uint64_t most;

		split[at] = split[at] ? split[at] + 1 : group->portions;
		if (split[at] == group->portions + group->count) {
			if (at == 0)
				break;
			split[at--] = NULL;
			sum -= split[at]->bytes;
			continue;
		}
		most = sum + split[at]->bytes + group->most_after;
		if (most <= total)
			best = best == TOTALS_NONE ? most : MAX(best, most);
		else if (sum + split[at]->bytes + group->least_after <= total)
			sum += split[at++]->bytes;
	}
	free(split);
	return best;
}

uint64_t *totals_reach_each(const struct cfg_choice *choice, unsigned slot, struct arena *arena,
			    uint64_t *work, uint64_t most_work)
{
	const struct cfg_list *list = &choice->total_memory;
	uint64_t *reaches = arena_alloc(arena, list->count, sizeof(*reaches));

	*work += list->count;
	for (uint32_t i = 0; i < list->count; i++)
		reaches[i] = TOTALS_NONE;
	for (size_t sub = 0; sub < choice->subchoice_count; sub++) {
		const struct variant variant = { choice, &choice->subchoices[sub] };
		struct totals totals;

		if (variant_totals(variant) != list ||
		    !totals_prepare(&totals, variant, slot, arena, work, most_work))
			continue;
		for (uint32_t i = 0; i < list->count && ++*work <= most_work; i++) {
			const uint64_t sum =
				totals_reach(&totals, cfg_list_value(list, i), work, most_work);

			if (sum != TOTALS_NONE && (reaches[i] == TOTALS_NONE || sum > reaches[i]))
				reaches[i] = sum;
		}
	}
	return reaches;
}

void totals_walk(const struct totals *totals, uint64_t total, split_visitor *visit, void *context,
		 uint64_t *work, uint64_t most_work)
{
	const struct portion **split =
		mem_alloc(totals->group_count, sizeof(const struct portion *));
	size_t at = 0;

	/* An odometer. `total` is what the groups from `at` on have still to give. */
	while (++*work <= most_work) {
		const struct group_portions *group = &totals->groups[at];

		split[at] = split[at] ? split[at] + 1 : group->portions;
		if (split[at] == group->portions + group->count) {
			if (at == 0)
				break;
			split[at--] = NULL;
			total += split[at]->bytes;
		} else if (split[at]->bytes + group->least_after > total ||
			   split[at]->bytes + group->most_after < total) {
			continue;
		} else if (at + 1 < totals->group_count) {
			total -= split[at++]->bytes;
		} else if (!visit(split, context)) {
			break;
		}
	}
	free(split);
}
