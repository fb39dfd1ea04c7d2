/*
 * A board's port writes as one list, whichever functions hold them. For lib/plan alone. A zeroed
 * list is empty, and its owner frees `items`.
 */
#ifndef PLAN_WRITES_H
#define PLAN_WRITES_H

#include "plan/inits.h"

struct writes {
	struct nvram_write *items;
	size_t count;
};

struct writes writes_of_record(const struct nvram_record *record);
struct writes writes_of_inits(const struct inits *inits);
struct writes writes_of_selections(const struct plan_board *board,
				   const struct plan_selection *selections);

/* How many go to the same port as `write`, with its width. */
size_t writes_count_like(const struct writes *list, const struct nvram_write *write);

/* The write of `other` to the same port as list->items[index], after as many such; or NULL. */
const struct nvram_write *writes_partner(const struct writes *list, size_t index,
					 const struct writes *other);

/* The bits in which partners differ, and more than all its bits for a write that has none. */
uint32_t writes_distance(const struct writes *a, const struct writes *b);

/* The port that an INIT sets. False if it sets none, or a PORTVAR that has no address. */
bool writes_init_port(const struct plan_board *board, const struct plan_selection *selections,
		      const struct cfg_init *init, uint16_t *port);

/* 1 if some write has the INIT's bits; -1 if those to its port all have others; else 0. */
int writes_agreement(const struct writes *list, const struct plan_board *board,
		     const struct plan_selection *selections, const struct cfg_init *init,
		     uint32_t candidate);

#endif
