/* Resources that the solver allows, but that often do not work. */
#include "ecu/workspace/advice/internal.h"
#include "plan/map.h"

#define COPROCESSOR_IRQ 13
#define MAX_REMARKS 64

/* Memory that a PC has other uses for, whether or not a CFG file lists them. */
static const struct area {
	uint32_t first;
	uint32_t last;
	enum advice_level level;
	const char *use;
} areas[] = {
	{ 0x00000, 0x9FFFF, ADVICE_WARNING, "base memory, which would have to be cut short" },
	{ 0xF0000, 0xFFFFF, ADVICE_WARNING, "the system BIOS" },
	{ 0xE0000, 0xEFFFF, ADVICE_NOTE, "an area that many system boards keep for themselves" },
	{ 0xA0000, 0xC7FFF, ADVICE_NOTE, "the area of a VGA card's memory and BIOS" },
};

static struct phrase range_text(const struct plan_resource *resource)
{
	return plan_range_text(resource->kind, resource->first, resource->last);
}

static void check_memory(const struct plan *plan, const struct plan_map_row *row,
			 struct advice *advice)
{
	const struct plan_board *board = plan->boards[row->slot];
	const struct plan_resource *resource = &row->resource;

	if (resource->kind != CFG_MEMORY || resource->ram || row->slot == 0 || !board->cfg ||
	    text_equal(board->cfg->category, "VID"))
		return;
	for (size_t i = 0; i < ARRAY_SIZE(areas); i++) {
		if (resource->first > areas[i].last || resource->last < areas[i].first)
			continue;
		(areas[i].level == ADVICE_NOTE ? advice_note : advice_warn)(
			advice, "memory-area", PLAN_SLOT_BIT(row->slot),
			"memory %s lies in %s; `ecu resources memory` shows what is free",
			range_text(resource).text, areas[i].use);
		return;
	}
}

static void check_overlap(const struct plan_map_row *a, const struct plan_map_row *b,
			  struct advice *advice)
{
	const uint64_t slots = PLAN_SLOT_BIT(a->slot) | PLAN_SLOT_BIT(b->slot);
	const struct plan_resource *resource = &a->resource;

	if (!resource->shared || !b->resource.shared || resource->level != b->resource.level)
		advice_warn(advice, "stored-clash", slots,
			    "both hold %s %s, and cannot share it; `ecu auto %u` places that board "
			    "afresh",
			    plan_kind_name(resource->kind), range_text(&b->resource).text, b->slot);
	else if (resource->kind == CFG_IRQ && !resource->level &&
		 resource->first != COPROCESSOR_IRQ)
		advice_note(advice, "edge-shared", slots,
			    "they share IRQ %s, which is edge-triggered, so only one can be in use "
			    "at a time",
			    range_text(resource).text);
}

static void check_alias(const struct plan *plan, const struct plan_map_row *card,
			const struct plan_map_row *high, struct advice *advice)
{
	if (plan_ports_alias(plan->boards[card->slot], &card->resource, &high->resource))
		advice_warn(
			advice, "port-alias", PLAN_SLOT_BIT(card->slot) | PLAN_SLOT_BIT(high->slot),
			"if the ISA card at %s decodes only ten address lines, as most do, it also "
			"answers for %s in slot %u; `ecu pin %u port=...` moves it",
			range_text(&card->resource).text, range_text(&high->resource).text,
			high->slot, card->slot);
}

/* The rows are sorted by address, so `a` starts no later than `b`. */
static void check_pair(const struct plan *plan, const struct plan_map_row *a,
		       const struct plan_map_row *b, struct advice *advice)
{
	if (b->use != PLAN_HELD || a->slot == b->slot)
		return;
	if (b->resource.first <= a->resource.last)
		check_overlap(a, b, advice);
	else if (a->resource.kind == CFG_PORT)
		check_alias(plan, a, b, advice);
}

void advise_on_resources(const struct plan *plan, struct advice *advice)
{
	const size_t most = advice->count + MAX_REMARKS;
	struct plan_map map;

	plan_map(plan, &map);
	for (size_t i = 0; i < map.row_count && advice->count < most; i++) {
		const struct plan_map_row *row = &map.rows[i];

		if (row->use != PLAN_HELD)
			continue;
		check_memory(plan, row, advice);
		for (size_t j = i + 1;
		     j < map.row_count && map.rows[j].resource.kind == row->resource.kind &&
		     advice->count < most;
		     j++)
			check_pair(plan, row, &map.rows[j], advice);
	}
	plan_map_free(&map);
}
