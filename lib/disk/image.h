/*
 * A disk's image file and its map. This is the care of the two files: what may be overwritten,
 * and what is safe on disk. resume.h decides what may be carried on, and rescue.h what to read.
 */
#ifndef DISK_IMAGE_H
#define DISK_IMAGE_H

#include "disk/compare.h"
#include "disk/digest.h"
#include "disk/journal.h"

#define IMAGE_JOB "image" /* in a map's notes */

struct image_options {
	const char *path;
	const char *map_path; /* NULL for the usual one */
	unsigned retries;
	bool no_hash;
	bool same_drive; /* the user insists that the files are this drive's */
};

struct image {
	struct disk *disk;
	struct image_options options;
	char *map_path;
	struct surface surface;
	struct journal journal;
	int fd;
	struct digest *digest;
	struct map retried_from; /* what was good before a run with only failed blocks to read */
	uint64_t unstarted;	 /* bytes whose way to the disk has not begun */

	/* For the user to be told */
	bool begun;		      /* both files exist */
	uint64_t resumed;	      /* blocks that were good already */
	struct comparison comparison; /* of those with the drive */
	struct error *overruled;      /* what would have been refused, but for `same_drive` */
	size_t overruled_count;
	bool map_set_aside; /* the usual map had outlived its image */
	bool keeps_old_map; /* it was of another drive or size, and the user insisted */
	char *old_map_path; /* where the earlier map is kept in those two cases, once that is done
			     */
	bool altered;	    /* nothing was copied, and yet its SHA-256 is not the map's */
	bool reallocates;
	char sha256[DIGEST_TEXT_SIZE]; /* "" until it is finished */
};

/* The usual map of an image: IMAGE.map. The caller frees it. */
char *image_usual_map(const char *path);

/* The block size that an image's usual map gives; 0 if there is none, or it is of another size. */
uint32_t image_block_size(const char *path);

/*
 * Checks the files, and if there is a map, compares them with the drive; nothing is written. Call
 * disk_require_medium and the guard for written files first, and image_close afterwards whatever
 * the result.
 */
bool image_open(struct image *image, struct disk *disk, const struct image_options *options,
		struct error *err);

/* Is the drive known to differ from the image, where the map calls that copied? */
bool image_differs(const struct image *image);

/* However it ends, the map is brought up to date if that can be done. */
bool image_run(struct image *image, struct error *err);

/* Accepts a zeroed one. */
void image_close(struct image *image);

#endif
