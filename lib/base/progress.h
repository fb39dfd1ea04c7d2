/* How long work in the libraries tells its caller where it is, and learns that it should stop. */
#ifndef BASE_PROGRESS_H
#define BASE_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PROGRESS_CELLS 1024

/* In rising order of how much they matter: a cell shows the worst that it holds. */
enum progress_cell {
	PROGRESS_GOOD,
	PROGRESS_BLANK, /* never written, on a medium that tells */
	PROGRESS_UNTRIED,
	PROGRESS_SLOW,
	PROGRESS_RECOVERED,
	PROGRESS_SUSPECT, /* failed, and not yet narrowed down to single blocks */
	PROGRESS_BAD,
	PROGRESS_CELL_KINDS,
};

/* A drive's surface, from its first block to its last. */
struct progress_picture {
	const char *address;
	uint64_t blocks;
	uint64_t bad_blocks;
	uint8_t cells[PROGRESS_CELLS]; /* enum progress_cell */
};

/* "recovered", and the character that stands for it where there is no colour. */
const char *progress_cell_name(enum progress_cell cell);
char progress_cell_symbol(enum progress_cell cell);

/* Cell `index` of the picture as drawn with `count` cells. */
enum progress_cell progress_picture_cell(const struct progress_picture *picture, size_t index,
					 size_t count);

struct progress_state {
	const char *step; /* "formatting 3:0:0" */
	uint64_t done;	  /* of `total`, which is 0 when unknown */
	uint64_t total;
	uint32_t unit_bytes; /* bytes in one unit of `done`, for a rate; 0 if it is not data */
	uint64_t elapsed_us; /* in this step, by the machine's clock */
	bool must_finish;    /* no safe point to stop at: the answer will be ignored */
	const struct progress_picture *pictures; /* one for each drive whose surface is at work */
	size_t picture_count;
};

struct progress {
	/* Returns false to ask for a stop at the next safe point. Cheap enough to call often. */
	bool (*report)(void *context, const struct progress_state *state);
	void *context;
};

/* `progress` may be NULL. */
static inline bool progress_report(const struct progress *progress,
				   const struct progress_state *state)
{
	return !progress || progress->report(progress->context, state);
}

#endif
