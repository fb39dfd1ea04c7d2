#include "ecu/print/slot_json.h"

#include "ecu/print/record.h"
#include "layout/layout.h"
#include "plan/pin.h"
#include "plan/view.h"
#include "ui/json.h"

void print_resources_json(json_t *object, const struct plan_function *function)
{
	json_t *lists[CFG_MEMORY + 1];

	lists[CFG_IRQ] = json_put_array(object, "irqs");
	lists[CFG_DMA] = json_put_array(object, "dmas");
	lists[CFG_PORT] = json_put_array(object, "ports");
	lists[CFG_MEMORY] = json_put_array(object, "memory");
	for (size_t i = 0; i < function->resource_count; i++) {
		const struct plan_resource *resource = &function->resources[i];

		if (resource->kind == CFG_IRQ || resource->kind == CFG_DMA)
			json_add_number(lists[resource->kind], resource->first);
		else
			json_add_range(lists[resource->kind], resource->first, resource->last);
	}
}

static void put_unknown(json_t *object, const struct plan_function *function)
{
	json_t *list;

	if (!function->choice_unknown && !function->total_unknown && !function->value_unknown)
		return;
	list = json_put_array(object, "unknown");
	if (function->total_unknown)
		json_add_text(list, "total");
	if (function->value_unknown)
		json_add_text(list, "value");
	if (!function->choice_unknown)
		return;
	json_add_text(list, "choice");
	list = json_put_array(object, "possible");
	for (size_t i = 0; function->cfg && i < function->cfg->choice_count; i++)
		if (function->possible[i])
			json_add_text(list, function->cfg->choices[i].name);
}

static void put_function(json_t *object, const struct plan_function *function)
{
	json_t *choices;

	json_put_text(object, "name", function->name);
	if (function->cfg && function->cfg->parent)
		json_put_text(object, "parent", function->cfg->parent->name);
	json_put_text(object, "choice", function->choice);
	json_put_flag(object, "chosen", function->chosen);
	json_put_flag(object, "disabled", function->disabled);
	if (function->total > 0)
		json_put_number(object, "total", function->total);
	put_unknown(object, function);
	print_resources_json(object, function);
	choices = json_put_array(object, "choices");
	for (size_t i = 0; function->cfg && i < function->cfg->choice_count; i++)
		json_add_text(choices, function->cfg->choices[i].name);
}

static void put_view(json_t *object, const struct plan *plan, unsigned slot)
{
	json_t *functions = json_put_array(object, "functions");
	json_t *writes = json_put_array(object, "writes");
	json_t *warnings = json_put_array(object, "warnings");
	struct plan_view view;

	plan_view(plan, slot, &view);
	for (size_t i = 0; i < view.function_count; i++)
		put_function(json_add_object(functions), &view.functions[i]);
	print_writes_json(writes, view.writes, view.write_count);
	for (size_t i = 0; i < view.warning_count; i++)
		json_add_text(warnings, view.warnings[i]);
	if (view.unknown)
		json_add_text(warnings, view.unknown);
	plan_view_free(&view);
}

void print_pin_json(json_t *array, const struct plan_board *board, struct plan_pin pin)
{
	json_t *object = json_add_object(array);

	json_put_text(object, "kind", layout_kind_key(pin.kind));
	json_put_number(object, "value", pin.value);
	if (pin.size > 0)
		json_put_number(object, "size", pin.size);
	if (board->cfg && pin.function > 0)
		json_put_text(object, "function", plan_pin_function_name(board, pin));
}

static void put_board(json_t *object, const struct plan *plan, const struct plan_board *board,
		      const struct slot_status *status)
{
	json_t *pins;

	json_put_number(object, "slot", board->slot);
	json_put_text(object, "id", board->id);
	json_put_text(object, "name", plan_board_name(board));
	json_put_text(object, "state", slot_state_name(status->state));
	json_put_text(object, "file", board->cfg ? board->cfg->path : NULL);
	if (*status->file_problem)
		json_put_text(object, "problem", status->file_problem);
	put_view(object, plan, board->slot);
	pins = json_put_array(object, "pins");
	for (size_t i = 0; i < board->pin_count; i++)
		print_pin_json(pins, board, board->pins[i]);
}

void print_slots_json(json_t *object, const struct workspace *workspace, uint64_t slots)
{
	const struct plan *plan = workspace_plan(workspace);
	json_t *boards = json_put_array(object, "slots");
	json_t *removed = json_put_array(object, "removed");

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		struct slot_status status;

		if (!(slots & PLAN_SLOT_BIT(slot)))
			continue;
		status = workspace_slot(workspace, slot);
		if (plan->boards[slot])
			put_board(json_add_object(boards), plan, plan->boards[slot], &status);
		else if (status.state == SLOT_REMOVED)
			json_add_number(removed, slot);
	}
}

void print_slot_set_json(json_t *object, const char *key, uint64_t slots)
{
	json_t *array = json_put_array(object, key);

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (slots & PLAN_SLOT_BIT(slot))
			json_add_number(array, slot);
}
