/*
 * The devices that most system boards have, and the resources that they usually take. Where the
 * system board's file is missing, or leaves things to an overlay that we lack, they may be there
 * though nothing lists them. For lib/plan alone.
 *
 * A set of these resources is a mask, in which a lower bit stands for one that matters more.
 */
#ifndef PLAN_BUILTIN_H
#define PLAN_BUILTIN_H

#include "plan/view.h"

#define BUILTIN_RESOURCES 15U

struct builtin_resource {
	const char *device; /* "COM2", "the floppy controller" */
	struct plan_resource resource;
};

struct builtin_resource builtin_resource(unsigned index);

/* The resources of the devices that may be there unlisted. */
uint32_t builtin_unlisted(const struct plan *plan);

/* Those that overlap a range. */
uint32_t builtin_overlapping(enum cfg_resource_kind kind, uint32_t first, uint32_t last);

/* Those of the devices that a function is of one kind with, by its TYPE. */
uint32_t builtin_alike(const struct cfg_function *function);

/* Those that a function need not keep off: a video card is there to replace the built-in one. */
uint32_t builtin_replaced(const struct plan_board *board, const struct cfg_function *function);

/* Whether a TYPE, such as "COM,ASY;COM1", has this among its words. */
bool type_has_word(const char *type, const char *word);

/* Whether a board is the system board, or a part of it that has a slot number of its own. */
bool builtin_is_board(const struct plan_board *board);

#endif
