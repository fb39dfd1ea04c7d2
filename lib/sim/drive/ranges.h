/* A set of sector numbers, kept as sorted runs. A zeroed set is empty. */
#ifndef SIM_DRIVE_RANGES_H
#define SIM_DRIVE_RANGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"

#define DRIVE_MAX_RUNS 20000

struct drive_run {
	uint64_t first;
	uint64_t last;
};

struct drive_ranges {
	struct drive_run *runs;
	size_t count;
};

void drive_ranges_add(struct drive_ranges *set, struct drive_run run);
void drive_ranges_clear(struct drive_ranges *set);
uint64_t drive_ranges_size(const struct drive_ranges *set);

/* The run that holds `sector`; and the first that ends at or after it. NULL if there is none. */
const struct drive_run *drive_ranges_holding(const struct drive_ranges *set, uint64_t sector);
const struct drive_run *drive_ranges_from(const struct drive_ranges *set, uint64_t sector);

/* Adds a list such as "100 2000-2003", whose numbers must be below `end`. And back. */
bool drive_ranges_parse(struct drive_ranges *set, const char *text, uint64_t end,
			struct error *err);
void drive_ranges_print(const struct drive_ranges *set, struct buffer *out);

/* The next word of a list, which the caller frees; NULL at its end. Moves *text past the word. */
char *drive_next_word(const char **text);

#endif
