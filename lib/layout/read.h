/* What read.c and read_board.c share. */
#ifndef LAYOUT_READ_H
#define LAYOUT_READ_H

#include "base/xml.h"
#include "layout/document.h"

struct layout_reader {
	struct layout *layout;
	struct shelf *shelf;
	struct bundle *document;
	enum layout_files files;
};

/* Appends the hex content of an element that may hold `limit` bytes. */
bool layout_read_bytes(const xmlNode *node, size_t limit, struct buffer *out, struct error *err);

/* An attribute that holds a board's ID; "" if it is absent. */
bool layout_read_id(const xmlNode *node, const char *name, char id[EISA_ID_TEXT_SIZE],
		    struct error *err);

/* Reads a <board> into its slot, whose struct layout_slot has been read. */
bool layout_read_board(const struct layout_reader *reader, xmlNode *node, unsigned slot,
		       struct error *err);

#endif
