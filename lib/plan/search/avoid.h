/* Keeping clear of the things that a problem says to avoid, one by one and the worst first. */
#ifndef PLAN_SEARCH_AVOID_H
#define PLAN_SEARCH_AVOID_H

#include "plan/search/restriction.h"

/* Those of problem->harmful. A variable will sooner do without than take one. */
void avoid_harmful(struct restrictions *restrictions);

/* The others. A variable will sooner take one than do without that kind of resource. */
void avoid_risky(struct restrictions *restrictions);

/* Whether the solution takes any of either kind. */
bool avoid_failed(const struct search *search);

#endif
