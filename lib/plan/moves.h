/*
 * The changes that a solve makes only with the user's consent: to stored boards that were not
 * edited, and to functions that plan_freeze_others holds still. It ends with plan_moves_free.
 */
#ifndef PLAN_MOVES_H
#define PLAN_MOVES_H

#include "plan/plan.h"

struct plan_move {
	unsigned slot;
	const char *board; /* its name */
	const char *function;
	const char *before; /* its resources, after its choice if that changes */
	const char *after;
};

struct plan_moves {
	struct plan_move *items; /* in order of slot */
	size_t count;
	uint64_t stored; /* the stored boards among them */
	uint64_t frozen; /* the boards with a frozen function among them */
	struct arena arena;
};

/* Whether plan->make_way could change anything. */
bool plan_can_make_way(const struct plan *plan);

/* `after` is a copy of `before` that has been solved. `moves` is overwritten, not freed. */
void plan_moves_find(const struct plan *before, const struct plan *after, struct plan_moves *moves);
void plan_moves_free(struct plan_moves *moves);

/* Appends `slot 2 (NAME), "FUNCTION": IRQ 10 -> IRQ 11`. */
void plan_move_describe(const struct plan_move *move, struct buffer *out);

#endif
