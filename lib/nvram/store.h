/*
 * A machine's whole stored configuration: its records, in the order in which they were found. A
 * zeroed store is empty. It owns its records: end it with nvram_store_free.
 */
#ifndef NVRAM_STORE_H
#define NVRAM_STORE_H

#include "nvram/record.h"

struct nvram_store {
	uint8_t major; /* the version of the utility that wrote it, or of the ESCD format */
	uint8_t minor;
	struct nvram_record *records;
	size_t record_count;
};

/* Adds a zeroed record. The pointer lasts until the next is added. */
struct nvram_record *nvram_store_add(struct nvram_store *store) NEVER_NULL;

/* The first record for `slot`, or NULL. */
const struct nvram_record *nvram_store_find(const struct nvram_store *store, unsigned slot);

void nvram_store_free(struct nvram_store *store);

/* nvram_record_check on each record; and every slot is below 64, and there once. */
bool nvram_store_check(const struct nvram_store *store, struct error *err);

/* The lowest slot in which the two differ by nvram_record_equal; -1 if they are the same. */
int nvram_store_difference(const struct nvram_store *a, const struct nvram_store *b);

#endif
