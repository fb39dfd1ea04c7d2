/*
 * Pins that name one function of a board (plan.h has the plain ones). Such a pin is met by that
 * function alone, and is meant to leave the board's other functions as they are.
 */
#ifndef PLAN_PIN_H
#define PLAN_PIN_H

#include "plan/plan.h"

#define PLAN_MAX_PIN_VALUES 256

/*
 * The values of one kind that some choice offers, ascending, and their number. `function` is as in
 * a pin. Past PLAN_MAX_PIN_VALUES, later alternatives are left out.
 */
size_t plan_pin_values(const struct plan_board *board, uint32_t function,
		       enum cfg_resource_kind kind, uint32_t values[PLAN_MAX_PIN_VALUES]);

/* The name of the function that the pin names; NULL if it names none. */
const char *plan_pin_function_name(const struct plan_board *board, struct plan_pin pin);

/* The function, as in a pin, whose present selection meets it; 0 if none does. */
uint32_t plan_pin_holder(const struct plan_board *board, struct plan_pin pin);

/* Whether the pin names this function, or names none and is met by it. 0 stands for any. */
bool plan_pin_belongs_to(const struct plan_board *board, struct plan_pin pin, uint32_t function);

/* Whether more than one function could meet it. */
bool plan_pin_is_open(const struct plan_board *board, struct plan_pin pin);

/* Gives `board` a pin of `old`, which has another text of its CFG file, if it can still be met. */
void plan_pin_carry(struct plan_board *board, const struct plan_board *old, size_t index);

/*
 * Holds still every solved function of the board that none of the new `pins` is for, until
 * plan_thaw. Both return whether there is such a function.
 */
bool plan_freeze_others(struct plan_board *board, const struct plan_pin *pins, size_t count);
bool plan_thaw(struct plan_board *board);

#endif
