/* Reading selections out of a record that we did not write from this file. For lib/plan alone. */
#ifndef PLAN_INFER_H
#define PLAN_INFER_H

#include "plan/plan.h"

/*
 * Gives each setting the selection that best agrees with the resources, port writes and type texts
 * anywhere in board->stored. The present selections, which are complete, win a tie.
 */
void infer_selections(struct plan_board *board);

#endif
