/* Making a slot record. For lib/plan alone; others call plan_record. */
#ifndef PLAN_RECORD_H
#define PLAN_RECORD_H

#include "plan/plan.h"

/* Whether it is one that we add for writes that the file's own functions cannot hold. */
bool record_is_setup(const struct nvram_function *function);

/*
 * The record that the board's selections give, with what is carried over from the stored one. On
 * failure there is nothing to free.
 */
bool record_make(const struct plan_board *board, struct nvram_record *record, struct error *err);

#endif
