/* A list of changes, as text and as `changes[]`. */
#ifndef ECU_PRINT_DIFF_H
#define ECU_PRINT_DIFF_H

#include "ecu/workspace/diff.h"
#include "ui/cli.h"

void print_diff(struct cli *cli, const struct diff *diff);

#endif
