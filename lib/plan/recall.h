/*
 * Telling a board what its record was made from, as the database remembers it. That settles what
 * the record alone leaves unknown. Each function is for a board that has a record.
 */
#ifndef PLAN_RECALL_H
#define PLAN_RECALL_H

#include "plan/plan.h"

/*
 * For a board with a CFG file, just added: takes these selections, one for each setting, as both
 * the stored and the present ones. Who chose them is left out. Nothing changes, and the result is
 * false, if they fit the record less well than those that were worked out from it.
 */
bool plan_recall(struct plan_board *board, const struct plan_selection *selections);

/*
 * The same, with the stored selections of a board that has the same record. Either may lack a CFG
 * file, or have another text of it: settings and choices are found by name.
 */
void plan_recall_from(struct plan_board *board, const struct plan_board *old);

/* Takes a record that is nvram_record_alike to the stored one in its place. All else stays. */
void plan_follow_rewrite(struct plan_board *board, const struct nvram_record *record);

#endif
