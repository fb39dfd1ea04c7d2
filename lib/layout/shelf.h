/*
 * The CFG files and overlays in use, from the library or from a document. Plans borrow them, so
 * each stays on the shelf until shelf_free. A zeroed shelf has no library; one that it has is
 * borrowed.
 */
#ifndef LAYOUT_SHELF_H
#define LAYOUT_SHELF_H

#include "base/bundle.h"
#include "nvram/record.h"
#include "plan/overlay.h"

/* What a board is configured from. Either may be NULL. */
struct board_files {
	const struct cfg_board *cfg;
	const struct overlay *overlay;
};

struct shelf {
	struct cfg_library *library;
	struct cfg_name named[NVRAM_SLOTS]; /* for the owner to set: as a machine file has them */
	struct shelf_item *items;
	size_t item_count;
	struct shelf_lookup *lookups;
	size_t lookup_count;
};

/*
 * The library's files with a duplicate number, or CFG_FIRST_FOUND; and those at one of its paths.
 * If they cannot be used, they are NULL and *problem says why; otherwise it is "". `problem` may be
 * NULL.
 */
struct board_files shelf_find_file(struct shelf *shelf, const char *id, unsigned duplicate,
				   const char **problem);
struct board_files shelf_load(struct shelf *shelf, const char *path, const char *id,
			      const char **problem);

/*
 * Which of the library's files for an ID is that of the board in a slot. It goes by the file that
 * the board `had`, else by its stored `record`, else by the machine file; the two may be NULL. It
 * never gives another card's file: docs/library.md has the rule.
 */
struct board_files shelf_pick(struct shelf *shelf, unsigned slot, const char *id,
			      const struct cfg_board *had, const struct nvram_record *record,
			      const char **problem);

/* Whether two files for one ID have the same bytes; and whether they are for the same card. */
bool shelf_same_text(const struct cfg_board *a, const struct cfg_board *b);
bool shelf_same_card(const struct cfg_board *a, const struct cfg_board *b);

/* Parse a document's file, unless the same bytes are on the shelf already. */
const struct cfg_board *shelf_cfg(struct shelf *shelf, const struct bundle_file *file,
				  struct error *err);
const struct overlay *shelf_overlay(struct shelf *shelf, const struct bundle_file *file,
				    struct error *err);

void shelf_free(struct shelf *shelf);

#endif
