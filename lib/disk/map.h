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

/* The runs are in order and cover every block; no two neighbours have one state. */
struct map {
	uint64_t blocks;
	struct map_run *runs;
	size_t count;
	size_t capacity;
};

/* All untried. */
void map_init(struct map *map, uint64_t blocks);
void map_free(struct map *map);

void map_set(struct map *map, uint64_t first, uint64_t end, enum map_state state);

/* The run that holds `block`, valid until the next change. */
const struct map_run *map_at(const struct map *map, uint64_t block);

/* The first run of `state` at or after `from`, and the last before `end`, each cut there. */
bool map_next(const struct map *map, uint64_t from, enum map_state state, struct map_run *run);
bool map_previous(const struct map *map, uint64_t end, enum map_state state, struct map_run *run);

/* Gives every block of one state another. */
void map_change(struct map *map, enum map_state from, enum map_state to);

uint64_t map_total(const struct map *map, enum map_state state);

/* Blocks that are not yet known to be good or bad. */
uint64_t map_unsettled(const struct map *map);

#endif
