/* Plans made from CFG text. The descriptions last until boards_teardown. */
#ifndef TESTS_SUPPORT_BOARDS_H
#define TESTS_SUPPORT_BOARDS_H

#include "plan/view.h"

/* The start of a file for an EISA board; any BOARD statement may follow. */
#define TEST_BOARD                                                                                 \
	"BOARD ID=\"TST0001\" NAME=\"Test\" MFR=\"T\" CATEGORY=\"OTH\" SLOT=EISA READID=YES "

/* Both fail the test on an error in the file. `path` is as for unit_source or unit_sample. */
const struct cfg_board *boards_parse(const char *text);
const struct cfg_board *boards_read(const char *path);

/* Adds TEST_BOARD followed by `text`. */
struct plan_board *boards_add(struct plan *plan, unsigned slot, const char *text);

/* Fails the test unless the plan is solved. */
void boards_solve(struct plan *plan);

/* A board's resources of one kind, as "5 7" or "300h-30Fh"; valid until the next call. */
const char *boards_held(const struct plan *plan, unsigned slot, enum cfg_resource_kind kind);

/* A new plan, as after a save: the same boards, each with the record that `plan` gives it. */
struct plan *boards_stored(const struct plan *plan);

int boards_teardown(void **state);

#endif
