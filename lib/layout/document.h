/*
 * A layout as XML (docs/stores.md). An export holds its CFG files and overlays; in the database
 * they are kept beside the text, and each slot also has its struct layout_slot.
 */
#ifndef LAYOUT_DOCUMENT_H
#define LAYOUT_DOCUMENT_H

#include "layout/layout.h"

/* The latest. A document gets the earliest that can hold it, so that older programs read it. */
#define LAYOUT_VERSION 2
#define LAYOUT_MAX_SIZE ((size_t)4 << 20)
#define LAYOUT_MAX_FILES ((size_t)2 * PLAN_SLOTS)

enum layout_purpose {
	LAYOUT_FOR_DATABASE,
	LAYOUT_FOR_EXPORT,
};

/* `document` is overwritten, not freed. */
void layout_write(const struct layout *layout, enum layout_purpose purpose, bool simulated,
		  struct bundle *document);

enum layout_files {
	LAYOUT_LIBRARY_FIRST, /* the document's files serve where carried, or the library has none
			       */
	LAYOUT_CARRIED_FIRST, /* they all count as carried */
};

/*
 * `name` is for messages. Files that are inside the text are added to `document`. On failure, an
 * ERROR_INPUT, there is nothing to free.
 */
bool layout_read(struct layout *layout, struct shelf *shelf, struct bundle *document,
		 const char *name, enum layout_files files, struct error *err);

/* Appends bytes as the content of an element: lines of hex digits, each indented. */
void layout_add_hex_lines(struct buffer *out, int indent, const uint8_t *data, size_t size);

#endif
