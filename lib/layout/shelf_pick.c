/* Telling apart the files that share an ID. */
#include <string.h>

#include "base/text.h"
#include "layout/shelf.h"
#include "nvram/rewrite.h"
#include "plan/plan.h"

/* What is known of a slot's file. */
struct clue {
	const char *id;
	unsigned duplicate;
	const struct cfg_board *had;	   /* or NULL */
	const struct nvram_record *record; /* likewise */
};

bool shelf_same_text(const struct cfg_board *a, const struct cfg_board *b)
{
	return a->raw_size == b->raw_size && memcmp(a->raw, b->raw, a->raw_size) == 0;
}

/* An ID that the board itself gives says what it is. ISA cards' IDs were made up, and repeat. */
bool shelf_same_card(const struct cfg_board *a, const struct cfg_board *b)
{
	return a->readable_id || b->readable_id || cfg_board_is_system(a) ||
	       (text_equal(a->name, b->name) && text_equal(a->maker, b->maker));
}

static bool is_same_text(const struct clue *clue, const struct cfg_board *cfg)
{
	if (!cfg)
		return false;
	if (clue->had)
		return shelf_same_text(clue->had, cfg);
	return nvram_record_sums_a_file(clue->record) && clue->record->checksum == cfg->checksum;
}

/* Another library may have numbered the files in another order. */
static struct board_files find_same_text(struct shelf *shelf, const struct clue *clue)
{
	const char *path;

	for (size_t i = 0; (path = cfg_library_nth_path(shelf->library, clue->id, i)); i++) {
		const struct board_files files = shelf_load(shelf, path, clue->id, NULL);
		struct board_files front;

		if (!is_same_text(clue, files.cfg))
			continue;
		/* A file that hides one for the same card is there to replace it. */
		front = shelf_find_file(shelf, clue->id, files.cfg->duplicate, NULL);
		if (front.cfg == files.cfg || (front.cfg && !shelf_same_card(front.cfg, files.cfg)))
			return files;
	}
	return (struct board_files){ 0 };
}

static bool offers_what_is_stored(const struct clue *clue, struct board_files files)
{
	struct plan *plan = plan_new();
	const struct plan_board *board = plan_add(plan, clue->record->slot, clue->id, files.cfg,
						  files.overlay, clue->record);
	const bool offers = board->origin != PLAN_UNMATCHED;

	plan_free(plan);
	return offers;
}

/*
 * For a record whose checksum names no file, as after a BIOS or a vendor's utility has written it:
 * the one other card's file that offers its resources, where the file of its number does not.
 */
static struct board_files find_by_resources(struct shelf *shelf, const struct clue *clue,
					    struct board_files numbered)
{
	struct board_files found = { 0 };
	const char *path;

	for (size_t i = 0; (path = cfg_library_nth_path(shelf->library, clue->id, i)); i++) {
		const struct board_files files = shelf_load(shelf, path, clue->id, NULL);

		if (!files.cfg || shelf_same_card(files.cfg, numbered.cfg) ||
		    (found.cfg && shelf_same_card(files.cfg, found.cfg)) ||
		    !offers_what_is_stored(clue, files))
			continue;
		if (found.cfg || offers_what_is_stored(clue, numbered))
			return (struct board_files){ 0 };
		found = files;
	}
	return found;
}

/* Whether a file of another number may stand in for a missing one. */
static bool may_stand_in(const struct clue *clue, const struct cfg_board *cfg)
{
	if (clue->had)
		return clue->duplicate == 0 && shelf_same_card(clue->had, cfg);
	return cfg->readable_id || cfg_board_is_system(cfg);
}

/*
 * A record alone cannot tell an edit of its file from another card's file. It is taken to be the
 * latter if a made-up ID is known to be shared, and the file is neither its text nor offers it.
 */
static bool is_for_another_card(const struct clue *clue, struct board_files files)
{
	if (clue->had)
		return !shelf_same_card(clue->had, files.cfg);
	return !may_stand_in(clue, files.cfg) &&
	       (clue->duplicate > 0 || (clue->record->flags & NVRAM_SLOT_DUPLICATE_IDS)) &&
	       nvram_record_sums_a_file(clue->record) && !offers_what_is_stored(clue, files);
}

static struct board_files follow(struct shelf *shelf, const struct clue *clue, const char **problem)
{
	struct board_files files = shelf_find_file(shelf, clue->id, clue->duplicate, problem);
	struct board_files other;

	if (!shelf->library || is_same_text(clue, files.cfg))
		return files;
	other = find_same_text(shelf, clue);
	if (!other.cfg && !clue->had && files.cfg)
		other = find_by_resources(shelf, clue, files);
	if (!other.cfg && !cfg_library_path(shelf->library, clue->id, clue->duplicate, NULL)) {
		other = shelf_find_file(shelf, clue->id, CFG_FIRST_FOUND, NULL);
		if (other.cfg && !may_stand_in(clue, other.cfg))
			return files;
	}
	if (other.cfg) {
		*problem = "";
		return other;
	}
	if (files.cfg && is_for_another_card(clue, files)) {
		*problem = clue->had ? "the library's file of that name is for another card"
				     : "the library's file of that name seems to be for another "
				       "card; add the right one with `ecu library add`, or remove "
				       "the board and add it again";
		return (struct board_files){ 0 };
	}
	return files;
}

static unsigned named_duplicate(const struct shelf *shelf, unsigned slot, const char *id)
{
	char named[EISA_ID_TEXT_SIZE];
	unsigned duplicate;

	if (cfg_name_read(shelf->named[slot].text, named, &duplicate) && strcmp(named, id) == 0)
		return duplicate;
	return CFG_FIRST_FOUND;
}

struct board_files shelf_pick(struct shelf *shelf, unsigned slot, const char *id,
			      const struct cfg_board *had, const struct nvram_record *record,
			      const char **problem)
{
	struct clue clue = { .id = id, .record = record };
	const char *unwanted;

	/* The generic system board stands in under another board's ID. */
	if (had && strcmp(had->id, id) == 0) {
		clue.had = had;
		clue.duplicate = had->duplicate;
	} else if (record) {
		clue.duplicate = record->flags & NVRAM_SLOT_DUPLICATE_NUMBER;
	} else {
		return shelf_find_file(shelf, id, named_duplicate(shelf, slot, id), problem);
	}
	return follow(shelf, &clue, problem ? problem : &unwanted);
}
