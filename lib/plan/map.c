#include "plan/map.h"

#include <stdlib.h>

#include "plan/holdings.h"
#include "plan/model.h"

/* Where boards may go, and so where free room is worth listing. */
static const struct plan_resource listed[] = {
	{ .kind = CFG_IRQ, .first = 0, .last = 15 },
	{ .kind = CFG_DMA, .first = 0, .last = 7 },
	{ .kind = CFG_PORT, .first = 0x100, .last = 0x3FF },
	{ .kind = CFG_MEMORY, .first = 0xA0000, .last = 0xEFFFF },
};

static void add_row(struct plan_map *map, struct plan_map_row row)
{
	*ARENA_APPEND(&map->arena, map->rows, map->row_count) = row;
}

static void add_board(const struct plan *plan, unsigned slot, struct plan_map *map)
{
	struct plan_view view;

	plan_view(plan, slot, &view);
	for (size_t i = 0; i < view.function_count; i++) {
		const struct plan_function *function = &view.functions[i];
		const struct cfg_function *cfg = function->cfg;
		const uint32_t number = cfg && cfg->choice_count ? (uint32_t)cfg->setting + 1 : 0;

		for (size_t j = 0; j < function->resource_count; j++)
			add_row(map, (struct plan_map_row){
					     .use = PLAN_HELD,
					     .resource = function->resources[j],
					     .slot = slot,
					     .holder = arena_strdup(&map->arena, function->name),
					     .function = number,
				     });
	}
	plan_view_free(&view);
}

static int compare_rows(const void *left, const void *right)
{
	const struct plan_map_row *a = left;
	const struct plan_map_row *b = right;

	if (a->resource.kind != b->resource.kind)
		return a->resource.kind < b->resource.kind ? -1 : 1;
	if (a->resource.first != b->resource.first)
		return a->resource.first < b->resource.first ? -1 : 1;
	if (a->use != b->use)
		return a->use < b->use ? -1 : 1;
	return (a->slot > b->slot) - (a->slot < b->slot);
}

/* Lines get a row each. */
static void add_free(struct plan_map *map, enum cfg_resource_kind kind, uint64_t first,
		     uint64_t end)
{
	const uint64_t step = kind == CFG_IRQ || kind == CFG_DMA ? 1 : end - first;

	for (; first < end; first += step)
		add_row(map,
			(struct plan_map_row){ .use = PLAN_FREE,
					       .resource = { .kind = kind,
							     .first = (uint32_t)first,
							     .last = (uint32_t)(first + step - 1) },
					       .holder = "" });
}

/* The first `count` rows are sorted. */
static void add_gaps(struct plan_map *map, size_t count, const struct plan_resource *range)
{
	uint64_t next = range->first;

	for (size_t i = 0; i < count; i++) {
		const struct plan_resource taken = map->rows[i].resource;

		if (resources_overlap(&taken, range)) {
			add_free(map, range->kind, next, taken.first);
			next = MAX(next, (uint64_t)taken.last + 1);
		}
	}
	add_free(map, range->kind, next, (uint64_t)range->last + 1);
}

static void name_usual(const struct plan *plan, struct plan_map *map)
{
	const uint32_t unlisted = builtin_unlisted(plan);

	for (size_t i = 0; i < map->row_count; i++) {
		struct plan_map_row *row = &map->rows[i];
		const struct plan_resource *line = &row->resource;
		const uint32_t usual =
			unlisted & builtin_overlapping(line->kind, line->first, line->last);

		if (row->use == PLAN_FREE && line->kind != CFG_PORT && usual != 0)
			row->usual = builtin_resource((unsigned)__builtin_ctz(usual)).device;
	}
}

void plan_map(const struct plan *plan, struct plan_map *map)
{
	struct holdings reserved = { 0 };
	size_t taken;

	*map = (struct plan_map){ 0 };
	holdings_add_reserved(&reserved, plan);
	for (size_t i = 0; i < reserved.count; i++)
		add_row(map, (struct plan_map_row){ .use = PLAN_RESERVED,
						    .resource = reserved.items[i].resource,
						    .holder = reserved.items[i].purpose });
	free(reserved.items);
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (plan->boards[slot])
			add_board(plan, slot, map);
	taken = map->row_count;
	qsort(map->rows, taken, sizeof(*map->rows), compare_rows);
	for (size_t i = 0; i < ARRAY_SIZE(listed); i++)
		add_gaps(map, taken, &listed[i]);
	qsort(map->rows, map->row_count, sizeof(*map->rows), compare_rows);
	name_usual(plan, map);
}

bool plan_ports_alias(const struct plan_board *board, const struct plan_resource *own,
		      const struct plan_resource *others)
{
	const struct claim card = model_claim(own, model_claim_flags(board, own->kind, false));
	const struct claim high = model_claim(others, 0);

	return claims_alias(&card, &high);
}

void plan_map_free(struct plan_map *map)
{
	arena_free(&map->arena);
	*map = (struct plan_map){ 0 };
}
