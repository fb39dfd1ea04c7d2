/* How long work in the libraries tells its caller where it is, and learns that it should stop. */
#ifndef BASE_PROGRESS_H
#define BASE_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

struct progress_state {
	const char *step; /* "formatting 3:0:0" */
	uint64_t done;	  /* of `total`, which is 0 when unknown */
	uint64_t total;
	uint32_t unit_bytes; /* bytes in one unit of `done`, for a rate; 0 if it is not data */
	uint64_t elapsed_us; /* in this step, by the machine's clock */
	bool must_finish;    /* no safe point to stop at: the answer will be ignored */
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
