/*
 * The state of each block of a disk, as runs. The states are GNU ddrescue's, and mapfile.h keeps
 * them in its format. A map's size grows with the damage, not with the disk.
 */
#ifndef DISK_MAP_H
#define DISK_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum map_state {
	MAP_UNTRIED = '?',
	MAP_UNTRIMMED = '*', /* a read of these blocks together failed */
	MAP_UNSCRAPED = '/', /* between two bad blocks */
	MAP_BAD = '-',
	MAP_GOOD = '+',
};

struct map_run {
	uint64_t first;
	uint64_t end; /* the block after the last */
	enum map_state state;
};

/*
 * The runs are in order and cover every block; no two neighbours have one state. The spare room
 * lies where the last change was made, so a pass over the map moves each run only once.
 */
struct map {
	uint64_t blocks;
	size_t count;
	struct map_run *slots;
	size_t capacity;
	size_t gap; /* the runs before the spare room */
};

/* All untried. */
void map_init(struct map *map, uint64_t blocks);
void map_free(struct map *map);

void map_set(struct map *map, uint64_t first, uint64_t end, enum map_state state);

/* Run number `index` of `count`, and the run that holds `block`; valid until the next change. */
const struct map_run *map_run(const struct map *map, size_t index);
const struct map_run *map_at(const struct map *map, uint64_t block);
size_t map_index(const struct map *map, uint64_t block); /* the number of that run */

/* The first run of `state` at or after `from`, and the last before `end`, each cut there. */
bool map_next(const struct map *map, uint64_t from, enum map_state state, struct map_run *run);
bool map_previous(const struct map *map, uint64_t end, enum map_state state, struct map_run *run);

/* Gives every block of one state another. */
void map_change(struct map *map, enum map_state from, enum map_state to);

/* Sets `state` in `to` wherever `from` has the state `wanted`. */
void map_overlay(struct map *to, enum map_state state, const struct map *from,
		 enum map_state wanted);

uint64_t map_total(const struct map *map, enum map_state state);

/* Blocks that are not yet known to be good or bad. */
uint64_t map_unsettled(const struct map *map);

#endif
