#include "ecu/workspace/diff.h"

#include <stdlib.h>
#include <string.h>

#include "cfg/draw.h"
#include "ecu/workspace/fields.h"
#include "ecu/workspace/internal.h"
#include "ecu/workspace/words.h"

#define NONE "none"

struct side {
	const struct plan *plan;
	const struct plan_board *board;
	bool solved;
	bool stored; /* it is what a machine holds or held, and no draft */
	struct plan_view view;
};

static void add(struct diff *diff, enum change_kind kind, const struct plan_board *board,
		const char *subject, const char *before, const char *after)
{
	struct arena *arena = &diff->arena;
	const struct change change = {
		.kind = kind,
		.slot = board->slot,
		.id = arena_strdup(arena, board->id),
		.board = arena_strdup(arena, plan_board_name(board)),
		.subject = arena_strdup(arena, subject),
		.before = arena_strdup(arena, before),
		.after = arena_strdup(arena, after),
	};

	*ARENA_APPEND(arena, diff->changes, diff->count) = change;
}

/* Frees both buffers. */
static void add_if_different(struct diff *diff, enum change_kind kind,
			     const struct plan_board *board, const char *subject,
			     struct buffer words[2])
{
	if (strcmp(buffer_text(&words[0]), buffer_text(&words[1])) != 0)
		add(diff, kind, board, subject, words[0].size ? buffer_text(&words[0]) : NONE,
		    words[1].size ? buffer_text(&words[1]) : NONE);
	buffer_free(&words[0]);
	buffer_free(&words[1]);
}

static bool uses(const struct plan_function *function, const struct plan_resource *resource)
{
	for (size_t i = 0; function && i < function->resource_count; i++) {
		const struct plan_resource *own = &function->resources[i];

		if (own->kind == resource->kind && own->first == resource->first &&
		    own->last == resource->last)
			return true;
	}
	return false;
}

static void add_resources_not_in(struct buffer *out, const struct plan_function *function,
				 const struct plan_function *other)
{
	struct plan_function rest = { 0 };

	for (size_t i = 0; i < function->resource_count; i++)
		if (!uses(other, &function->resources[i]))
			*ARRAY_APPEND(rest.resources, rest.resource_count) = function->resources[i];
	words_resources(out, &rest, false);
	free(rest.resources);
}

/* Either function may be NULL. */
static void compare_functions(struct diff *diff, const struct side sides[2],
			      const struct plan_function *from, const struct plan_function *to)
{
	const struct plan_function *const functions[] = { from, to };
	const char *name = to ? to->name : from->name;
	struct buffer choices[2] = { 0 };
	struct buffer resources[2] = { 0 };

	for (size_t i = 0; i < 2; i++) {
		if (functions[i])
			words_choice(&choices[i], functions[i]);
		if (functions[i] && sides[0].solved && sides[1].solved)
			add_resources_not_in(&resources[i], functions[i], functions[1 - i]);
	}
	add_if_different(diff, CHANGE_CHOICE, sides[1].board, name, choices);
	add_if_different(diff, CHANGE_RESOURCES, sides[1].board, name, resources);
}

/* The function of `other` that has the same name as view->functions[index], and as many before. */
static const struct plan_function *partner(const struct plan_view *view, size_t index,
					   const struct plan_view *other)
{
	const char *name = view->functions[index].name;
	size_t earlier = 0;

	for (size_t i = 0; i < index; i++)
		earlier += strcmp(view->functions[i].name, name) == 0;
	for (size_t i = 0; i < other->function_count; i++)
		if (strcmp(other->functions[i].name, name) == 0 && earlier-- == 0)
			return &other->functions[i];
	return NULL;
}

static void compare_views(struct diff *diff, const struct side sides[2])
{
	const struct plan_view *from = &sides[0].view;
	const struct plan_view *to = &sides[1].view;

	for (size_t i = 0; i < to->function_count; i++)
		compare_functions(diff, sides, partner(to, i, from), &to->functions[i]);
	for (size_t i = 0; i < from->function_count; i++)
		if (!partner(from, i, to))
			compare_functions(diff, sides, &from->functions[i], NULL);
}

static void compare_switches(struct diff *diff, const struct side sides[2])
{
	const struct cfg_board *from = sides[0].board->cfg;
	const struct cfg_board *to = sides[1].board->cfg;

	if (!from || !to || from->block_count != to->block_count || !sides[0].solved ||
	    !sides[1].solved)
		return;
	for (size_t i = 0; i < to->block_count; i++) {
		struct buffer settings[2] = { 0 };
		struct buffer title = { 0 };

		cfg_block_title(&to->blocks[i], &title);
		cfg_block_describe(&from->blocks[i], sides[0].view.blocks[i], &settings[0]);
		cfg_block_describe(&to->blocks[i], sides[1].view.blocks[i], &settings[1]);
		add_if_different(diff, CHANGE_SWITCHES, sides[1].board, buffer_text(&title),
				 settings);
		buffer_free(&title);
	}
}

static const char *option(const struct plan_board *board, const struct overlay_field *field,
			  const uint8_t *block, unsigned row)
{
	const struct overlay_value *value = overlay_get(board->overlay, field, block, row);

	return value ? value->name : "unknown";
}

static void compare_field(struct diff *diff, const struct plan_board *board,
			  const struct overlay_field *field, const uint8_t *old)
{
	const struct overlay *overlay = board->overlay;
	const char *first_before = option(board, field, old, 0);
	const char *first_after = option(board, field, board->block, 0);
	bool alike = true;

	for (unsigned row = 1; row < overlay->row_count; row++)
		alike = alike && strcmp(option(board, field, old, row), first_before) == 0 &&
			strcmp(option(board, field, board->block, row), first_after) == 0;
	for (unsigned row = 0; row < (alike ? 1 : overlay->row_count); row++) {
		const char *before = option(board, field, old, row);
		const char *after = option(board, field, board->block, row);

		if (strcmp(before, after) == 0)
			continue;
		add(diff, CHANGE_OPTION, board,
		    alike ? field->label
			  : arena_printf(&diff->arena, "%s, %s %u", field->label,
					 overlay->row_label, row),
		    before, after);
	}
}

/* `from` may be NULL, for a board that is new. */
static void compare_options(struct diff *diff, const struct plan_board *from,
			    const struct plan_board *to)
{
	const struct overlay *overlay = to->overlay;
	const uint8_t *old;

	if (!overlay)
		return;
	old = from && from->overlay &&
			      overlay_recognises(overlay, from->overlay->type, from->block,
						 from->block_size)
		      ? from->block
		      : overlay->defaults;
	for (size_t i = 0; i < overlay->field_count; i++)
		compare_field(diff, to, &overlay->fields[i], old);
}

static void compare_records(struct diff *diff, const struct side sides[2])
{
	const struct record_side records[] = { { sides[0].plan, sides[0].stored },
					       { sides[1].plan, sides[1].stored } };

	if (sides[0].solved && sides[1].solved)
		fields_compare(diff, records, sides[0].board->slot);
}

static void add_whole(struct diff *diff, enum change_kind kind, const struct side *side)
{
	struct buffer words = { 0 };

	words_board_resources(&words, &side->view);
	add(diff, kind, side->board, "", kind == CHANGE_REMOVED ? buffer_text(&words) : "",
	    kind == CHANGE_ADDED ? buffer_text(&words) : "");
	buffer_free(&words);
}

/* What the user set on a new board is worth a look too. */
static void add_wishes(struct diff *diff, const struct side *side)
{
	for (size_t i = 0; i < side->view.function_count; i++) {
		const struct plan_function *function = &side->view.functions[i];

		if (function->chosen)
			add(diff, CHANGE_CHOICE, side->board, function->name, "automatic",
			    function->choice);
	}
	compare_options(diff, NULL, side->board);
}

static void compare_boards(struct diff *diff, const struct side sides[2])
{
	if (sides[0].board && sides[1].board && layout_same_card(sides[0].board, sides[1].board)) {
		compare_views(diff, sides);
		compare_switches(diff, sides);
		compare_options(diff, sides[0].board, sides[1].board);
		compare_records(diff, sides);
		return;
	}
	if (sides[0].board)
		add_whole(diff, CHANGE_REMOVED, &sides[0]);
	if (sides[1].board) {
		add_whole(diff, CHANGE_ADDED, &sides[1]);
		add_wishes(diff, &sides[1]);
	}
}

static void compare_slot(struct diff *diff, struct side sides[2], unsigned slot)
{
	for (size_t i = 0; i < 2; i++) {
		const struct plan *plan = sides[i].plan;

		sides[i].board = plan_has_record(plan, slot) ? plan->boards[slot] : NULL;
		if (sides[i].board)
			plan_view(plan, slot, &sides[i].view);
	}
	compare_boards(diff, sides);
	for (size_t i = 0; i < 2; i++)
		if (sides[i].board)
			plan_view_free(&sides[i].view);
}

bool workspace_diff(struct workspace *workspace, struct source from, struct source to,
		    struct diff *diff, struct error *err)
{
	const struct source sources[] = { from, to };
	struct layout layouts[2] = { 0 };
	struct side sides[2] = { 0 };
	bool ok = true;

	*diff = (struct diff){ 0 };
	for (size_t i = 0; i < 2 && ok; i++) {
		const struct snapshot *snapshot = workspace_snapshot(workspace, sources[i]);

		ok = workspace_source(workspace, sources[i], LAYOUT_CARRIED_FIRST, &layouts[i],
				      err);
		sides[i].plan = layouts[i].plan;
		sides[i].stored = !snapshot;
		sides[i].solved = !snapshot || snapshot->outcome.verdict == PLAN_SOLVED;
	}
	for (unsigned slot = 0; slot < PLAN_SLOTS && ok; slot++)
		compare_slot(diff, sides, slot);
	layout_free(&layouts[0]);
	layout_free(&layouts[1]);
	return ok;
}

void diff_free(struct diff *diff)
{
	arena_free(&diff->arena);
	*diff = (struct diff){ 0 };
}

void change_describe(const struct change *change, struct buffer *out)
{
	if (change->kind == CHANGE_ADDED)
		buffer_printf(out, "added%s%s", *change->after ? ", with " : "", change->after);
	else if (change->kind == CHANGE_REMOVED)
		buffer_printf(out, "removed%s%s", *change->before ? ", freeing " : "",
			      change->before);
	else
		buffer_printf(out, "%s%s%s: %s -> %s",
			      change->kind == CHANGE_SWITCHES ? "Set by hand, " : "",
			      change->subject, change->kind == CHANGE_RESOURCES ? " uses" : "",
			      change->before, change->after);
}
