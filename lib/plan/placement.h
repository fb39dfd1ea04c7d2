/*
 * What the user should know about where the boards of a solved plan have been put: resources that a
 * built-in device may have, RAM that is out of place, and functions that fall back on taking
 * nothing. A zeroed list is empty, and it ends with placement_messages_free.
 */
#ifndef PLAN_PLACEMENT_H
#define PLAN_PLACEMENT_H

#include "plan/plan.h"

struct placement_message {
	const char *topic; /* a fixed word for scripts: "built-in" */
	bool warning;	   /* if not, it may well be meant */
	unsigned slot;
	char *message; /* in the form of an error message; it does not name its own slot */
};

struct placement_messages {
	struct placement_message *items;
	size_t count;
};

/* Adds those on the boards in `slots`. */
void placement_check(const struct plan *plan, uint64_t slots, struct placement_messages *messages);
void placement_messages_free(struct placement_messages *messages);

#endif
