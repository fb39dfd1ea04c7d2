#include "plan/holdings.h"

#include <string.h>

#include "plan/selection.h"
#include "plan/stored.h"

#define ESCD_EXTENSION "ACFG"
#define ADAPTER_PORTS 4

static const struct {
	struct plan_resource resource;
	const char *purpose;
} reservations[] = {
	{ { .kind = CFG_IRQ, .first = 0, .last = 0 }, "timer" },
	{ { .kind = CFG_IRQ, .first = 1, .last = 1 }, "keyboard" },
	{ { .kind = CFG_IRQ, .first = 2, .last = 2 }, "second interrupt controller" },
	{ { .kind = CFG_IRQ, .first = 8, .last = 8 }, "clock" },
	{ { .kind = CFG_DMA, .first = 4, .last = 4 }, "second DMA controller" },
	{ { .kind = CFG_PORT, .first = 0, .last = 0xFF }, "system board" },
};

/* An ISA disk controller in the plan is taken to be the user's description of that adapter. */
static bool describes_adapter(const struct plan *plan)
{
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct cfg_board *cfg = plan->boards[slot] ? plan->boards[slot]->cfg : NULL;

		if (cfg && cfg->slot.kind == CFG_SLOT_ISA16 && text_equal(cfg->category, "MSD"))
			return true;
	}
	return false;
}

static void reserve_for_adapter(struct holdings *list, enum cfg_resource_kind kind, uint32_t first,
				uint32_t count)
{
	*ARRAY_APPEND(list->items, list->count) = (struct holding){
		.resource = { .kind = kind, .first = first, .last = first + count - 1 },
		.purpose = "ISA SCSI adapter",
	};
}

void holdings_add_reserved(struct holdings *list, const struct plan *plan)
{
	for (size_t i = 0; i < ARRAY_SIZE(reservations); i++)
		*ARRAY_APPEND(list->items, list->count) = (struct holding){
			.resource = reservations[i].resource,
			.purpose = reservations[i].purpose,
		};
	if (describes_adapter(plan))
		return;
	for (size_t i = 0; i < plan->adapter_port_count; i++)
		reserve_for_adapter(list, CFG_PORT, plan->adapter_ports[i], ADAPTER_PORTS);
	for (unsigned lines = plan->adapter_irqs; lines != 0; lines &= lines - 1)
		reserve_for_adapter(list, CFG_IRQ, (uint32_t)__builtin_ctz(lines), 1);
	for (unsigned lines = plan->adapter_dmas; lines != 0; lines &= lines - 1)
		reserve_for_adapter(list, CFG_DMA, (uint32_t)__builtin_ctz(lines), 1);
}

void holdings_add_selected(struct holdings *list, const struct cfg_function *setting,
			   const struct plan_selection *selection, unsigned slot)
{
	struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS];

	for (size_t group = 0; group < selection->candidate_count; group++) {
		const size_t count =
			cfg_group_claims(variant_group(variant_of(setting, selection), group),
					 selection->candidates[group], slot, claims);

		for (size_t i = 0; i < count; i++) {
			const struct cfg_resource *source = claims[i].resource;
			const struct plan_resource resource = {
				.kind = source->kind,
				.first = claims[i].first,
				.last = claims[i].last,
				.shared = source->shared,
				.level = source->kind == CFG_IRQ && source->level,
				.ram = source->kind == CFG_MEMORY &&
				       source->memory_type == CFG_MEMORY_SYS,
			};

			if (!claims[i].unplaced)
				*ARRAY_APPEND(list->items, list->count) =
					(struct holding){ resource, source, setting,
							  .place = SIZE_MAX };
		}
	}
}

/* Whether `next` is the rest of a range that was too long for one entry. */
static bool continues(const struct plan_resource *range, const struct plan_resource *next)
{
	const uint32_t entry =
		next->kind == CFG_PORT ? NVRAM_PORTS_PER_ENTRY : NVRAM_MEMORY_PER_ENTRY;

	return range->kind == next->kind && range->last + 1 == next->first && next->first != 0 &&
	       (next->first - range->first) % entry == 0 && range->shared == next->shared &&
	       range->ram == next->ram;
}

static void add_entry(struct holdings *list, size_t place, struct plan_resource resource,
		      uint32_t size)
{
	struct holding *previous = list->count ? &list->items[list->count - 1] : NULL;

	resource.last = resource.first + MIN(size - 1, UINT32_MAX - resource.first);
	if (previous && previous->place == place && continues(&previous->resource, &resource))
		previous->resource.last = resource.last;
	else
		*ARRAY_APPEND(list->items, list->count) =
			(struct holding){ .resource = resource, .place = place };
}

/* ESCD marks the functions of PCI and Plug and Play boards disabled, though they are in use. */
static bool hides_functions(const struct nvram_record *record)
{
	const struct nvram_function *last = &record->functions[record->function_count - 1];

	return last->free_form && last->data_size >= strlen(ESCD_EXTENSION) &&
	       memcmp(last->data, ESCD_EXTENSION, strlen(ESCD_EXTENSION)) == 0;
}

static void add_stored_memory(struct holdings *list, const struct nvram_memory *memory,
			      size_t place)
{
	const struct plan_resource resource = { .kind = CFG_MEMORY,
						.first = memory->address,
						.shared = memory->shared,
						.ram = memory->type == NVRAM_MEMORY_SYSTEM };

	/* Expanded memory may lie outside the address space, and is then stored at 0. */
	if (memory->type != NVRAM_MEMORY_EXPANDED || memory->address != 0)
		add_entry(list, place, resource, memory->size);
}

void holdings_add_stored(struct holdings *list, const struct nvram_record *record, size_t place)
{
	const struct nvram_function *function = &record->functions[place];

	if (function->free_form || (function->disabled && !hides_functions(record)))
		return;
	for (size_t i = 0; i < function->irq_count; i++)
		add_entry(list, place,
			  (struct plan_resource){ .kind = CFG_IRQ,
						  .first = function->irqs[i].line,
						  .shared = function->irqs[i].shared,
						  .level = function->irqs[i].level },
			  1);
	for (size_t i = 0; i < function->dma_count; i++)
		add_entry(list, place,
			  (struct plan_resource){ .kind = CFG_DMA,
						  .first = function->dmas[i].channel,
						  .shared = function->dmas[i].shared },
			  1);
	for (size_t i = 0; i < function->port_count; i++)
		add_entry(list, place,
			  (struct plan_resource){ .kind = CFG_PORT,
						  .first = function->ports[i].first,
						  .shared = function->ports[i].shared },
			  function->ports[i].count);
	for (size_t i = 0; i < function->memory_count; i++)
		add_stored_memory(list, &function->memory[i], place);
}

void holdings_add_settled(struct holdings *list, const struct plan *plan,
			  const struct plan_board *board)
{
	for (size_t i = 0; board->stored && i < board->stored->function_count; i++)
		if (stored_stands(plan, board, i))
			holdings_add_stored(list, board->stored, i);
}

void holdings_add_board(struct holdings *list, const struct plan *plan,
			const struct plan_board *board)
{
	if (board->cfg && !stored_is_opaque(board))
		for (size_t i = 0; i < board->cfg->setting_count; i++)
			holdings_add_selected(list, board->cfg->settings[i], &board->selections[i],
					      board->slot);
	holdings_add_settled(list, plan, board);
}

bool resources_overlap(const struct plan_resource *a, const struct plan_resource *b)
{
	return a->kind == b->kind && a->first <= b->last && b->first <= a->last;
}

bool holdings_have(const struct holdings *list, const struct plan_resource *resource, bool partly)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct plan_resource *held = &list->items[i].resource;

		if (resources_overlap(held, resource) &&
		    (partly || (held->first <= resource->first && held->last >= resource->last)))
			return true;
	}
	return false;
}

void holdings_describe(const struct holdings *list, struct buffer *out)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct plan_resource *resource = &list->items[i].resource;

		buffer_printf(
			out, "%s%s %s", i ? ", " : "", plan_kind_name(resource->kind),
			plan_range_text(resource->kind, resource->first, resource->last).text);
	}
	if (list->count == 0)
		buffer_add_text(out, "nothing");
}
