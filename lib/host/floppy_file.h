/*
 * The contents of the boot floppy's files (host/floppy_format.h). They come from another machine by
 * way of an old disk, so nothing in them is trusted. An `image` is a whole floppy, and a `file` one
 * file of it.
 */
#ifndef HOST_FLOPPY_FILE_H
#define HOST_FLOPPY_FILE_H

#include "host/floppy.h"
#include "host/floppy_format.h"

struct floppy_function {
	uint8_t status;
	uint8_t block[FLOPPY_BLOCK_SIZE];
};

struct floppy_slot {
	uint8_t status;
	struct host_registers summary;
	struct floppy_function *functions; /* as many as DH says */
};

/* What the BIOS told the agent. End it with floppy_machine_free, after a failure too. */
struct floppy_machine {
	bool eisa;
	uint32_t base_kib;
	uint32_t extended_kib;
	uint32_t store_crc;
	uint8_t ids[FLOPPY_SLOTS][FLOPPY_ID_SIZE];
	struct floppy_slot slots[FLOPPY_STORE_SLOTS];
};

bool floppy_machine_read(struct floppy_machine *machine, const struct buffer *image,
			 struct error *err);
bool floppy_machine_decode(struct floppy_machine *machine, const struct buffer *file,
			   struct error *err);
void floppy_machine_free(struct floppy_machine *machine);

bool floppy_outcome_read(struct floppy_outcome *outcome, const struct buffer *image,
			 struct error *err);

/* Replaces PENDING.DAT. With no `job`, what is left there says that it was withdrawn. */
bool floppy_job_write(struct buffer *image, const struct floppy_job *job, uint32_t number,
		      const struct floppy_machine *machine, struct error *err);

/*
 * Reads a file that is laid out as a job. The records point into it, and there is no summary.
 * *incomplete: it is the backup of a store that could not all be read.
 */
bool floppy_job_decode(struct floppy_job *job, bool *incomplete, const struct buffer *file,
		       struct error *err);

#endif
