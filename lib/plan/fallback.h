/* Choices by which the solver leaves a function without its resources. For lib/plan alone. */
#ifndef PLAN_FALLBACK_H
#define PLAN_FALLBACK_H

#include "plan/plan.h"

/*
 * Whether taking this choice would count as the solver's switching the function off. Neither this
 * nor the next holds for one that the user chose, or that is stored.
 */
bool fallback_disables(const struct plan_board *board, size_t setting, unsigned choice,
		       unsigned subchoice);

/*
 * Whether it is one such as "Not Installed": it is not marked DISABLE but takes nothing, or has
 * such a name, whereas the first choice does not.
 */
bool fallback_is_empty(const struct plan_board *board, size_t setting, unsigned choice,
		       unsigned subchoice);

/*
 * Appends who holds what the setting's other choices need: "slot 2 (IRQ 5) and the fitted RAM".
 * False, adding nothing, if nobody does.
 */
bool fallback_name_obstacles(const struct plan *plan, const struct plan_board *board,
			     size_t setting, struct buffer *out);

#endif
