/* A drive's defect lists: the primary one from the factory, and the one that has grown since. */
#ifndef DISK_DEFECTS_H
#define DISK_DEFECTS_H

#include "disk/disk.h"

/* These are the bits that ask for them (SCSI-2, table 126). */
enum defect_kind {
	DEFECTS_GROWN = 0x08,
	DEFECTS_PRIMARY = 0x10,
};

enum defect_format {
	DEFECT_BLOCK = 0,
	DEFECT_BYTES_FROM_INDEX = 4,
	DEFECT_SECTOR = 5,
};

#define DEFECT_WHOLE_TRACK UINT32_MAX

struct defect {
	uint32_t cylinder; /* these two are 0 in the block format */
	uint8_t head;
	uint32_t place; /* the block, sector or byte */
};

struct defect_list {
	uint8_t format; /* the drive's choice; if it is a vendor's own, there are no entries */
	struct defect *entries;
	size_t count;
	bool cut_short; /* the drive has more */
};

/* If it succeeds, the caller frees the entries. */
bool defects_read(struct disk *disk, enum defect_kind kind, struct defect_list *list,
		  struct error *err);

/* "block", "bytes-from-index", "sector" or "vendor". */
const char *defect_format_name(uint8_t format);

#endif
