/*
 * Why blocks failed, by kind. A ddrescue map has one state for them all, but a blank block, a
 * decayed one and one that met noise on the cable call for different next steps.
 */
#ifndef DISK_FAILURE_H
#define DISK_FAILURE_H

#include "disk/map.h"
#include "disk/sense.h"

enum failure_kind {
	FAILURE_MEDIUM,
	FAILURE_BLANK,
	FAILURE_HARDWARE,
	FAILURE_ABORTED,
	FAILURE_REJECTED,
	FAILURE_NOT_READY,
	FAILURE_TIMEOUT,
	FAILURE_BUS,
	FAILURE_CUT_SHORT,
	FAILURE_WRONG_DATA,
	FAILURE_OTHER,
	FAILURE_UNKNOWN, /* in an earlier run that kept no reason */
	FAILURE_KINDS,
};

struct failure_words {
	const char *name;    /* for JSON and maps: "medium-error" */
	const char *label;   /* "Medium errors" */
	const char *meaning; /* "the drive cannot read them" */
};

/* The last failure of each block. It stays when the block is read after all. */
struct failures {
	struct map blocks[FAILURE_UNKNOWN];   /* MAP_BAD in one of these at most */
	struct verdict latest[FAILURE_KINDS]; /* OUTCOME_OK if this run has met none */
};

const struct failure_words *failure_words(enum failure_kind kind);
enum failure_kind failure_kind_of(const struct verdict *verdict);

/* FAILURE_UNKNOWN for any other name. */
enum failure_kind failure_kind_named(const char *name);

void failures_init(struct failures *failures, uint64_t blocks);
void failures_free(struct failures *failures);

void failures_set(struct failures *failures, uint64_t first, uint64_t end, enum failure_kind kind);
void failures_copy(struct failures *to, const struct failures *from);

/* Makes `found`, whose MAP_BAD blocks are the bad blocks of `map` that are of that kind. */
void failures_select(const struct failures *failures, const struct map *map, enum failure_kind kind,
		     struct map *found);

#endif
