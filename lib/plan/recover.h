/*
 * Working out the selections from a record whose selection bytes are missing, or cannot be relied
 * on. For lib/plan alone.
 */
#ifndef PLAN_RECOVER_H
#define PLAN_RECOVER_H

#include "plan/plan.h"

/*
 * Gives each setting the selection that agrees best with every field of board->stored, and fills in
 * board->stored_rivals. The present selections, which are complete, win a tie.
 */
void recover_selections(struct plan_board *board);

#endif
