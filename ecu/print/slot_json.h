/* A draft's slots as JSON. */
#ifndef ECU_PRINT_SLOT_JSON_H
#define ECU_PRINT_SLOT_JSON_H

#include <jansson.h>

#include "ecu/workspace/workspace.h"
#include "plan/view.h"

/* Adds `slots[]` and `removed[]`, for those in the set. */
void print_slots_json(json_t *object, const struct workspace *workspace, uint64_t slots);

/* Adds `irqs[]`, `dmas[]`, `ports[]` and `memory[]`. */
void print_resources_json(json_t *object, const struct plan_function *function);

void print_pin_json(json_t *array, const struct plan_board *board, struct plan_pin pin);

/* Adds a set of slots as an array of numbers. */
void print_slot_set_json(json_t *object, const char *key, uint64_t slots);

#endif
