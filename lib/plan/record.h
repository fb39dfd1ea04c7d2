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

enum record_likeness {
	RECORD_DIFFERS,
	RECORD_ALIKE, /* but for the selection bytes and the checksum */
	RECORD_SAME,
};

/* How that record compares with the stored one. */
enum record_likeness record_likeness(const struct plan_board *board);

#endif
