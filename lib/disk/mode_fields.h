/* Names for the pages and fields of a disk's mode parameters, to show them and to change them. */
#ifndef DISK_MODE_FIELDS_H
#define DISK_MODE_FIELDS_H

#include "disk/mode.h"

struct mode_field {
	uint8_t page;
	uint8_t byte;  /* the first, counted from the page's header */
	uint8_t shift; /* of the lowest bit, in the last byte */
	uint8_t bits;
	const char *name;     /* "write-cache" */
	const char *standard; /* what the standard calls it: "WCE"; or "" */
};

/* All of a drive's pages, in each of their forms. */
struct mode_set {
	struct mode_reply replies[MODE_CONTROL_COUNT]; /* empty where the drive has no such form */
};

/* It fails only if the drive will not give even its current values. */
bool mode_set_read(struct disk *disk, struct mode_set *set, struct error *err);

/* page->size is 0 if it is absent. */
void mode_set_page(const struct mode_set *set, enum mode_control control, uint8_t code,
		   struct mode_page *page);

/* "caching", or "not decoded". */
const char *mode_page_name(const struct disk_identity *id, uint8_t code);

/* The fields of a page, one by one, as far as it reaches: start with NULL, and stop at NULL. */
const struct mode_field *mode_next_field(const struct disk_identity *id,
					 const struct mode_page *page,
					 const struct mode_field *field);

/* The name of every field, for completion; NULL after the last. */
const char *mode_field_name(size_t index);

/* 0 if the page is too short to hold it. */
uint32_t mode_field_get(const struct mode_field *field, const struct mode_page *page);

/* Those that describe the format are left to `adl format`, whatever the drive allows. */
bool mode_field_is_changeable(const struct mode_field *field, const struct mode_set *set);

struct mode_change {
	const struct mode_field *field;
	uint32_t value;
};

/* Reads NAME=VALUE, by either name, and checks it against what the drive can change. */
bool mode_change_parse(const struct disk *disk, const struct mode_set *set, const char *text,
		       struct mode_change *change, struct error *err);

/* Makes the changes, a page at a time, and reads each page back. */
bool mode_change_apply(struct disk *disk, const struct mode_change *changes, size_t count,
		       bool save, struct error *err);

#endif
