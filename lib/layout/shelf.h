/*
 * The CFG files and overlays in use, from the library or from a document. Plans borrow them, so
 * each stays on the shelf until shelf_free. A zeroed shelf has no library; one that it has is
 * borrowed.
 */
#ifndef LAYOUT_SHELF_H
#define LAYOUT_SHELF_H

#include "base/bundle.h"
#include "plan/overlay.h"

/* What a board is configured from. Either may be NULL. */
struct board_files {
	const struct cfg_board *cfg;
	const struct overlay *overlay;
};

struct shelf {
	struct cfg_library *library;
	struct shelf_item *items;
	size_t item_count;
	struct shelf_lookup *lookups;
	size_t lookup_count;
};

/*
 * The library's files for a board. If it has none that can be used, they are NULL and *problem says
 * why; otherwise it is "". `problem` may be NULL.
 */
struct board_files shelf_find(struct shelf *shelf, const char *id, unsigned duplicate,
			      const char **problem);

/* Parse a document's file, unless the same bytes are on the shelf already. */
const struct cfg_board *shelf_cfg(struct shelf *shelf, const struct bundle_file *file,
				  struct error *err);
const struct overlay *shelf_overlay(struct shelf *shelf, const struct bundle_file *file,
				    struct error *err);

void shelf_free(struct shelf *shelf);

#endif
