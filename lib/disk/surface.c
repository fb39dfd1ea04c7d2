#include "disk/surface.h"

#include <stdlib.h>

#include "base/mem.h"

/*
 * Zoned recording puts the inner tracks at two thirds of the median rate; this is well past that.
 */
#define SLOW_FACTOR 2
/* A shorter delay, or one that leaves a higher rate, may be this computer's doing. */
#define SLOW_LEAST_US 20000U
#define NEVER_SLOW_RATE (UINT64_C(16) << 20)
#define US_PER_SECOND 1e6

void surface_init(struct surface *surface, uint64_t blocks, uint32_t block_size)
{
	*surface = (struct surface){ .block_size = block_size };
	map_init(&surface->map, blocks);
	map_init(&surface->recovered, blocks);
	failures_init(&surface->failures, blocks);
}

void surface_free(struct surface *surface)
{
	map_free(&surface->map);
	map_free(&surface->recovered);
	failures_free(&surface->failures);
}

void surface_fail(struct surface *surface, uint64_t block, const struct verdict *verdict)
{
	const enum failure_kind kind = failure_kind_of(verdict);

	map_set(&surface->map, block, block + 1, MAP_BAD);
	failures_set(&surface->failures, block, block + 1, kind);
	surface->failures.latest[kind] = *verdict;
}

uint64_t surface_count_failed(const struct surface *surface, enum failure_kind kind)
{
	struct map found;
	uint64_t count;

	failures_select(&surface->failures, &surface->map, kind, &found);
	count = map_total(&found, MAP_BAD);
	map_free(&found);
	return count;
}

uint64_t surface_cell_start(const struct surface *surface, size_t cell, size_t count)
{
	return surface->map.blocks * cell / count;
}

uint64_t surface_region_start(const struct surface *surface, size_t region)
{
	return surface_cell_start(surface, region, SURFACE_REGIONS);
}

static size_t region_of(const struct surface *surface, uint64_t block)
{
	return (size_t)(((block + 1) * SURFACE_REGIONS - 1) / surface->map.blocks);
}

void surface_add_time(struct surface *surface, uint64_t first, uint64_t count, uint64_t time_us)
{
	while (count > 0) {
		size_t index = region_of(surface, first);
		uint64_t part = MIN(count, surface_region_start(surface, index + 1) - first);
		uint64_t share = time_us * part / count;

		surface->regions[index].blocks += part;
		surface->regions[index].time_us += share;
		first += part;
		count -= part;
		time_us -= share;
	}
}

uint64_t surface_rate(const struct surface *surface, const struct surface_region *region)
{
	double bytes = (double)region->blocks * surface->block_size;

	if (region->time_us == 0)
		return 0;
	return (uint64_t)MIN(bytes * US_PER_SECOND / (double)region->time_us,
			     (double)SURFACE_MAX_TALLY);
}

struct surface_region surface_total(const struct surface *surface)
{
	struct surface_region total = { 0 };

	for (size_t i = 0; i < SURFACE_REGIONS; i++) {
		total.blocks += surface->regions[i].blocks;
		total.time_us += surface->regions[i].time_us;
	}
	return total;
}

static int compare_rates(const void *a, const void *b)
{
	uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;

	return (x > y) - (x < y);
}

static uint64_t median_rate(const struct surface *surface)
{
	uint64_t rates[SURFACE_REGIONS];
	size_t count = 0;

	for (size_t i = 0; i < SURFACE_REGIONS; i++)
		if (surface->regions[i].time_us)
			rates[count++] = surface_rate(surface, &surface->regions[i]);
	qsort(rates, count, sizeof(*rates), compare_rates);
	return count ? rates[count / 2] : 0;
}

void surface_find_slow(const struct surface *surface, bool slow[SURFACE_REGIONS])
{
	const uint64_t limit = MIN(median_rate(surface) / SLOW_FACTOR, NEVER_SLOW_RATE);

	for (size_t i = 0; i < SURFACE_REGIONS; i++)
		slow[i] = surface->regions[i].time_us >= SLOW_LEAST_US &&
			  surface_rate(surface, &surface->regions[i]) < limit;
}

static bool is_blank(const struct surface *surface, uint64_t first, uint64_t end)
{
	const struct map_run *blank = map_at(&surface->failures.blocks[FAILURE_BLANK], first);

	return blank->state == MAP_BAD && blank->end >= end;
}

/* Of the part of a run that lies from `first` to `end`. */
static enum progress_cell cell_of(const struct surface *surface, const struct map_run *run,
				  uint64_t first, uint64_t end)
{
	switch (run->state) {
	case MAP_GOOD:
		return PROGRESS_GOOD;
	case MAP_UNTRIED:
		return PROGRESS_UNTRIED;
	case MAP_BAD:
		return is_blank(surface, MAX(run->first, first), MIN(run->end, end))
			       ? PROGRESS_BLANK
			       : PROGRESS_BAD;
	default:
		return PROGRESS_SUSPECT;
	}
}

static enum progress_cell worst_of(const struct surface *surface, const bool *slow, uint64_t first,
				   uint64_t end)
{
	const struct map_run *weak = map_at(&surface->recovered, first);
	enum progress_cell worst = PROGRESS_GOOD;

	for (size_t i = map_index(&surface->map, first);
	     i < surface->map.count && map_run(&surface->map, i)->first < end; i++) {
		const enum progress_cell cell =
			cell_of(surface, map_run(&surface->map, i), first, end);

		worst = MAX(worst, cell);
	}
	if (weak->state == MAP_GOOD || weak->end < end)
		worst = MAX(worst, PROGRESS_RECOVERED);
	for (size_t i = region_of(surface, first); i <= region_of(surface, end - 1); i++)
		if (slow[i] && worst == PROGRESS_GOOD)
			worst = PROGRESS_SLOW;
	return worst;
}

void surface_draw(const struct surface *surface, struct progress_picture *picture)
{
	bool slow[SURFACE_REGIONS];

	surface_find_slow(surface, slow);
	picture->blocks = surface->map.blocks;
	picture->bad_blocks =
		map_total(&surface->map, MAP_BAD) - surface_count_failed(surface, FAILURE_BLANK);
	for (size_t i = 0; i < PROGRESS_CELLS; i++) {
		uint64_t first = surface_cell_start(surface, i, PROGRESS_CELLS);
		uint64_t end = surface_cell_start(surface, i + 1, PROGRESS_CELLS);

		picture->cells[i] = (uint8_t)worst_of(surface, slow, first, MAX(end, first + 1));
	}
}
