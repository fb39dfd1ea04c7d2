/*
 * From any solution to the best one. Wishes are granted in order, each if a solution remains:
 *
 *   1. the least of each cost;
 *   2. each variable keeps its present value, or one near it;
 *   3. each variable takes its earliest value, or a later one that has its lines to itself.
 */
#ifndef PLAN_SEARCH_PREFER_H
#define PLAN_SEARCH_PREFER_H

#include "plan/search/search.h"

/*
 * These improve search->solution, and are called in this order. A wish that would take too much of
 * `effort` is passed over. The first sees to COST_DISABLED, and returns whether it is shown to be
 * the least; the second sees to all the rest.
 */
bool prefer_enabled(struct search *search, uint64_t effort);
void prefer_best(struct search *search, uint64_t effort);

uint64_t prefer_cost(const struct search *search, enum cost cost);

#endif
