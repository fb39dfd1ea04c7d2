/* A machine's saves, each kept with its CFG files and with what the machine held before it. */
#ifndef ECU_WORKSPACE_HISTORY_H
#define ECU_WORKSPACE_HISTORY_H

#include "db/saves.h"
#include "ecu/workspace/diff.h"
#include "ecu/workspace/edit.h"

/* The machine's saves, and every machine's, as the workspace last read them. */
const struct db_saves *workspace_history(const struct workspace *workspace);
const struct db_saves *workspace_all_saves(const struct workspace *workspace);

/*
 * Makes a SOURCE_SAVED, SOURCE_BEFORE or SOURCE_MACHINE the draft, as one edit: see workspace_edit.
 * The machine is not written.
 */
bool workspace_restore(struct workspace *workspace, struct source source, unsigned leave,
		       struct edit_result *result, struct error *err);

#endif
