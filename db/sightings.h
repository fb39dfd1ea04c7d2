/* How each machine with a draft or a history has been found. db/schema/2 explains the fields. */
#ifndef DB_SIGHTINGS_H
#define DB_SIGHTINGS_H

#include <stdint.h>

#include "base/mem.h"
#include "db/db.h"

struct db_sighting {
	int64_t id;
	const char *machine_key;
	const char *address;
	const char *name;
	bool simulated;
	const char *boards;
	const char *records;
	uint32_t extended_kib;
	bool inferred;
};

/* Newest first. The items and their strings lie in the arena, which the owner frees. */
struct db_sightings {
	struct db_sighting *items;
	size_t count;
	struct arena arena;
};

/* Makes it the newest, adding it if need be, and sets its id. */
bool db_sighting_put(struct db *db, struct db_sighting *sighting, struct error *err);

/* The caller frees the arena in any case. */
bool db_sighting_list(struct db *db, struct db_sightings *sightings, struct error *err);

#endif
