/*
 * A restriction is a set of changes to the state, which is kept if a solution remains.
 * search->solution is then such a solution. For prefer.c and the files that it calls.
 */
#ifndef PLAN_SEARCH_RESTRICTION_H
#define PLAN_SEARCH_RESTRICTION_H

#include "plan/search/search.h"

struct restrictions {
	struct search *search;
	struct state *state;
	const struct problem *problem;
	uint64_t deadline;
	uint64_t last_deadline;
	unsigned share;
};

/* For restrictions that have `effort` between them. One may take 1 / `share` of what is left. */
struct restrictions restrictions_for(struct search *search, uint64_t effort, unsigned share);

bool restrictions_out_of_time(const struct restrictions *restrictions);

/* Whether there is a solution after some changes; `possible` is what they returned. */
enum answer restriction_ask(struct restrictions *restrictions, bool possible);

/* Keeps the changes made since `mark` if they leave a solution. */
bool restriction_keep(struct restrictions *restrictions, size_t mark, bool possible);

/* Forbids the values after this one, and after its parent, that have nothing in `space`. */
bool restriction_forbid_doing_without(struct restrictions *restrictions, uint32_t after,
				      unsigned space);

#endif
