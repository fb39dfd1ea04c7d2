/* Questions about a parsed board: what a candidate claims, and what it sets. */
#include "cfg/board.h"

bool cfg_board_is_system(const struct cfg_board *board)
{
	return board->system || (board->slot.kind == CFG_SLOT_EMBEDDED && board->slot.numbered &&
				 board->slot.number == 0);
}

static const struct cfg_run *find_run(const struct cfg_list *list, uint32_t index)
{
	const struct cfg_run *run = list->runs;

	for (size_t left = list->run_count; left > 1; left -= left / 2)
		run += run[left / 2].before <= index ? left / 2 : 0;
	return run;
}

uint32_t cfg_list_value(const struct cfg_list *list, uint32_t index)
{
	const struct cfg_run *run = find_run(list, index);

	return run && run->span_count ? run->spans->first + run->step * (index - run->before) : 0;
}

static size_t claim_memory(const struct cfg_resource *resource, uint32_t size_index,
			   uint32_t address_index, struct cfg_claim *claim)
{
	const uint32_t size = cfg_list_value(&resource->values, size_index);
	const uint32_t first = cfg_list_value(&resource->addresses, address_index);
	const struct cfg_run *placed = find_run(&resource->addresses, address_index);

	if (size == 0)
		return 0;
	*claim = (struct cfg_claim){
		.resource = resource,
		.first = first,
		.last = first + MIN(size - 1, UINT32_MAX - first),
		.unplaced = !placed || !placed->span_count,
	};
	return 1;
}

static size_t claim_spans(const struct cfg_resource *resource, uint32_t index, unsigned slot,
			  struct cfg_claim *claims)
{
	const struct cfg_run *run = find_run(&resource->values, index);
	const bool expansion_irq = resource->kind == CFG_IRQ && slot != 0;
	size_t count = 0;

	for (size_t i = 0; i < run->span_count; i++) {
		const struct cfg_span *span = &run->spans[i];
		const uint32_t shift =
			run->step * (index - run->before) +
			cfg_address_resolve((struct cfg_address){ 0, span->in_slot }, slot);
		const uint32_t last = span->last + shift;

		if (resource->kind == CFG_PORT) {
			claims[count++] =
				(struct cfg_claim){ resource, span->first + shift, last, false };
			continue;
		}
		for (uint32_t line = span->first + shift; line <= last; line++) {
			const uint32_t used = expansion_irq && line == CFG_CASCADE_IRQ
						      ? CFG_REDIRECTED_IRQ
						      : line;

			if (used != 0 || !expansion_irq)
				claims[count++] = (struct cfg_claim){ resource, used, used, false };
		}
	}
	return count;
}

/*
 * Which entry of a list a candidate takes. `stride` starts as the product of the lengths of this
 * list and all later ones. Unconfirmed: that in a COMBINE the last list turns fastest.
 */
static uint32_t pick(const struct cfg_group *group, const struct cfg_list *list, uint32_t candidate,
		     uint32_t *stride)
{
	if (list->count <= 1)
		return 0;
	if (group->kind == CFG_LINK)
		return candidate;
	*stride = MAX(*stride / list->count, 1);
	return candidate / *stride % list->count;
}

size_t cfg_group_claims(const struct cfg_group *group, uint32_t candidate, unsigned slot,
			struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS])
{
	uint32_t stride = 1;
	size_t count = 0;

	for (size_t i = 0; group->kind == CFG_COMBINE && i < group->resource_count; i++)
		stride *= group->resources[i].values.count *
			  MAX(group->resources[i].addresses.count, 1);
	for (size_t i = 0; i < group->resource_count; i++) {
		const struct cfg_resource *resource = &group->resources[i];
		const uint32_t value = pick(group, &resource->values, candidate, &stride);
		const uint32_t address = pick(group, &resource->addresses, candidate, &stride);

		if (resource->kind == CFG_MEMORY)
			count += claim_memory(resource, value, address, claims + count);
		else
			count += claim_spans(resource, value, slot, claims + count);
	}
	return count;
}
