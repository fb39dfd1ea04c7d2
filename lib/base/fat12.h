/*
 * FAT12 floppy images, held in memory. Reading takes any image, however damaged or hostile: each
 * cluster is given to one file at most, so the work and the output never exceed the image's size.
 * Writing is only what a boot floppy needs: a new volume, and files in its root directory.
 */
#ifndef BASE_FAT12_H
#define BASE_FAT12_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"
#include "base/error.h"

#define FAT12_SECTOR_SIZE 512
#define FAT12_MAX_IMAGE_SIZE ((size_t)32 << 20)
#define FAT12_MAX_DEPTH 32

/* Valid only during the visit. */
struct fat12_file {
	/*
	 * Short names parted by '/': "CFG/!ADP0000.CFG". No part is empty, "." or "..", and a byte
	 * that is not printable ASCII, or is a slash, has become '_'.
	 */
	const char *path;
	const uint8_t *data;
	size_t size;
	/* NULL, or why this file or directory cannot be read; `size` is then 0. */
	const char *damage;
};

/* Returns false, with `err` filled, to end the walk. */
typedef bool fat12_visitor(void *context, const struct fat12_file *file, struct error *err);

/* Whether the bytes start like a FAT12 volume, with a parameter block or (DOS 1) without. */
bool fat12_recognise(const uint8_t *image, size_t size);

/* Visits every file, in subdirectories too. What is no FAT12 volume is an ERROR_INPUT. */
bool fat12_walk(const uint8_t *image, size_t size, fat12_visitor *visit, void *context,
		struct error *err);

/* Appends the root directory's file `name` to `out`. A missing one is an ERROR_INPUT. */
bool fat12_read(const uint8_t *image, size_t size, const char *name, struct buffer *out,
		struct error *err);

/* Overwrites the start of that file where it lies, and zeroes the rest. Its size stays. */
bool fat12_update(uint8_t *image, size_t size, const char *name, const uint8_t *data,
		  size_t data_size, struct error *err);

struct fat12_new_file {
	const char *name; /* "AGENT.COM" */
	const uint8_t *data;
	size_t data_size;
	size_t size; /* of the file: zeros follow the data */
	bool read_only;
};

struct fat12_new_volume {
	unsigned kib;		  /* 720, 1200 or 1440 */
	const uint8_t *boot_code; /* a sector, whose parameter block is filled in here */
	const char *label;
	uint32_t serial;
	int64_t time; /* Unix seconds */
	/* Laid out in order and in one piece each, from the first data sector. */
	const struct fat12_new_file *files;
	size_t file_count;
};

/* Makes a volume in `image`, which must be empty. */
bool fat12_create(const struct fat12_new_volume *volume, struct buffer *image, struct error *err);

#endif
