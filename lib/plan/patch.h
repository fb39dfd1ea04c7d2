/*
 * Editing a record that another utility wrote from the same CFG file. Only what the edit changes is
 * replaced, so that attributes, flags and port writes which the file does not give are kept. For
 * lib/plan alone.
 */
#ifndef PLAN_PATCH_H
#define PLAN_PATCH_H

#include "plan/plan.h"

/* Whether the board's record is of that kind, and the user has not asked for a new one. */
bool patch_suits(const struct plan_board *board);

/* False, with nothing to free, if the record cannot take the edit and has to be made anew. */
bool patch_record(const struct plan *plan, const struct plan_board *board,
		  struct nvram_record *record);

#endif
