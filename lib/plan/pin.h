/* Pins that name one function of a board. */
#ifndef PLAN_PIN_H
#define PLAN_PIN_H

#include "plan/plan.h"

/* Gives `board` a pin of `old`, which has another text of its CFG file, if it can still be met. */
void plan_pin_carry(struct plan_board *board, const struct plan_board *old, size_t index);

#endif
