/* The grid of a board's overlay, as text and as `devices[]`. */
#ifndef ECU_PRINT_OPTIONS_H
#define ECU_PRINT_OPTIONS_H

#include "ecu/workspace/drives.h"
#include "ui/cli.h"

/* The board has an overlay. */
void print_options(struct cli *cli, const struct plan_board *board,
		   const struct seen_drives *drives);

#endif
