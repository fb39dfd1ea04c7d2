/* The RAM given to plan_set_memory, as functions of slot 0's record. For lib/plan alone. */
#ifndef PLAN_MEMORY_H
#define PLAN_MEMORY_H

#include "plan/holdings.h"

#define MEMORY_LEAST_BASE_KIB 64U
#define MEMORY_FUNCTION_NAME "Memory fitted"

/* Whether the board is the system board, and the RAM has been set. */
bool memory_is_listed(const struct plan *plan, const struct plan_board *board);

/* Base and extended memory, whole. */
void memory_add_fitted(struct holdings *list, const struct plan *plan);

/* The parts of it that no board lists as its own RAM. */
void memory_add_unlisted(struct holdings *list, const struct plan *plan);

bool memory_is_function(const struct nvram_function *function);

/* Whether the board's stored record lacks what is to be listed, or lists something else. */
bool memory_differs(const struct plan *plan, const struct plan_board *board);

/* Replaces the record's functions for the RAM. */
void memory_put(const struct plan *plan, struct nvram_record *record);

#endif
