/* The library's files as text and JSON. */
#ifndef ECU_PRINT_LIBRARY_H
#define ECU_PRINT_LIBRARY_H

#include "cfg/library.h"
#include "ui/cli.h"

/* A table, and `boards[]`, of the entries that match `query`. Returns their number. */
size_t print_library(struct cli *cli, struct cfg_library *library, const char *query);

#endif
