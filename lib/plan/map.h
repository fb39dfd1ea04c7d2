/* The resource map: who holds what, and what is free. It ends with plan_map_free. */
#ifndef PLAN_MAP_H
#define PLAN_MAP_H

#include "plan/view.h"

enum plan_use {
	PLAN_FREE,
	PLAN_RESERVED, /* by the PC's own timers and controllers */
	PLAN_HELD,
};

/* A resource that several functions share has a row for each. */
struct plan_map_row {
	enum plan_use use;
	struct plan_resource resource;
	unsigned slot;	    /* if held */
	const char *holder; /* the function's name, or what it is reserved for; "" if free */
	const char *
		usual; /* for a free line, the unlisted built-in device that may have it; or NULL */
	uint32_t function; /* as in a pin; 0 unless it is held by a function with choices */
};

/*
 * Sorted by kind, then address. Every IRQ and DMA channel has a row; free ranges are listed for
 * ports 100h-3FFh and memory A0000h-EFFFFh.
 */
struct plan_map {
	struct plan_map_row *rows;
	size_t row_count;
	struct arena arena;
};

void plan_map(const struct plan *plan, struct plan_map *map);
void plan_map_free(struct plan_map *map);

/* Whether an ISA card that decodes only ten address lines would also answer for `others`. */
bool plan_ports_alias(const struct plan_board *board, const struct plan_resource *own,
		      const struct plan_resource *others);

#endif
