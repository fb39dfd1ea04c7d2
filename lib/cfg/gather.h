/*
 * Finding CFG files where people really have them: loose, in folders, in ZIP or LHA archives, on
 * FAT12 floppy images, and in any of those inside another. Nothing is written, and no name from an
 * archive is ever used as a path. A gathering owns what it holds, and ends with cfg_gathering_free.
 */
#ifndef CFG_GATHER_H
#define CFG_GATHER_H

#include "base/buffer.h"

#define CFG_MAX_ARCHIVE_SIZE ((size_t)32 << 20)
#define CFG_MAX_INNER_ARCHIVE_SIZE ((size_t)4 << 20)
#define CFG_MAX_UNPACKED_SIZE ((size_t)64 << 20) /* taken out of one archive and those in it */
#define CFG_MAX_GATHERED_SIZE ((size_t)16 << 20)
#define CFG_MAX_ARCHIVE_ENTRIES 20000
#define CFG_MAX_GATHERED_FILES 20000
#define CFG_MAX_ARCHIVE_DEPTH 3
#define CFG_MAX_FOLDER_DEPTH 32

struct cfg_found {
	const char *source; /* "DISK.ZIP > CFG/!ADP0001.CFG" */
	const uint8_t *data;
	size_t size;
	const char *problem; /* NULL, or why this file or archive could not be read */
	bool named;	     /* it is itself the path that was given */
};

/* A zeroed one is empty. */
struct cfg_gathering {
	struct cfg_found *files;
	size_t count;
	size_t size;	      /* of all their data */
	size_t overlay_count; /* vendors' .OVL files that were passed over */
	struct arena arena;
};

/*
 * Adds what `path` holds, with 1ABC1234.CFG after !ABC1234.CFG. One that cannot be read, or a limit
 * passed, is an ERROR_INPUT.
 */
bool cfg_gather(struct cfg_gathering *gathering, const char *path, struct error *err);

/* The same for a file that is in memory. */
bool cfg_gather_data(struct cfg_gathering *gathering, const char *path, const uint8_t *data,
		     size_t size, struct error *err);

void cfg_gathering_free(struct cfg_gathering *gathering);

#endif
