/*
 * Overlays. A vendor's overlay is machine code, which we never run. Ours is an XML file that
 * describes one free-form block: its bytes, its fields, and the forms in which they are shown.
 *
 * The block is a table with one row per device (or a single row). An overlay never changes and
 * holds no settings: those are the block's bytes, which the caller keeps. It owns its strings, none
 * of which is NULL, and ends with overlay_free.
 */
#ifndef PLAN_OVERLAY_H
#define PLAN_OVERLAY_H

#include "cfg/board.h"
#include "cfg/library.h"

#define OVERLAY_MAX_FILE_SIZE ((size_t)256 << 10)
#define OVERLAY_MAX_DATA 203
#define OVERLAY_ALL_ROWS (-1)

struct overlay_value {
	const char *name;    /* as typed and shown: "fr" */
	const char *label;   /* "fixed and removable disks" */
	const char *warning; /* to be shown when it is chosen */
	uint8_t bits;
	bool offered; /* false: it is understood when stored, but cannot be chosen */
};

enum overlay_field_kind {
	OVERLAY_WORD,
	OVERLAY_FLAG,	/* its values are named "yes" and "no" */
	OVERLAY_NUMBER, /* its values' names are decimal numbers */
};

struct overlay_field {
	const char *key; /* "parity" */
	const char *label;
	const char *help;
	enum overlay_field_kind kind;
	size_t offset; /* in a row */
	uint8_t mask;
	struct overlay_value *values;
	size_t value_count;
};

struct overlay_form {
	const char *title;
	const char *help;
	bool global; /* one value of each field serves all rows */
	/* It applies when these are parts of a setting's name and of its choice; "" for always. */
	const char *when_function;
	const char *when_choice;
	const struct overlay_field **fields;
	size_t field_count;
};

struct overlay {
	const char *name;  /* as INCLUDE gives it: "ADP0000.OVL" */
	const char *title; /* a name for the block's function: "SCSI Device Settings" */
	const char *type;  /* the stored function's type text: "SCSIDEVS" */
	uint8_t major;	   /* for the slot record's extension revision */
	uint8_t minor;

	uint8_t defaults[OVERLAY_MAX_DATA]; /* a whole new block, without its length byte */
	size_t size;
	size_t signature_size; /* leading bytes by which a stored block is known */

	const char *row_label; /* "SCSI ID"; rows count from 0 */
	unsigned row_count;
	size_t table_offset;
	size_t row_size;

	struct overlay_field *fields;
	size_t field_count;
	struct overlay_form *forms; /* at least one */
	size_t form_count;

	const char *path;
	const uint8_t *raw; /* the file, byte for byte */
	size_t raw_size;

	struct arena arena;
};

struct overlay *overlay_parse(const uint8_t *data, size_t size, const char *path,
			      struct error *err);

/* NAME.xml, for `INCLUDE = "NAME.OVL"`. The caller frees it. */
char *overlay_file_name(const char *include) NEVER_NULL;

/*
 * Finds and reads that file. If there is no such file it succeeds, with *overlay
 * NULL; a file that is not valid is an ERROR_INPUT.
 */
bool overlay_find(const struct cfg_library *library, const char *include, struct overlay **overlay,
		  struct error *err);

/* Accepts NULL. */
void overlay_free(struct overlay *overlay);

/* Appends a sentence or two on which of a board's settings are out of reach without `include`. */
void overlay_describe_missing(const struct cfg_board *board, const char *include,
			      struct buffer *out);

/*
 * The CFG file's own function of the overlay's type, whose stored form the block replaces. NULL if
 * it has none, as in our files: the block is then stored as one more function, after the others.
 */
const struct cfg_function *overlay_function(const struct overlay *overlay,
					    const struct cfg_board *board);

/* Whether a stored free-form function is this overlay's block, and long enough for every row. */
bool overlay_recognises(const struct overlay *overlay, const char *type, const uint8_t *data,
			size_t size);

/* The form in force. choices[i] is the index of the choice taken for board->settings[i]. */
const struct overlay_form *overlay_form(const struct overlay *overlay,
					const struct cfg_board *board, const unsigned *choices);

/* The offered value that a user's word names; otherwise an ERROR_INPUT that lists them. */
const struct overlay_value *overlay_find_value(const struct overlay_field *field, const char *name,
					       struct error *err);

/* From here on, `data` is a copy of overlay->defaults or a block that overlay_recognises. */

/* NULL if the stored bits are none of the field's values. */
const struct overlay_value *overlay_get(const struct overlay *overlay,
					const struct overlay_field *field, const uint8_t *data,
					unsigned row);

/* Changes the field's bits alone, in one row or in OVERLAY_ALL_ROWS. */
void overlay_put(const struct overlay *overlay, const struct overlay_field *field, uint8_t *data,
		 int row, const struct overlay_value *value);

/*
 * overlay_put for what a user typed, in any case. Returns the value, whose warning the caller
 * shows. A row, key or value that `form` does not allow is an ERROR_INPUT that lists what it does.
 */
const struct overlay_value *overlay_set(const struct overlay *overlay,
					const struct overlay_form *form, uint8_t *data, int row,
					const char *key, const char *value, struct error *err);

/* Under a global form, copies its fields from row 0 to the other rows. Call it before storing. */
void overlay_conform(const struct overlay *overlay, const struct overlay_form *form, uint8_t *data);

#endif
