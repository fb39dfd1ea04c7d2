/*
 * The file that holds a drive's data. It is made, sparse, by the first write, and what lies beyond
 * its end reads as zeros. Its owner sets the first three members; this module frees `path`.
 */
#ifndef SIM_DRIVE_MEDIUM_H
#define SIM_DRIVE_MEDIUM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

struct drive_medium {
	char *path; /* NULL to keep the data in memory */
	uint64_t size;
	struct error *trouble; /* where a failure is described */
	int fd;
	bool is_open;
	bool is_writable;
};

bool drive_medium_read(struct drive_medium *medium, uint8_t *data, size_t size, uint64_t offset);
bool drive_medium_write(struct drive_medium *medium, const uint8_t *data, size_t size,
			uint64_t offset);
bool drive_medium_zero(struct drive_medium *medium, uint64_t size, uint64_t offset);
bool drive_medium_flush(struct drive_medium *medium);
void drive_medium_free(struct drive_medium *medium);

#endif
