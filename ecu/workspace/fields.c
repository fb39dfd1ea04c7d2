#include "ecu/workspace/fields.h"

#include "nvram/describe.h"
#include "nvram/rewrite.h"

#define NONE "none"

struct comparison {
	struct diff *diff;
	const struct plan_board *boards[2];
	struct nvram_record records[2];
	bool same_writer; /* so that the records differ only by what the boards' settings do */
};

static bool get_record(const struct record_side *side, unsigned slot, struct nvram_record *record)
{
	const struct plan_board *board = side->plan->boards[slot];
	struct error unmade;

	if (!side->stored || !board->stored)
		return plan_record(side->plan, slot, record, &unmade);
	nvram_record_copy(record, board->stored);
	return true;
}

static bool follows_file(const struct plan *plan, const struct plan_board *board)
{
	return board->cfg && (!board->stored || board->origin == PLAN_OURS ||
			      plan_remakes_record(plan, board->slot));
}

static bool have_same_writer(const struct record_side sides[2], const struct plan_board *a,
			     const struct plan_board *b)
{
	if (follows_file(sides[0].plan, a) != follows_file(sides[1].plan, b))
		return false;
	if (follows_file(sides[0].plan, a))
		return a->cfg->checksum == b->cfg->checksum;
	return a->stored && b->stored && nvram_record_equal(a->stored, b->stored);
}

static bool stands_out(const struct comparison *comparison,
		       const struct nvram_difference *difference)
{
	if (difference->in_attributes)
		return true;
	if (difference->field <= NVRAM_FIELD_MEMORY ||
	    difference->field == NVRAM_FIELD_SELECTIONS ||
	    difference->field == NVRAM_FIELD_CHECKSUM)
		return false;
	return !comparison->same_writer;
}

static const char *subject_of(const struct comparison *comparison,
			      const struct nvram_difference *difference)
{
	const size_t side = difference->places[1] != SIZE_MAX;
	const size_t place = difference->places[side];
	const char *field = nvram_field_name(difference->field);
	struct arena *arena = &comparison->diff->arena;
	struct buffer type = { 0 };
	const char *name;

	if (place == SIZE_MAX)
		return arena_printf(arena, "Slot record, %s", field);
	name = plan_function_name(comparison->boards[side], &comparison->records[side], place);
	if (*name)
		return arena_printf(arena, "%s, %s", name, field);
	nvram_describe_type(&type, &comparison->records[side].functions[place]);
	name = arena_printf(arena, "Function %zu%s%s, %s", place, type.size ? " " : "",
			    buffer_text(&type), field);
	buffer_free(&type);
	return name;
}

static struct change change_of(const struct comparison *comparison, const char *subject,
			       const char *before, const char *after)
{
	const struct plan_board *board = comparison->boards[1];
	struct arena *arena = &comparison->diff->arena;

	return (struct change){
		.kind = CHANGE_RECORD,
		.slot = board->slot,
		.id = arena_strdup(arena, board->id),
		.board = arena_strdup(arena, plan_board_name(board)),
		.subject = subject,
		.before = *before ? before : NONE,
		.after = *after ? after : NONE,
	};
}

static void add_field(const struct comparison *comparison,
		      const struct nvram_difference *difference)
{
	struct diff *diff = comparison->diff;
	const struct field_change field = {
		.change = change_of(comparison, subject_of(comparison, difference),
				    difference->words[0], difference->words[1]),
		.field = difference->field,
		.places = { difference->places[0], difference->places[1] },
		.among_changes = stands_out(comparison, difference),
	};

	*ARENA_APPEND(&diff->arena, diff->fields, diff->field_count) = field;
	if (field.among_changes)
		*ARENA_APPEND(&diff->arena, diff->changes, diff->count) = field.change;
}

static const char *summary_of(const struct nvram_record records[2])
{
	if (records[0].checksum != records[1].checksum && nvram_record_sums_a_file(&records[0]) &&
	    nvram_record_sums_a_file(&records[1]))
		return "the same settings, from another CFG file";
	if ((records[0].flags ^ records[1].flags) != NVRAM_SLOT_DUPLICATE_IDS)
		return "the same settings, in other bytes";
	return records[1].flags & NVRAM_SLOT_DUPLICATE_IDS
		       ? "the same settings, marked as sharing an ID"
		       : "the same settings, no longer marked as sharing an ID";
}

static void add_summary(const struct comparison *comparison)
{
	struct diff *diff = comparison->diff;
	const struct change change =
		change_of(comparison, "Slot record", "as it was", summary_of(comparison->records));

	*ARENA_APPEND(&diff->arena, diff->changes, diff->count) = change;
}

void fields_compare(struct diff *diff, const struct record_side sides[2], unsigned slot)
{
	struct comparison comparison = {
		.diff = diff,
		.boards = { sides[0].plan->boards[slot], sides[1].plan->boards[slot] },
	};
	struct nvram_difference *differences = NULL;
	size_t count = 0;

	if (get_record(&sides[0], slot, &comparison.records[0]) &&
	    get_record(&sides[1], slot, &comparison.records[1]))
		count = nvram_differences(&comparison.records[0], &comparison.records[1],
					  &diff->arena, &differences);
	comparison.same_writer =
		count > 0 && have_same_writer(sides, comparison.boards[0], comparison.boards[1]);
	for (size_t i = 0; i < count; i++)
		add_field(&comparison, &differences[i]);
	if (count > 0 && (diff->count == 0 || diff->changes[diff->count - 1].slot != slot))
		add_summary(&comparison);
	nvram_record_free(&comparison.records[0]);
	nvram_record_free(&comparison.records[1]);
}

bool diff_field_follows(const struct diff *diff, size_t change, size_t field)
{
	const unsigned slot = diff->changes[change].slot;

	return diff->fields[field].change.slot == slot && !diff->fields[field].among_changes &&
	       (change + 1 == diff->count || diff->changes[change + 1].slot != slot);
}
