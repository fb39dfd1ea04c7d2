/*
 * What a board's selections come to: resources, port writes, switch settings and notes for its
 * drivers. For a board whose stored record goes back unchanged, resources and writes are the
 * record's own. A view points into the CFG description, owns the rest, and ends with
 * plan_view_free.
 */
#ifndef PLAN_VIEW_H
#define PLAN_VIEW_H

#include "base/text.h"
#include "plan/alternative.h"

/* One IRQ, one DMA channel, or a range of ports or memory; both ends are included. */
struct plan_resource {
	enum cfg_resource_kind kind;
	uint32_t first;
	uint32_t last;
	bool shared;
	bool level;
	bool pinned;
	bool ram; /* memory of type SYS */
};

/* A function or a subfunction, in the file's order; then those that only the record has. */
struct plan_function {
	const char *name;
	const char *choice;		/* "" if it has none, or it is not known */
	const struct cfg_function *cfg; /* NULL if only the record has it */
	bool disabled;
	bool chosen;	/* by the user */
	uint32_t total; /* bytes, if the choice has a TOTALMEM; else 0 */
	/* What the stored record does not show. It is left out of the other members. */
	bool choice_unknown, total_unknown, value_unknown;
	const bool *possible; /* if the choice is unknown: by choice, whether it may be that */
	struct plan_alternative *alternatives;
	size_t alternative_count;
	struct plan_resource *resources;
	size_t resource_count;
};

struct plan_view {
	struct plan_function *functions;
	size_t function_count;
	struct nvram_write *writes; /* in the order in which POST performs them */
	size_t write_count;
	struct cfg_bits *blocks; /* one for each of cfg->blocks, for cfg/draw.h */
	const char **software;	 /* one for each of cfg->software: its text with the INITs' */
	const char **warnings; /* INITs that contradict each other; a record that cannot be made */
	size_t warning_count;
	const char *unknown; /* a sentence on what the record does not show; NULL if it shows all */
	struct arena arena;
};

/* The slot holds a board. Settings that are not yet solved have their choice at most. */
void plan_view(const struct plan *plan, unsigned slot, struct plan_view *view);
void plan_view_free(struct plan_view *view);

/* "IRQ", "DMA", "ports", "memory" */
const char *plan_kind_name(enum cfg_resource_kind kind);

/* "11", "330h-333h", "C8000h-CBFFFh" */
struct phrase plan_range_text(enum cfg_resource_kind kind, uint32_t first, uint32_t last);

/* "IRQ 11", "port 330h", "memory at C8000h" */
struct phrase plan_pin_text(struct plan_pin pin);

#endif
