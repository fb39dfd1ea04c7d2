/* Writing over a disk, with an image or with zeros. All that is written is read back. */
#ifndef DISK_RESTORE_H
#define DISK_RESTORE_H

#include "disk/digest.h"
#include "disk/surface.h"

struct restore {
	struct disk *disk;
	const char *path;
	int fd;
	struct surface surface; /* of the image's blocks: those that did not take it are bad */
	uint64_t unread;	/* blocks that the map says were never copied into the image */
	char sha256[DIGEST_TEXT_SIZE]; /* "" unless the map has one, and the image matches it */
};

struct restore_options {
	const char *map_path; /* NULL for the usual map, if there is one */
	bool hash;
	bool raw; /* the file is the disk's blocks, whatever it looks like */
};

/*
 * Checks that the image suits the disk, and is what its map says; nothing is written. Call
 * restore_close afterwards, whatever the result.
 */
bool restore_open(struct restore *restore, struct disk *disk, const char *path,
		  const struct restore_options *options, struct error *err);
bool restore_run(struct restore *restore, struct error *err);
void restore_close(struct restore *restore); /* accepts a zeroed one */

/* Zeros the blocks of `surface`, which are the disk's first. */
bool restore_zeros(struct disk *disk, struct surface *surface, struct error *err);

#endif
