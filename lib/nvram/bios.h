/*
 * The store of a machine, through INT 15h AH=D8h: the only portable way to it, since every BIOS
 * lays its NVRAM out differently.
 */
#ifndef NVRAM_BIOS_H
#define NVRAM_BIOS_H

#include "base/progress.h"
#include "host/host.h"
#include "nvram/store.h"

enum nvram_state {
	NVRAM_VALID,
	NVRAM_BLANK,
	NVRAM_CORRUPT, /* all or part of it cannot be read */
};

/*
 * Reads every record that can be read. A blank or corrupt store is no failure. On failure there is
 * nothing to free.
 */
bool nvram_read(struct host *host, struct nvram_store *store, enum nvram_state *state,
		struct error *err);

/* One record. *present is false, and the record empty, if the slot has none that can be read. */
bool nvram_read_slot(struct host *host, unsigned slot, struct nvram_record *record, bool *present,
		     struct error *err);

/* What the machine holds after nvram_write, by what was read back. */
enum nvram_outcome {
	NVRAM_WRITTEN,
	NVRAM_UNCHANGED, /* the old records: never erased, or put back */
	NVRAM_UNKNOWN,	 /* neither the new records nor the old */
};

/*
 * Erases, writes and reads back; on any failure it puts `old` back, and reads that back too. The
 * caller has read `old` just now, and has saved it where it outlives a crash. Once begun, this
 * cannot be cancelled.
 */
bool nvram_write(struct host *host, const struct nvram_store *wanted, const struct nvram_store *old,
		 const struct progress *progress, enum nvram_outcome *outcome, struct error *err);

#endif
