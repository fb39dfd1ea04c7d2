/*
 * Putting the claims that are marked CLAIM_CONTIGUOUS end to end, from the edge of their area. Each
 * keeps the size that the solution gives it, so that no gap is filled by making up more memory.
 */
#ifndef PLAN_SEARCH_CONTIGUOUS_H
#define PLAN_SEARCH_CONTIGUOUS_H

#include "plan/search/restriction.h"

/* Whether the solution has such a claim that is not joined to the edge. */
bool contiguous_has_gaps(const struct search *search);

/*
 * Takes values that join more of them than the solution does, if there are any. If not, the result
 * is false, and the state and the solution are as they were.
 */
bool contiguous_close_gaps(struct restrictions *restrictions);

#endif
