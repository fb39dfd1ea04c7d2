/*
 * The nearest selections for stored functions that the CFG file cannot give as they are. For
 * lib/plan alone.
 */
#ifndef PLAN_INFER_H
#define PLAN_INFER_H

#include "plan/plan.h"

/*
 * Gives each setting the selection that best agrees with the entries, port writes, data and type
 * texts anywhere in board->stored, and notes in board->stored_rivals the choices that agree as
 * well. The present selections, which are complete, win a tie. A function i with settled[i] is left
 * alone.
 */
void infer_selections(struct plan_board *board, const bool *settled);

#endif
