/*
 * The resources that a board holds, by its selections or by its stored record. For lib/plan alone.
 * A zeroed list is empty, and its owner frees `items`.
 */
#ifndef PLAN_HOLDINGS_H
#define PLAN_HOLDINGS_H

#include "plan/view.h"

struct holding {
	struct plan_resource resource;
	const struct cfg_resource *source;  /* NULL if it is from the record */
	const struct cfg_function *setting; /* likewise */
	size_t place;			    /* otherwise, the function of the record */
	const char *purpose;		    /* if it is reserved */
};

struct holdings {
	struct holding *items;
	size_t count;
};

/* Nothing, unless the selection is complete. */
void holdings_add_selected(struct holdings *list, const struct cfg_function *setting,
			   const struct plan_selection *selection, unsigned slot);
void holdings_add_stored(struct holdings *list, const struct nvram_record *record, size_t place);

/* What no selection can change: all of an opaque record, or the functions carried over. */
void holdings_add_settled(struct holdings *list, const struct plan *plan,
			  const struct plan_board *board);

/* Everything, apart from the RAM given to plan_set_memory. */
void holdings_add_board(struct holdings *list, const struct plan *plan,
			const struct plan_board *board);

bool resources_overlap(const struct plan_resource *a, const struct plan_resource *b);

/* Whether some holding has all of `resource`, or with `partly`, any of it. */
bool holdings_have(const struct holdings *list, const struct plan_resource *resource, bool partly);

/* What no CFG file lists: the PC's own timers and controllers, and adapters in no slot. */
void holdings_add_reserved(struct holdings *list, const struct plan *plan);

/* Appends "IRQ 10, ports 300h-30Fh", or "nothing". */
void holdings_describe(const struct holdings *list, struct buffer *out);

#endif
