/* Surface scans: by VERIFY, by reading, or by writing patterns and reading them back. */
#ifndef DISK_SCAN_H
#define DISK_SCAN_H

#include "disk/journal.h"

enum scan_method {
	SCAN_VERIFY,
	SCAN_READ,
	SCAN_PATTERN, /* destroys the data */
};

struct scan {
	enum scan_method method; /* SCAN_VERIFY becomes SCAN_READ for a drive that lacks it */
	uint32_t chunk;		 /* blocks in a command; 0 to leave it to us */
	struct journal *journal; /* may be NULL; a pattern test keeps its pass in the notes */
	bool too_fast;		 /* a result: VERIFY ran faster than the drive can read */
};

/* "verify", "read" or "pattern". */
const char *scan_method_name(enum scan_method method);

/* Settles the untried blocks of `surface`. Call disk_require_medium first. */
bool scan_run(struct disk *disk, struct scan *scan, struct surface *surface, struct error *err);

#endif
