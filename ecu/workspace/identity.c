/*
 * Which known machine this is. None has a serial number, and its address changes with the port or
 * the floppy, so it is told by its stored records, its boards and its address, in that order.
 * docs/history.md gives the rules. Twins cannot be told apart, so any doubt is said.
 */
#include <stdlib.h>

#include "base/file.h"
#include "ecu/workspace/internal.h"
#include "ecu/workspace/traits.h"

/* Each outweighs all of those below it together. */
enum evidence {
	SAME_AS_LAST_SEEN = 0x01, /* its records */
	KNOWN_ADDRESS = 0x02,
	SAME_BOARDS = 0x04,
	HALF_WRITTEN = 0x08, /* it lacks records that an unfinished save was writing */
	KNOWN_RECORDS = 0x10,
	OWN_ADDRESS = 0x20, /* one that can lead to no other machine */
};

static bool same(const char *a, const char *b)
{
	return strcmp(a, b) == 0;
}

/* The newest sighting of a machine, or NULL. */
static const struct db_sighting *last_seen(const struct workspace *workspace, const char *key)
{
	for (size_t i = 0; i < workspace->sightings.count; i++)
		if (same(workspace->sightings.items[i].machine_key, key))
			return &workspace->sightings.items[i];
	return NULL;
}

/* One board added, removed, moved or exchanged, at most. */
static bool has_nearly(const struct workspace *workspace, const char *boards)
{
	return traits_missing(boards, workspace->boards) <= 1 &&
	       traits_missing(workspace->boards, boards) <= 1;
}

static unsigned weigh_saves(const struct workspace *workspace, const struct db_sighting *last)
{
	const char *records = workspace->records;
	unsigned evidence = 0;
	bool saved_since = false;
	bool newest = true;

	for (size_t i = 0; i < workspace->all_saves.count; i++) {
		const struct db_save *save = &workspace->all_saves.entries[i];

		if (!same(save->machine_key, last->machine_key))
			continue;
		if (*records &&
		    (same(save->new_records, records) || same(save->old_records, records)))
			evidence |= KNOWN_RECORDS;
		if (!saved_since && !(evidence & KNOWN_RECORDS) && !save->unsettled &&
		    traits_same_system_board(last->boards, workspace->boards) &&
		    workspace_holds_rewrite_of(workspace, save))
			evidence |= KNOWN_RECORDS;
		saved_since |= save_has_outcome(save, DB_SAVE_SAVED);
		if (newest && (save->unsettled || save_has_outcome(save, DB_SAVE_WAITING)) &&
		    has_nearly(workspace, last->boards) &&
		    (workspace->census.state == NVRAM_CORRUPT ||
		     !same(save->old_records, records)) &&
		    traits_lack_a_record(records, save->new_records, workspace->boards))
			evidence |= HALF_WRITTEN;
		newest = false;
	}
	return evidence;
}

static unsigned weigh(const struct workspace *workspace, const struct db_sighting *last)
{
	const struct host_info *info = workspace->info;
	unsigned evidence = weigh_saves(workspace, last);

	for (size_t i = 0; i < workspace->sightings.count; i++) {
		const struct db_sighting *sighting = &workspace->sightings.items[i];

		if (!same(sighting->machine_key, last->machine_key))
			continue;
		if (same(sighting->address, info->key))
			evidence |= KNOWN_ADDRESS;
		if (*workspace->records && same(sighting->records, workspace->records))
			evidence |= KNOWN_RECORDS;
	}
	if (same(last->boards, workspace->boards))
		evidence |= SAME_BOARDS;
	if (same(last->records, workspace->records))
		evidence |= SAME_AS_LAST_SEEN;
	/* A file or this computer is one machine. So was every address, in version 1. */
	if (info->simulated
		    ? same(last->address, info->key)
		    : evidence & KNOWN_ADDRESS && (!(info->by_cable || info->deferred) ||
						   (last->inferred && evidence & SAME_BOARDS)))
		evidence |= OWN_ADDRESS;
	return evidence;
}

static bool file_is_gone(const struct db_sighting *sighting)
{
	return sighting->address[0] == '/' && !file_exists(sighting->address);
}

static bool is_enough(const struct workspace *workspace, const struct db_sighting *last,
		      unsigned evidence)
{
	const struct host_info *info = workspace->info;

	if (evidence & OWN_ADDRESS)
		return true;
	if (!traits_same_system_board(last->boards, workspace->boards))
		return false;
	/* Two machine files are two machines, unless one is the other renamed, or copied whole. */
	if (info->simulated && (info->key[0] != '/' || last->address[0] != '/' ||
				!(file_is_gone(last) || info->nvram_in_state)))
		return false;
	if (evidence & (KNOWN_RECORDS | HALF_WRITTEN))
		return true;
	if (*workspace->records)
		return evidence & KNOWN_ADDRESS && evidence & SAME_BOARDS && !info->simulated;
	return evidence & SAME_BOARDS ||
	       (evidence & KNOWN_ADDRESS && has_nearly(workspace, last->boards));
}

/* Of equals, the one that was seen last. */
static const struct db_sighting *best_match(const struct workspace *workspace)
{
	const struct db_sighting *best = NULL;
	unsigned most = 0;

	for (size_t i = 0; i < workspace->sightings.count; i++) {
		const struct db_sighting *last = &workspace->sightings.items[i];
		unsigned evidence;

		if (last->simulated != workspace->info->simulated ||
		    last != last_seen(workspace, last->machine_key))
			continue;
		evidence = weigh(workspace, last);
		if (evidence > most && is_enough(workspace, last, evidence)) {
			best = last;
			most = evidence;
		}
	}
	return best;
}

static char *new_key(const struct workspace *workspace)
{
	char *key = mem_strdup(workspace->info->key);

	for (unsigned number = 2; last_seen(workspace, key); number++) {
		free(key);
		key = mem_printf("%s#%u", workspace->info->key, number);
	}
	return key;
}

bool workspace_enter_sighting(const struct workspace *workspace, int64_t *id, struct error *err)
{
	const struct host_info *info = workspace->info;
	struct db_sighting sighting = { .machine_key = workspace->key,
					.address = info->key,
					.name = info->name,
					.simulated = info->simulated,
					.boards = workspace->boards,
					.records = workspace->records,
					.extended_kib = info->extended_kib };
	const bool ok = db_sighting_put(workspace->db, &sighting, err);

	*id = sighting.id;
	return ok;
}

/* From here on the copy and its original each have a history and a draft of their own. */
static bool inherit(const struct workspace *workspace, const char *original, struct error *err)
{
	struct db_draft draft;
	int64_t sighting;
	const bool ok =
		db_draft_get(workspace->db, original, &draft, err) &&
		workspace_enter_sighting(workspace, &sighting, err) &&
		db_save_inherit(workspace->db, workspace->key, original, err) &&
		(draft.document.text.size == 0 ||
		 db_draft_put(workspace->db, workspace->key, &draft.document, draft.sighting, err));

	bundle_free(&draft.document);
	return ok;
}

static void tell_of_namesake(struct workspace *workspace)
{
	for (size_t i = 0; i < workspace->sightings.count && !workspace->info->simulated; i++) {
		const struct db_sighting *other = &workspace->sightings.items[i];

		if (other->simulated || !traits_same_system_board(other->boards, workspace->boards))
			continue;
		NOTICE(workspace,
		       "this is taken for another machine than the one last seen on %s, which has "
		       "the same system board, so it has a draft and a history of its own; `ecu "
		       "history --all` lists the saves of both",
		       other->name);
		return;
	}
}

/* A blank store at a new address is as likely a twin's, whose draft must not replace this one's. */
static bool may_exist_twice(const struct workspace *workspace, const struct db_sighting *match)
{
	if (match->simulated)
		return !same(match->address, workspace->info->key) && !file_is_gone(match);
	return !(weigh(workspace, match) & (KNOWN_RECORDS | HALF_WRITTEN | KNOWN_ADDRESS));
}

/* False if the database cannot be written, which must not keep the user from looking. */
static bool branch_off(struct workspace *workspace, const struct db_sighting *match)
{
	struct db *db = workspace->db;
	struct error err;

	if (!db_begin(db, &err) ||
	    !db_finish(db, inherit(workspace, match->machine_key, &err), &err))
		return false;
	if (match->simulated)
		NOTICE(workspace, "this is taken for a copy of %s, and starts with its history",
		       match->address);
	else
		NOTICE(workspace,
		       "this has the boards of the machine that was last seen on %s, and starts "
		       "with a copy of its history",
		       match->name);
	return true;
}

void workspace_recognise(struct workspace *workspace)
{
	const struct db_sighting *match = best_match(workspace);

	workspace->key = new_key(workspace);
	if (!match) {
		tell_of_namesake(workspace);
	} else if (workspace->use == WORKSPACE_PEEK || !may_exist_twice(workspace, match) ||
		   !branch_off(workspace, match)) {
		free(workspace->key);
		workspace->key = mem_strdup(match->machine_key);
	}
}

/* Whether a save that is unfinished, or has only now been heard of, accounts for the records. */
static bool records_are_explained(const struct workspace *workspace)
{
	const struct db_save *save = workspace->history.entries;

	if (!workspace->info->has_bios || workspace->damaging)
		return true;
	return workspace->history.count > 0 && same(save->new_records, workspace->records) &&
	       (!save_ended_whole(save) || save->id == workspace->applied_id);
}

static bool were_only_rewritten(const struct workspace *workspace, const char *records)
{
	const struct db_save *save = history_newest(&workspace->history, DB_SAVE_SAVED);

	return save && same(save->new_records, records) &&
	       workspace_holds_rewrite_of(workspace, save);
}

/* How the machine was then, to follow "when"; NULL if it was as it is now. */
static const char *difference(const struct workspace *workspace, const struct db_sighting *then)
{
	const uint32_t memory = workspace->info->extended_kib;
	/* A draft of version 1 shows only some of the records. */
	const bool same_records = then->inferred
					  ? traits_missing(then->records, workspace->records) == 0
					  : same(then->records, workspace->records);

	if (!same(then->boards, workspace->boards))
		return "the slots held other boards";
	if (!same_records && !records_are_explained(workspace) &&
	    !were_only_rewritten(workspace, then->records))
		return "the NVRAM held other records";
	if (memory && then->extended_kib && memory != then->extended_kib)
		return "another amount of memory was fitted";
	return NULL;
}

/* This is said until the user takes the draft over by editing or saving it, or drops it. */
static bool tell_of_draft(struct workspace *workspace, int64_t id)
{
	for (size_t i = 0; i < workspace->sightings.count; i++) {
		const struct db_sighting *then = &workspace->sightings.items[i];
		const char *when = then->id == id ? difference(workspace, then) : NULL;

		if (then->id != id || (!when && same(then->address, workspace->info->key)))
			continue;
		NOTICE(workspace,
		       "the draft was made on %s%s%s, and may be another machine's; `ecu diff` "
		       "shows it, and `ecu discard` drops it",
		       then->simulated ? then->address : then->name, when ? ", when " : "",
		       when ? when : "");
		return true;
	}
	return false;
}

/* This is said once, since the sighting is then entered. */
static void tell_of_history(struct workspace *workspace, const struct db_sighting *last)
{
	const unsigned evidence = weigh(workspace, last);

	if (!(evidence & KNOWN_ADDRESS))
		NOTICE(workspace,
		       "this is taken for the machine that was last seen on %s, and has its "
		       "history",
		       last->simulated ? last->address : last->name);
	else if (!last->simulated && *workspace->records && !(evidence & KNOWN_RECORDS) &&
		 !workspace->damaging)
		NOTICE(workspace,
		       "the NVRAM holds records that are new to the history: another program has "
		       "written it, or this is another machine with the same boards");
}

void workspace_compare_sighting(struct workspace *workspace, const struct db_draft *draft)
{
	const struct db_sighting *last = last_seen(workspace, workspace->key);
	const bool told = tell_of_draft(workspace, draft->sighting);
	struct error unentered;
	int64_t id;

	if (!last || workspace->use == WORKSPACE_PEEK)
		return;
	if (!told && workspace->history.count > 0)
		tell_of_history(workspace, last);
	if (!last->inferred && same(last->address, workspace->info->key) &&
	    same(last->boards, workspace->boards) && same(last->records, workspace->records))
		return;
	/* Looking must work with a database that cannot be written. */
	if (workspace_enter_sighting(workspace, &id, &unentered) && workspace->applied_id && !told)
		db_draft_set_sighting(workspace->db, workspace->key, id, &unentered);
}
