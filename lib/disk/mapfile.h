/*
 * A surface as a file, in GNU ddrescue's map format. What that format has no place for goes into
 * comments that start with "# adl", which ddrescue passes over and, when it saves, drops.
 */
#ifndef DISK_MAPFILE_H
#define DISK_MAPFILE_H

#include "disk/disk.h"
#include "disk/surface.h"

#define MAPFILE_VERSION 1
#define MAPFILE_MAX_SIZE (8U << 20)
#define MAPFILE_MAX_RUNS 250000
#define MAPFILE_TEXT_SIZE sizeof(((struct disk_identity *)NULL)->serial)

/* Each is "" in a map that ddrescue wrote. */
struct mapfile_notes {
	char job[MAPFILE_TEXT_SIZE]; /* "image", or a scan's method */
	char vendor[MAPFILE_TEXT_SIZE];
	char product[MAPFILE_TEXT_SIZE];
	char revision[MAPFILE_TEXT_SIZE];
	char serial[MAPFILE_TEXT_SIZE];
	char simulated[MAPFILE_TEXT_SIZE];
	char device[MAPFILE_TEXT_SIZE]; /* where the drive was, and */
	char file[MAPFILE_TEXT_SIZE];	/* the image's name without its folder */
	char sha256[MAPFILE_TEXT_SIZE]; /* of a finished image */
	uint64_t block_size;
	uint64_t blocks;
	uint64_t pass; /* of a pattern test */
};

struct mapfile {
	struct mapfile_notes notes;
	struct map bytes; /* ddrescue counts in bytes, whatever the block size */
	uint64_t extent;  /* the end of the last run */
	bool finished;	  /* by its status line */
	struct map recovered;
	struct failures failures;
	struct surface_region regions[SURFACE_REGIONS];
};

/* Call mapfile_free after these two, whatever the result. `text` is cut up in the reading. */
bool mapfile_parse(struct mapfile *file, char *text, struct error *err);
bool mapfile_read(struct mapfile *file, const char *path, struct error *err);
void mapfile_free(struct mapfile *file);

/* Fills a new surface, as far as that reaches. A block is good only if all its bytes are. */
void mapfile_apply(const struct mapfile *file, struct surface *surface);

/* The same with no drive at hand: the size is the map's own. Free the surface if it succeeds. */
bool mapfile_surface(const struct mapfile *file, struct surface *surface, struct error *err);

/* `image_path` is NULL for a scan. */
struct mapfile_notes mapfile_notes_of(const struct disk *disk, const char *job,
				      const char *image_path);

/*
 * False if the map names another drive, or is of another size; `finding` then says how, with no
 * next step. mapfile_check_drive makes an ERROR_REFUSED of that.
 */
bool mapfile_is_of_drive(const struct mapfile *file, const struct disk *disk,
			 struct error *finding);
bool mapfile_check_drive(const struct mapfile *file, const struct disk *disk, struct error *err);

/* An ERROR_REFUSED if the map tells of blocks beyond a disk of that size. */
bool mapfile_check_reach(const struct mapfile *file, uint64_t blocks, uint64_t block_size,
			 struct error *err);

void mapfile_format(const struct mapfile_notes *notes, const struct surface *surface,
		    struct buffer *out);

#endif
