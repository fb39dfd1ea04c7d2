#include "ecu/workspace/words.h"

#include <stdlib.h>

#include "layout/layout.h"

void words_resources(struct buffer *out, const struct plan_function *function, bool marks)
{
	for (size_t i = 0; i < function->resource_count; i++) {
		const struct plan_resource *resource = &function->resources[i];

		if (i > 0)
			buffer_add_text(out, ", ");
		if (i == 0 || function->resources[i - 1].kind != resource->kind)
			buffer_printf(out, "%s ", plan_kind_name(resource->kind));
		buffer_add_text(
			out, plan_range_text(resource->kind, resource->first, resource->last).text);
		if (marks && resource->shared)
			buffer_add_text(out, " shareable");
		if (marks && resource->pinned)
			buffer_add_text(out, " (pinned)");
	}
}

static int by_kind_and_start(const void *left, const void *right)
{
	const struct plan_resource *a = left;
	const struct plan_resource *b = right;

	if (a->kind != b->kind)
		return a->kind < b->kind ? -1 : 1;
	return (a->first > b->first) - (a->first < b->first);
}

static bool adjoins(const struct plan_resource *earlier, const struct plan_resource *later)
{
	const bool is_range = later->kind == CFG_PORT || later->kind == CFG_MEMORY;

	return earlier->kind == later->kind && later->first <= (uint64_t)earlier->last + is_range;
}

void words_board_resources(struct buffer *out, const struct plan_view *view)
{
	struct plan_function all = { 0 };
	size_t last = 0;

	for (size_t i = 0; i < view->function_count; i++)
		for (size_t j = 0; j < view->functions[i].resource_count; j++)
			*ARRAY_APPEND(all.resources, all.resource_count) =
				view->functions[i].resources[j];
	if (all.resource_count == 0)
		return;
	qsort(all.resources, all.resource_count, sizeof(*all.resources), by_kind_and_start);
	for (size_t i = 1; i < all.resource_count; i++) {
		if (adjoins(&all.resources[last], &all.resources[i]))
			all.resources[last].last =
				MAX(all.resources[last].last, all.resources[i].last);
		else
			all.resources[++last] = all.resources[i];
	}
	all.resource_count = last + 1;
	words_resources(out, &all, false);
	free(all.resources);
}

struct phrase words_pin(struct plan_pin pin)
{
	struct phrase phrase;

	text_format(phrase.text, sizeof(phrase.text), "%s=%s", layout_kind_key(pin.kind),
		    plan_range_text(pin.kind, pin.value, plan_pin_last(pin)).text);
	return phrase;
}

const char *words_choice_name(const struct plan_function *function)
{
	return function->choice_unknown ? WORDS_UNKNOWN : function->choice;
}

void words_choice(struct buffer *out, const struct plan_function *function)
{
	buffer_add_text(out, words_choice_name(function));
	if (function->total_unknown)
		buffer_add_text(out, " (amount " WORDS_UNKNOWN ")");
	if (function->total > 0)
		buffer_printf(out, " (%s)", text_size(function->total).text);
	for (size_t i = 0; i < function->alternative_count; i++)
		if (function->alternatives[i].taken)
			buffer_printf(out, " (%s)", function->alternatives[i].name);
	if (function->value_unknown)
		buffer_add_text(out, " (value " WORDS_UNKNOWN ")");
}

const char *words_slot_marking(const struct plan *plan, unsigned slot)
{
	const struct cfg_connector *connector = plan_connector(plan, slot);
	struct phrase usual;

	text_format(usual.text, sizeof(usual.text), "Slot %u", slot);
	if (!connector || !*connector->label || text_equal(connector->label, usual.text))
		return NULL;
	return connector->label;
}
