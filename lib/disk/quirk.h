/* Drives that must not be sent something, because finding that out by trying would hang them. */
#ifndef DISK_QUIRK_H
#define DISK_QUIRK_H

#include "disk/disk.h"

enum quirk_flag {
	QUIRK_LUN_0_ONLY = 1 << 0,
	QUIRK_NO_SERIAL = 1 << 1,
	QUIRK_NO_MODE_SENSE = 1 << 2,
	QUIRK_NO_CDB_6 = 1 << 3,	   /* for reads and writes */
	QUIRK_SHORT_MODE_SENSE = 1 << 4,   /* 192 bytes */
	QUIRK_NO_CACHING_REQUEST = 1 << 5, /* that page is to be taken from "all pages" */
};

/* By the drive's name, its answer to INQUIRY (the last command), and the path that reaches it. */
unsigned quirk_find(const struct disk *disk);

#endif
