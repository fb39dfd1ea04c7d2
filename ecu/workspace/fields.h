/* The part of a diff that compares two records of a board field by field. For diff.c alone. */
#ifndef ECU_WORKSPACE_FIELDS_H
#define ECU_WORKSPACE_FIELDS_H

#include "ecu/workspace/diff.h"

struct record_side {
	const struct plan *plan; /* solved */
	bool stored;		 /* compare the board's stored record, not the one it would get */
};

/*
 * Adds to diff->fields. Those that do not simply follow from the board's choices, resources and
 * options are added to diff->changes too, which then has at least one change for the slot.
 */
void fields_compare(struct diff *diff, const struct record_side sides[2], unsigned slot);

#endif
