/*
 * Finds the limits that a solution of the linear programme (relax.h) breaks. One kind is a budget.
 * The other is a point among the resources, which can go to one of these only: any claim that does
 * not share, or one named variable for each way of sharing.
 */
#ifndef PLAN_SEARCH_CUTS_H
#define PLAN_SEARCH_CUTS_H

#include "plan/search/relax.h"

/* Returns whether any was added. */
bool cuts_add(struct relaxation *relaxation, struct state *state, const struct blend *blend);

#endif
