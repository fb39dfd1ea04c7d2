/* The library's files as text and JSON. */
#ifndef ECU_PRINT_LIBRARY_H
#define ECU_PRINT_LIBRARY_H

#include "cfg/library.h"
#include "ui/cli.h"

/* A table, and `boards[]`, of the entries that match `query`. Returns their number. */
size_t print_library(struct cli *cli, struct cfg_library *library, const char *query);

/* What a plain ISA card (cfg/card.h) was understood to use; also into `object`, unless NULL. */
void print_card(struct cli *cli, size_t indent, const struct cfg_board *card, json_t *object);

/* The warning that one of its terms has earned, if any. */
void print_card_hint(struct cli *cli, const char *term);

#endif
