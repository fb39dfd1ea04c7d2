/* A draft's resources and choices, in words. */
#ifndef ECU_WORKSPACE_WORDS_H
#define ECU_WORKSPACE_WORDS_H

#include "plan/view.h"

/* For a setting that the stored record does not show. */
#define WORDS_UNKNOWN "unknown"

/* Appends "IRQ 11, ports 330h-333h"; with `marks`, also which are shared or pinned. */
void words_resources(struct buffer *out, const struct plan_function *function, bool marks);

/* The same for all of a board's functions together, by kind, with adjoining ranges joined. */
void words_board_resources(struct buffer *out, const struct plan_view *view);

/* As it is typed: "irq=10", "port=330h". */
struct phrase words_pin(struct plan_pin pin);

/* The choice's name; WORDS_UNKNOWN; or "" if the function has none. */
const char *words_choice_name(const struct plan_function *function);

/* Appends the choice, with its amount of memory if it has one. */
void words_choice(struct buffer *out, const struct plan_function *function);

/* What is printed beside a slot, if that is not "Slot" and its number; else NULL. */
const char *words_slot_marking(const struct plan *plan, unsigned slot);

#endif
