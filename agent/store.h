/*
 * The stored configuration, through INT 15h. A `job` is the far address of something laid out like
 * PENDING.DAT. Call these on an EISA machine only, store_read aside.
 */
#ifndef AGENT_STORE_H
#define AGENT_STORE_H

#include "agent/pc.h"

/* The owner gives the areas their base and capacity. */
struct store {
	struct area answers; /* as MACHINE.DAT holds them */
	struct area job;     /* that would write the store back */
	unsigned records;
	bool incomplete; /* something could not be read */
	uint32_t crc;
};

/* Reads the slots' IDs and the whole store, however blank or corrupt. */
void store_read(struct store *store);

/* Where a job's records end and its text starts; 0 if they overrun it. */
uint32_t store_job_text(uint32_t job);

/* Whether the store, as it was last read, has exactly the job's records. */
bool store_holds(const struct store *store, uint32_t job);

struct store_fault {
	enum {
		STORE_ERASING,
		STORE_WRITING,
		STORE_COMPARING,
	} step;
	unsigned slot;
	unsigned status; /* the BIOS's */
};

/* Erases, writes the job's records, reads all back into `store`, and compares. */
bool store_write(struct store *store, uint32_t job, struct store_fault *fault);

#endif
