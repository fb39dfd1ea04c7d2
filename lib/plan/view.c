#include "plan/view.h"

#include <stdlib.h>

#include "plan/memory.h"
#include "plan/selection.h"
#include "plan/stored.h"
#include "plan/unknown.h"
#include "plan/wording.h"

struct viewing {
	const struct plan *plan;
	const struct plan_board *board;
	struct plan_view *view;
	struct holdings holdings;
	struct unknowns unknowns;
};

static struct plan_function *add_function(struct viewing *viewing, const char *name)
{
	struct plan_view *view = viewing->view;
	struct plan_function *function =
		ARENA_APPEND(&view->arena, view->functions, view->function_count);

	function->name = name;
	function->choice = "";
	return function;
}

static void add_resource(struct viewing *viewing, struct plan_function *function,
			 struct plan_resource resource)
{
	const struct plan_board *board = viewing->board;

	for (size_t i = 0; i < board->pin_count; i++)
		if (board->pins[i].kind == resource.kind &&
		    board->pins[i].value == resource.first &&
		    (!function->cfg || plan_pin_is_for(board->pins[i], function->cfg->setting)))
			resource.pinned = true;
	*ARENA_APPEND(&viewing->view->arena, function->resources, function->resource_count) =
		resource;
}

/* Adds what is held by a setting or by a function of the record. NULL and SIZE_MAX match nothing.
 */
static void add_resources(struct viewing *viewing, struct plan_function *function,
			  const struct cfg_function *setting, size_t place)
{
	for (size_t i = 0; i < viewing->holdings.count; i++) {
		const struct holding *holding = &viewing->holdings.items[i];

		if (holding->setting ? holding->setting == setting : holding->place == place)
			add_resource(viewing, function, holding->resource);
	}
}

static void hide_unknown(struct plan_function *function, const struct unknown_setting *unknown)
{
	function->total_unknown = unknown->total && !unknown->choice;
	if (unknown->choice || unknown->total)
		function->total = 0;
	if (unknown->choice) {
		function->choice = "";
		function->choice_unknown = true;
		function->possible = unknown->possible;
		function->alternative_count = 0;
	}
	for (size_t i = 0; unknown->within && i < function->alternative_count; i++) {
		if (unknown->groups[function->alternatives[i].group]) {
			function->alternatives[i].taken = false;
			function->value_unknown = true;
		}
	}
}

static void add_part(struct viewing *viewing, const struct cfg_function *part, size_t place)
{
	const struct plan_board *board = viewing->board;
	struct plan_function *function = add_function(viewing, part->name);
	const struct plan_selection *selection =
		part->choice_count ? &board->selections[part->setting] : NULL;

	function->cfg = part;
	function->disabled = function_disabled(part, board->selections);
	add_resources(viewing, function, part, place);
	if (!selection || !selection->known)
		return;
	function->choice = part->choices[selection->choice].name;
	function->chosen = selection->chosen;
	function->alternative_count = plan_alternatives(board, part->setting, &viewing->view->arena,
							&function->alternatives);
	if (plan_totals(board, part->setting))
		function->total =
			cfg_list_value(plan_totals(board, part->setting), selection->total);
	hide_unknown(function, &viewing->unknowns.settings[part->setting]);
	if (function->choice_unknown && part->parent)
		function->disabled = function_disabled(part->parent, board->selections);
}

/* An opaque record's resources are shown with the settings that give the same. */
static void credit_settings(struct viewing *viewing)
{
	const struct plan_board *board = viewing->board;
	struct holdings selected = { 0 };

	for (size_t i = 0; i < board->cfg->setting_count; i++)
		holdings_add_selected(&selected, board->cfg->settings[i], &board->selections[i],
				      board->slot);
	for (size_t i = 0; i < viewing->holdings.count; i++) {
		struct holding *held = &viewing->holdings.items[i];

		for (size_t j = 0; j < selected.count && !held->setting; j++) {
			struct holding *match = &selected.items[j];

			if (match->setting &&
			    resources_overlap(&held->resource, &match->resource) &&
			    held->resource.first == match->resource.first) {
				held->setting = match->setting;
				match->setting = NULL;
			}
		}
	}
	free(selected.items);
}

static void add_file_functions(struct viewing *viewing)
{
	const struct plan_board *board = viewing->board;

	if (stored_is_opaque(board))
		credit_settings(viewing);
	for (size_t i = 0; i < board->cfg->function_count; i++) {
		const struct cfg_function *function = &board->cfg->functions[i];

		add_part(viewing, function, board->stored ? board->stored_places[i] : SIZE_MAX);
		for (size_t j = 0; j < function->subfunction_count; j++)
			add_part(viewing, &function->subfunctions[j], SIZE_MAX);
	}
}

static const char *stored_name(struct viewing *viewing, size_t place)
{
	const struct nvram_function *stored = &viewing->board->stored->functions[place];
	struct buffer type = { 0 };
	const char *name;

	if (memory_is_function(stored))
		return MEMORY_FUNCTION_NAME;
	for (const char *at = stored->type; *at != '\0'; at++)
		buffer_add_byte(&type, *at >= ' ' && *at <= '~' ? (uint8_t)*at : '?');
	name = arena_printf(&viewing->view->arena, "Stored function %zu%s%s%s", place,
			    type.size ? " (" : "", buffer_text(&type), type.size ? ")" : "");
	buffer_free(&type);
	return name;
}

static void add_record_functions(struct viewing *viewing)
{
	const struct plan_board *board = viewing->board;
	const size_t block = stored_block_place(board->overlay, board->stored);

	for (size_t place = 0; place < board->stored->function_count; place++) {
		struct plan_function *function;

		if (place == block || stored_function_at(board, place) ||
		    !stored_stands(viewing->plan, board, place))
			continue;
		function = add_function(viewing, stored_name(viewing, place));
		function->disabled = board->stored->functions[place].disabled;
		add_resources(viewing, function, NULL, place);
	}
}

static void add_memory_function(struct viewing *viewing)
{
	struct plan_function *function = add_function(viewing, MEMORY_FUNCTION_NAME);
	struct holdings ranges = { 0 };

	memory_add_unlisted(&ranges, viewing->plan);
	for (size_t i = 0; i < ranges.count; i++)
		add_resource(viewing, function, ranges.items[i].resource);
	free(ranges.items);
}

static void add_writes(struct viewing *viewing)
{
	struct plan_view *view = viewing->view;
	struct nvram_record record;
	struct error err;

	if (!plan_record(viewing->plan, viewing->board->slot, &record, &err)) {
		*ARENA_APPEND(&view->arena, view->warnings, view->warning_count) =
			arena_strdup(&view->arena, err.message);
		return;
	}
	for (size_t i = 0; i < record.function_count; i++) {
		const struct nvram_function *function = &record.functions[i];

		for (size_t j = 0; !function->disabled && j < function->write_count; j++)
			*ARENA_APPEND(&view->arena, view->writes, view->write_count) =
				function->writes[j];
	}
	nvram_record_free(&record);
}

static void describe_unknown(struct viewing *viewing)
{
	const struct cfg_board *cfg = viewing->board->cfg;
	const struct unknown_setting *settings = viewing->unknowns.settings;
	struct buffer names = { 0 };
	size_t count = 0;

	for (size_t i = 0; i < cfg->setting_count; i++)
		count += settings[i].choice || settings[i].within;
	for (size_t i = 0, listed = 0; i < cfg->setting_count; i++)
		if ((settings[i].choice || settings[i].within) &&
		    wording_next_item(&names, listed++, count, "and"))
			buffer_printf(&names, "\"%s\"", cfg->settings[i]->name);
	if (count > 0)
		viewing->view->unknown = arena_printf(
			&viewing->view->arena,
			"the stored record does not show how %s %s set; look at the board, and "
			"enter what you find with `ecu set %u`",
			buffer_text(&names), count == 1 ? "is" : "are", viewing->board->slot);
	buffer_free(&names);
}

void plan_view(const struct plan *plan, unsigned slot, struct plan_view *view)
{
	const struct plan_board *board = plan->boards[slot];
	struct viewing viewing = { .plan = plan, .board = board, .view = view };
	const struct inits *inits = &viewing.unknowns.inits;

	*view = (struct plan_view){ 0 };
	holdings_add_board(&viewing.holdings, plan, board);
	if (board->cfg) {
		unknowns_find(board, &view->arena, &viewing.unknowns);
		add_file_functions(&viewing);
		describe_unknown(&viewing);
		view->blocks = inits->blocks;
		view->software = inits->software;
		view->warnings = inits->warnings;
		view->warning_count = inits->warning_count;
	}
	if (board->stored)
		add_record_functions(&viewing);
	if (memory_is_listed(plan, board))
		add_memory_function(&viewing);
	if (plan_has_record(plan, slot) && selections_complete(board))
		add_writes(&viewing);
	free(viewing.holdings.items);
}

void plan_view_free(struct plan_view *view)
{
	arena_free(&view->arena);
	*view = (struct plan_view){ 0 };
}
