#include "disk/map.h"

#include <stdlib.h>
#include <string.h>

#include "base/mem.h"

#define FIRST_CAPACITY 16

void map_init(struct map *map, uint64_t blocks)
{
	*map = (struct map){
		.blocks = blocks,
		.count = 1,
		.slots = mem_alloc(FIRST_CAPACITY, sizeof(*map->slots)),
		.capacity = FIRST_CAPACITY,
		.gap = 1,
	};
	map->slots[0] = (struct map_run){ 0, blocks, MAP_UNTRIED };
}

void map_free(struct map *map)
{
	free(map->slots);
	*map = (struct map){ 0 };
}

const struct map_run *map_run(const struct map *map, size_t index)
{
	return &map->slots[index < map->gap ? index : index + map->capacity - map->count];
}

size_t map_index(const struct map *map, uint64_t block)
{
	size_t low = 0, high = map->count - 1;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (map_run(map, middle)->end <= block)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

const struct map_run *map_at(const struct map *map, uint64_t block)
{
	return map_run(map, map_index(map, block));
}

static void move_gap(struct map *map, size_t to)
{
	struct map_run *slots = map->slots;
	const size_t room = map->capacity - map->count;

	if (to < map->gap)
		memmove(&slots[to + room], &slots[to], (map->gap - to) * sizeof(*slots));
	else
		memmove(&slots[map->gap], &slots[map->gap + room],
			(to - map->gap) * sizeof(*slots));
	map->gap = to;
}

/* Puts `count` runs in the place of those from `low` to `high`. */
static void replace(struct map *map, size_t low, size_t high, const struct map_run *runs,
		    size_t count)
{
	if (map->count + count > map->capacity) {
		move_gap(map, map->count);
		map->capacity *= 2;
		map->slots = mem_resize(map->slots, map->capacity, sizeof(*runs));
	}
	move_gap(map, high + 1);
	memcpy(&map->slots[low], runs, count * sizeof(*runs));
	map->count = map->count - (high + 1 - low) + count;
	map->gap = low + count;
}

void map_set(struct map *map, uint64_t first, uint64_t end, enum map_state state)
{
	struct map_run runs[3], before, after;
	size_t low, high, count = 0;

	end = MIN(end, map->blocks);
	if (first >= end)
		return;
	/* The runs that hold the two neighbouring blocks are either joined or cut. */
	low = map_index(map, first ? first - 1 : 0);
	high = map_index(map, end);
	before = *map_run(map, low);
	after = *map_run(map, high);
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
	for (size_t i = map_index(map, from); from < map->blocks && i < map->count; i++)
		if (map_run(map, i)->state == state) {
			*run = *map_run(map, i);
			run->first = MAX(run->first, from);
			return true;
		}
	return false;
}

bool map_previous(const struct map *map, uint64_t end, enum map_state state, struct map_run *run)
{
	for (size_t i = end ? map_index(map, end - 1) + 1 : 0; i-- > 0;)
		if (map_run(map, i)->state == state) {
			*run = *map_run(map, i);
			run->end = MIN(run->end, end);
			return true;
		}
	return false;
}

uint64_t map_total(const struct map *map, enum map_state state)
{
	uint64_t total = 0;

	for (size_t i = 0; i < map->count; i++)
		if (map_run(map, i)->state == state)
			total += map_run(map, i)->end - map_run(map, i)->first;
	return total;
}

uint64_t map_unsettled(const struct map *map)
{
	return map->blocks - map_total(map, MAP_GOOD) - map_total(map, MAP_BAD);
}

void map_change(struct map *map, enum map_state from, enum map_state to)
{
	size_t kept = 0;

	move_gap(map, map->count);
	for (size_t i = 0; i < map->count; i++) {
		struct map_run run = map->slots[i];

		if (run.state == from)
			run.state = to;
		if (kept > 0 && map->slots[kept - 1].state == run.state)
			map->slots[kept - 1].end = run.end;
		else
			map->slots[kept++] = run;
	}
	map->count = map->gap = kept;
}

void map_overlay(struct map *to, enum map_state state, const struct map *from,
		 enum map_state wanted)
{
	struct map_run run = { 0 };

	while (map_next(from, run.end, wanted, &run))
		map_set(to, run.first, run.end, state);
}
