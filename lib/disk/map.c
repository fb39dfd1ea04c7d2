#include "disk/map.h"

#include <stdlib.h>
#include <string.h>

#include "base/mem.h"

#define FIRST_CAPACITY 16

void map_init(struct map *map, uint64_t blocks)
{
	*map = (struct map){
		.blocks = blocks,
		.runs = mem_alloc(FIRST_CAPACITY, sizeof(*map->runs)),
		.count = 1,
		.capacity = FIRST_CAPACITY,
	};
	map->runs[0] = (struct map_run){ 0, blocks, MAP_UNTRIED };
}

void map_free(struct map *map)
{
	free(map->runs);
	*map = (struct map){ 0 };
}

static size_t index_of(const struct map *map, uint64_t block)
{
	size_t low = 0, high = map->count - 1;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (map->runs[middle].end <= block)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

const struct map_run *map_at(const struct map *map, uint64_t block)
{
	return &map->runs[index_of(map, block)];
}

/* Puts `count` runs in the place of those from `low` to `high`. */
static void replace(struct map *map, size_t low, size_t high, const struct map_run *runs,
		    size_t count)
{
	size_t after = map->count - high - 1;

	map->count = low + count + after;
	if (map->count > map->capacity) {
		map->capacity *= 2;
		map->runs = mem_resize(map->runs, map->capacity, sizeof(*runs));
	}
	memmove(&map->runs[low + count], &map->runs[high + 1], after * sizeof(*runs));
	memcpy(&map->runs[low], runs, count * sizeof(*runs));
}

void map_set(struct map *map, uint64_t first, uint64_t end, enum map_state state)
{
	struct map_run runs[3], before, after;
	size_t low, high, count = 0;

	end = MIN(end, map->blocks);
	if (first >= end)
		return;
	/* The runs that hold the two neighbouring blocks are either joined or cut. */
	low = index_of(map, first ? first - 1 : 0);
	high = index_of(map, end);
	before = map->runs[low];
	after = map->runs[high];
	if (before.state == state)
		first = before.first;
	if (after.state == state)
		end = after.end;

	if (before.first < first)
		runs[count++] = (struct map_run){ before.first, first, before.state };
	runs[count++] = (struct map_run){ first, end, state };
	if (end < after.end)
		runs[count++] = (struct map_run){ end, after.end, after.state };
	replace(map, low, high, runs, count);
}

bool map_next(const struct map *map, uint64_t from, enum map_state state, struct map_run *run)
{
	for (size_t i = index_of(map, from); from < map->blocks && i < map->count; i++)
		if (map->runs[i].state == state) {
			*run = map->runs[i];
			run->first = MAX(run->first, from);
			return true;
		}
	return false;
}

bool map_previous(const struct map *map, uint64_t end, enum map_state state, struct map_run *run)
{
	for (size_t i = end ? index_of(map, end - 1) + 1 : 0; i-- > 0;)
		if (map->runs[i].state == state) {
			*run = map->runs[i];
			run->end = MIN(run->end, end);
			return true;
		}
	return false;
}

uint64_t map_total(const struct map *map, enum map_state state)
{
	uint64_t total = 0;

	for (size_t i = 0; i < map->count; i++)
		if (map->runs[i].state == state)
			total += map->runs[i].end - map->runs[i].first;
	return total;
}

uint64_t map_unsettled(const struct map *map)
{
	return map->blocks - map_total(map, MAP_GOOD) - map_total(map, MAP_BAD);
}

void map_change(struct map *map, enum map_state from, enum map_state to)
{
	size_t kept = 0;

	for (size_t i = 0; i < map->count; i++) {
		struct map_run run = map->runs[i];

		if (run.state == from)
			run.state = to;
		if (kept > 0 && map->runs[kept - 1].state == run.state)
			map->runs[kept - 1].end = run.end;
		else
			map->runs[kept++] = run;
	}
	map->count = kept;
}
