/*
 * From any solution to the best one. Restrictions are made in order, each if a solution remains:
 *
 *   1. nothing harmful is taken;
 *   2. the least of each cost before COST_DRAFT_MOVES;
 *   3. nothing else that is to be avoided is taken;
 *   4. contiguous claims lie end to end;
 *   5. the least of COST_DRAFT_MOVES;
 *   6. each variable keeps its present value, or one near it;
 *   7. each variable takes its earliest value, or a later one that has its lines to itself.
 */
#ifndef PLAN_SEARCH_PREFER_H
#define PLAN_SEARCH_PREFER_H

#include "plan/search/search.h"

/*
 * These improve search->solution, and are called in this order. A restriction that would take too
 * much of `effort` is passed over. The first goes as far as COST_DISABLED, and returns whether that
 * is shown to be the least; the second sees to all the rest.
 */
bool prefer_enabled(struct search *search, uint64_t effort);
void prefer_best(struct search *search, uint64_t effort);

uint64_t prefer_cost(const struct search *search, enum cost cost);

#endif
