/* A draft's slots as text. */
#ifndef ECU_PRINT_SLOT_H
#define ECU_PRINT_SLOT_H

#include "ecu/workspace/workspace.h"
#include "ui/cli.h"

/* Every board, with its state and its resources. */
void print_slots(struct cli *cli, const struct workspace *workspace);

/* One board in full. With `all`, also the functions that its CFG file hides. */
void print_slot(struct cli *cli, const struct workspace *workspace, const struct plan_board *board,
		bool all);

#endif
