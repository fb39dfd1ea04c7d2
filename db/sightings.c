#include "db/sightings.h"

#include "db/query.h"

bool db_sighting_put(struct db *db, struct db_sighting *sighting, struct error *err)
{
	return db_run(db, err,
		      "INSERT INTO sightings (machine_key, address, name, simulated, boards, "
		      "records, "
		      "memory, inferred, turn) "
		      "VALUES (?, ?, ?, ?, ?, ?, ?, ?, (SELECT coalesce(max(turn), 0) + 1 FROM "
		      "sightings)) "
		      "ON CONFLICT (machine_key, address, boards, records, memory) "
		      "DO UPDATE SET name = excluded.name, inferred = excluded.inferred, "
		      "turn = excluded.turn",
		      "tttittii", sighting->machine_key, sighting->address, sighting->name,
		      (int64_t)sighting->simulated, sighting->boards, sighting->records,
		      (int64_t)sighting->extended_kib, (int64_t)sighting->inferred) &&
	       db_scalar(
		       db, &sighting->id, err,
		       "SELECT id FROM sightings WHERE machine_key = ? ORDER BY turn DESC LIMIT 1",
		       "t", sighting->machine_key);
}

static void take_sighting(void *context, const struct db_row *row)
{
	struct db_sightings *sightings = context;
	struct arena *arena = &sightings->arena;
	const struct db_sighting sighting = {
		.id = db_int(row, 0),
		.machine_key = arena_strdup(arena, db_text(row, 1)),
		.address = arena_strdup(arena, db_text(row, 2)),
		.name = arena_strdup(arena, db_text(row, 3)),
		.simulated = db_int(row, 4),
		.boards = arena_strdup(arena, db_text(row, 5)),
		.records = arena_strdup(arena, db_text(row, 6)),
		.extended_kib = (uint32_t)db_int(row, 7),
		.inferred = db_int(row, 8),
	};

	*ARENA_APPEND(arena, sightings->items, sightings->count) = sighting;
}

bool db_sighting_list(struct db *db, struct db_sightings *sightings, struct error *err)
{
	*sightings = (struct db_sightings){ 0 };
	return db_each(db, take_sighting, sightings, err,
		       "SELECT id, machine_key, address, name, simulated, boards, records, memory, "
		       "inferred FROM sightings ORDER BY turn DESC",
		       "");
}
