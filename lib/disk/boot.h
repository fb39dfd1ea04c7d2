/*
 * What the BIOSes will make of a machine's disks: which become 80h and 81h, with what geometry, and
 * why the others do not. Taking a survey changes nothing.
 */
#ifndef DISK_BOOT_H
#define DISK_BOOT_H

#include "disk/disk.h"
#include "disk/geometry.h"

#define BOOT_FIRST_NUMBER 0x80

struct boot_disk {
	const char *address;
	const char *description;
	unsigned number;    /* 0 if no BIOS serves it */
	const char *reason; /* why not */
	uint64_t blocks;
	struct geometry geometry;
	uint64_t blocks_beyond; /* past the last cylinder that the BIOS can name */
	struct partition_table table;
	bool has_table; /* block 0 was read */
	bool inferred;
	struct geometry written_under;
	bool mismatch;
};

struct boot_survey {
	struct boot_disk *disks; /* in the order in which the BIOSes meet them */
	size_t count;
	const char **warnings; /* what will go wrong, and what to do */
	size_t warning_count;
	const char **notes; /* what had to be assumed */
	size_t note_count;
	struct arena arena; /* the caller frees it, whatever the result */
};

/* `cam` must not have opened an adapter yet. With `luns`, it looks wherever the BIOS would. */
bool boot_take_survey(struct boot_survey *survey, struct cam *cam, struct host *host, bool luns,
		      const struct progress *progress, struct error *err);

#endif
