/*
 * Advice: what is legal in a draft, but wrong or worth checking. It rests on the draft, the machine
 * file and the last inventory, and touches no bus. A zeroed list is empty; end it with advice_free.
 */
#ifndef ECU_WORKSPACE_ADVICE_H
#define ECU_WORKSPACE_ADVICE_H

#include "ecu/workspace/edit.h"

enum advice_level {
	ADVICE_WARNING,
	ADVICE_NOTE, /* it may well be meant, or depends on something that we cannot see */
};

struct advice_item {
	enum advice_level level;
	const char *topic; /* a fixed word for scripts: "bios-off" */
	uint64_t slots;	   /* none for an ISA adapter that is in no slot */
	char *message;	   /* in the form of an error message; it names the slots */
};

struct advice {
	struct advice_item *items;
	size_t count;
};

/* Everything. `cabled` is a set of slots whose adapters the user says share a SCSI cable, or 0. */
bool advice_gather(const struct workspace *workspace, uint64_t cabled, struct advice *advice,
		   struct error *err);

/* Only what concerns these slots' files, and boards that are not where the draft has them. */
void advice_gather_slots(const struct workspace *workspace, uint64_t slots, struct advice *advice);

/* Only where these slots' boards have been put: see plan/placement.h. */
void advice_gather_placement(const struct workspace *workspace, uint64_t slots,
			     struct advice *advice);

/* Only whether a solved plan's records list more RAM than it has been given. */
void advice_gather_given_memory(const struct plan *plan, struct advice *advice);

/* Adds to the result's warnings what those two say of a solved plan, but not of the draft. */
void advice_warn_of_change(const struct workspace *workspace, const struct plan *next,
			   struct edit_result *result);

void advice_free(struct advice *advice);

#endif
