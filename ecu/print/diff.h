/* A list of changes, as text and as `changes[]` and `fields[]`. */
#ifndef ECU_PRINT_DIFF_H
#define ECU_PRINT_DIFF_H

#include "ecu/workspace/diff.h"
#include "ui/cli.h"

/* Without `all`, the text leaves out the fields that only follow from the changes. */
void print_diff(struct cli *cli, const struct diff *diff, bool all);

#endif
