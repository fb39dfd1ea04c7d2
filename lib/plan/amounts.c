#include "plan/amounts.h"

#include <stdlib.h>

#include "plan/selection.h"

/* Past this, the memory is taken to come in steps as fine as the amounts. */
#define MOST_STEPS 1000000

struct sums {
	uint64_t *items;
	size_t count;
};

struct search {
	unsigned slot;
	uint64_t used;
	uint64_t next; /* the least sum above `used` that has been found */
	uint64_t steps;
};

static void add_sum(struct search *search, struct sums *sums, uint64_t sum)
{
	size_t i = sums->count;

	while (i > 0 && sums->items[i - 1] != sum)
		i--;
	search->steps += 1 + (sums->count - i) / 8;
	if (i == 0)
		*ARRAY_APPEND(sums->items, sums->count) = sum;
}

static void search_variant(struct search *search, struct variant variant)
{
	struct sums sums = { 0 };

	add_sum(search, &sums, 0);
	for (size_t i = 0; i < variant_group_count(variant); i++) {
		const struct cfg_group *group = variant_group(variant, i);
		struct sums sizes = { 0 };
		struct sums longer = { 0 };

		for (uint32_t j = 0; j < group->candidate_count && search->steps < MOST_STEPS; j++)
			add_sum(search, &sizes, group_ram(group, j, search->slot));
		for (size_t j = 0; j < sums.count; j++)
			for (size_t k = 0; k < sizes.count && search->steps < MOST_STEPS; k++)
				add_sum(search, &longer, sums.items[j] + sizes.items[k]);
		free(sizes.items);
		free(sums.items);
		sums = longer;
	}
	for (size_t i = 0; i < sums.count; i++)
		if (sums.items[i] > search->used)
			search->next = MIN(search->next, sums.items[i]);
	free(sums.items);
}

static uint64_t gap(uint64_t amount, uint64_t used)
{
	return amount >= used ? amount - used : UINT32_MAX + (used - amount);
}

uint32_t amounts_possible(const struct cfg_function *setting,
			  const struct plan_selection *selection, unsigned slot, uint32_t *total)
{
	const struct variant variant = variant_of(setting, selection);
	const struct cfg_list *totals = variant_totals(variant);
	struct search search = { .slot = slot, .next = UINT64_MAX };
	uint32_t nearest = 0;
	uint32_t count = 0;
	bool stays = false;

	if (!totals || totals->count == 1)
		return 1;
	for (size_t i = 0; i < selection->candidate_count; i++)
		search.used += group_ram(variant_group(variant, i), selection->candidates[i], slot);
	for (unsigned sub = 0; sub < variant_count(variant.choice); sub++)
		if (variant_totals(variant_at(setting, selection->choice, sub)) == totals)
			search_variant(&search, variant_at(setting, selection->choice, sub));
	if (search.steps >= MOST_STEPS)
		search.next = search.used + 1;
	for (uint32_t i = 0; i < totals->count; i++) {
		const uint64_t amount = cfg_list_value(totals, i);

		if (gap(amount, search.used) < gap(cfg_list_value(totals, nearest), search.used))
			nearest = i;
		if (amount >= search.used && amount < search.next) {
			count++;
			stays |= i == *total;
		}
	}
	if (!stays)
		*total = nearest;
	return count;
}
