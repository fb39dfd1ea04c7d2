/* What the commands that work on the draft have in common. */
#ifndef ECU_DRAFT_H
#define ECU_DRAFT_H

#include "ecu/workspace/edit.h"
#include "ui/cli.h"
#include "ui/command.h"

/* Opens the machine, the database and the library that the options name. The caller closes it. */
struct workspace *draft_open(struct cli *cli, struct error *err);

/* A command's `run`: opens the workspace, prints its notices, calls `work`, and closes it. */
typedef bool draft_work(struct cli *cli, struct workspace *workspace, struct error *err);
bool draft_run(struct cli *cli, draft_work *work, struct error *err);

/* Reads a SLOT argument. */
bool draft_slot(const char *text, unsigned *slot, struct error *err);

#endif
