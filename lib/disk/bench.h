/*
 * A drive's speed, measured in the three ways that the buyer's guide in the SCSI anthology advises,
 * since any one of them alone flatters some drives. It only reads.
 */
#ifndef DISK_BENCH_H
#define DISK_BENCH_H

#include "disk/disk.h"

enum bench_kind {
	BENCH_SEQUENTIAL, /* the medium's rate */
	BENCH_RANDOM,	  /* a seek over a third of the disk, and a wait for the sector */
	BENCH_REPEATED,	  /* the cache and the bus */
	BENCH_KINDS,
};

/* Reads that met a bad block are only counted. */
struct bench_result {
	uint64_t reads;
	uint64_t bytes;
	uint64_t time_us;
	uint64_t failures;
};

/* If so, what is read stays in the old machine, and the times are those that its agent measures. */
bool bench_is_by_cable(const struct disk *disk);

const char *bench_kind_name(enum bench_kind kind);

/* Call disk_require_medium first. */
bool bench_run(struct disk *disk, enum bench_kind kind, struct bench_result *result,
	       struct error *err);

#endif
