#include "plan/model.h"

#include <stdlib.h>

#include "plan/memory.h"
#include "plan/selection.h"
#include "plan/stored.h"

bool model_is_full(const struct model *model)
{
	const struct problem *problem = &model->problem;

	return problem->variable_count > MODEL_MAX_VARIABLES ||
	       problem->value_count > MODEL_MAX_VALUES || problem->claim_count > MODEL_MAX_CLAIMS ||
	       model->work > MODEL_MAX_WORK;
}

uint32_t model_add_variable(struct model *model, uint32_t parent, struct role role)
{
	size_t count = model->problem.variable_count;

	*ARRAY_APPEND(model->roles, count) = role;
	return problem_add_variable(&model->problem, parent,
				    role.kind == ROLE_MACHINE ? 0 : PLAN_SLOT_BIT(role.slot));
}

uint32_t model_add_value(struct model *model, enum distance distance, struct meaning meaning)
{
	size_t count = model->problem.value_count;

	*ARRAY_APPEND(model->meanings, count) = meaning;
	return problem_add_value(&model->problem, distance);
}

uint32_t model_share(struct model *model, struct share share)
{
	size_t index = 0;

	while (index < model->share_count && (model->shares[index].kind != share.kind ||
					      model->shares[index].level != share.level ||
					      !text_equal(model->shares[index].tag, share.tag)))
		index++;
	model->work += index;
	if (index == model->share_count)
		*ARRAY_APPEND(model->shares, model->share_count) = share;
	return (uint32_t)index + 1;
}

uint8_t model_claim_flags(const struct plan_board *board, enum cfg_resource_kind kind, bool ram)
{
	const enum cfg_slot_kind slot = board->cfg ? board->cfg->slot.kind : CFG_SLOT_EISA;

	if (builtin_is_board(board) || ram)
		return CLAIM_EXEMPT;
	return kind == CFG_PORT && slot < CFG_SLOT_EISA ? CLAIM_TEN_BITS : 0;
}

uint8_t model_ram_flags(enum ram_kind kind, bool stored)
{
	if (kind != RAM_CARD && kind != RAM_BUILT_IN)
		return 0;
	return stored || kind == RAM_BUILT_IN ? CLAIM_CONTIGUOUS | CLAIM_KEPT : CLAIM_CONTIGUOUS;
}

static uint32_t add_plain_value(struct model *model, enum distance distance)
{
	return model_add_value(model, distance, (struct meaning){ 0 });
}

struct claim model_claim(const struct plan_resource *resource, unsigned flags)
{
	return (struct claim){ .space = (uint8_t)resource->kind,
			       .first = resource->first,
			       .last = resource->last,
			       .flags = (uint8_t)flags };
}

static void add_machine(struct model *model)
{
	struct holdings own = { 0 };
	uint32_t value;

	model_add_variable(model, PROBLEM_NONE, (struct role){ .kind = ROLE_MACHINE });
	value = add_plain_value(model, DISTANCE_NONE);
	holdings_add_reserved(&own, model->plan);
	memory_add_fitted(&own, model->plan);
	for (size_t i = 0; i < own.count; i++)
		problem_add_claim(
			&model->problem, value,
			model_claim(&own.items[i].resource, CLAIM_SETTLED | CLAIM_RESERVED));
	free(own.items);
}

/* A record keeps no tags, so take the one that the file gives to the same resource. */
static const char *tag_of(const struct plan_board *board, const struct holding *holding)
{
	const struct plan_resource *resource = &holding->resource;
	struct holdings selected = { 0 };
	const char *tag = "";

	if (holding->source)
		return holding->source->share_tag;

	for (size_t i = 0; board->cfg && i < board->cfg->setting_count; i++)
		holdings_add_selected(&selected, board->cfg->settings[i],
				      &board->stored_selections[i], board->slot);
	for (size_t i = 0; i < selected.count; i++)
		if (selected.items[i].resource.shared &&
		    resources_overlap(&selected.items[i].resource, resource))
			tag = selected.items[i].source->share_tag;
	free(selected.items);
	return tag;
}

static uint32_t board_current(const struct plan_board *board, bool with_choices)
{
	uint64_t sum = board->cfg ? board->cfg->amperage : 0;

	for (size_t i = 0; with_choices && board->cfg && i < board->cfg->setting_count; i++)
		sum += variant_current(variant_of(board->cfg->settings[i], &board->selections[i]));
	return (uint32_t)MIN(sum, UINT32_MAX);
}

static void add_settled(struct model *model, const struct plan_board *board)
{
	const bool checked = model->plan->checked_records & PLAN_SLOT_BIT(board->slot);
	struct holdings settled = { 0 };
	uint32_t value;

	model_add_variable(model, PROBLEM_NONE, (struct role){ ROLE_BOARD, board->slot, 0 });
	value = add_plain_value(model, DISTANCE_NONE);
	model->problem.values[value].cost[COST_CURRENT] =
		board_current(board, stored_is_fixed(model->plan, board));
	if (stored_is_fixed(model->plan, board))
		holdings_add_board(&settled, model->plan, board);
	else
		holdings_add_settled(&settled, model->plan, board);
	for (size_t i = 0; i < settled.count; i++) {
		const struct plan_resource *resource = &settled.items[i].resource;
		struct claim claim = model_claim(
			resource, (checked ? 0 : CLAIM_SETTLED) |
					  model_claim_flags(board, resource->kind, resource->ram));

		claim.flags |=
			model_ram_flags(ram_kind(board, settled.items[i].setting, resource), true);
		if (resource->shared)
			claim.share =
				model_share(model, (struct share){ resource->kind,
								   tag_of(board, &settled.items[i]),
								   resource->level });
		problem_add_claim(&model->problem, value, claim);
	}
	free(settled.items);
}

/* The one value that owns a token cannot be taken with any that is barred by it. */
static void add_token(struct model *model, uint32_t value, uint32_t token, bool owns)
{
	problem_add_claim(&model->problem, value,
			  (struct claim){ .space = SPACE_TOKEN,
					  .first = token,
					  .last = token,
					  .share = owns ? 0 : PROBLEM_NONE });
}

/* Returns the value "stay", whose token is the slot's number; or PROBLEM_NONE. */
static uint32_t add_stay(struct model *model, const struct plan_board *board)
{
	uint32_t stay;
	uint32_t move;

	if (!board->cfg || stored_is_fixed(model->plan, board) || !selections_complete(board))
		return PROBLEM_NONE;
	model_add_variable(model, PROBLEM_NONE, (struct role){ ROLE_STAY, board->slot, 0 });
	stay = add_plain_value(model, DISTANCE_NONE);
	move = add_plain_value(model, DISTANCE_FAR);
	add_token(model, stay, board->slot, true);
	model->problem.values[move]
		.cost[stored_is_current(board) ? COST_STORED_MOVES : COST_DRAFT_MOVES] = 1;
	return stay;
}

static void tie_to_stay(struct model *model, uint32_t index, uint32_t stay)
{
	struct problem *problem = &model->problem;
	const struct variable *variable = &problem->variables[index];

	if (variable->parent != PROBLEM_NONE &&
	    problem->values[variable->parent].distance != DISTANCE_NONE)
		return;
	for (uint32_t value = variable->first_value; value < variable->end_value; value++) {
		if (problem->values[value].distance == DISTANCE_NONE)
			problem->values[value].guard = stay;
		else
			add_token(model, value, model->roles[index].slot, false);
	}
}

static bool meets(const struct model *model, uint32_t value, size_t pin)
{
	return model->meanings[value].pins >> pin & 1;
}

/* Number `nth` among the children of a value that can meet the pin, or PROBLEM_NONE. */
static uint32_t child_meeting(struct model *model, uint32_t parent, size_t pin, size_t nth)
{
	const struct value *value = &model->problem.values[parent];

	for (uint32_t i = 0; i < value->child_count; i++) {
		const struct variable *child = &model->problem.variables[value->first_child + i];
		uint32_t at = child->first_value;

		while (at < child->end_value && !meets(model, at, pin))
			at++;
		model->work += 1 + (at - child->first_value) / 8;
		if (at < child->end_value && nth-- == 0)
			return value->first_child + i;
	}
	return PROBLEM_NONE;
}

/*
 * Adds one way to meet a pin, if there is one: by this setting's own claims or its `nth` child that
 * can. Its token bars the values that would leave the pin unmet there.
 */
static bool add_way(struct model *model, uint32_t root, size_t pin, size_t nth)
{
	const struct variable *variables = model->problem.variables;
	const uint32_t token = model->next_token;
	bool any = false;

	for (uint32_t i = variables[root].first_value; i < variables[root].end_value && !any; i++)
		any = (nth == 0 && meets(model, i, pin)) ||
		      child_meeting(model, i, pin, nth) != PROBLEM_NONE;
	if (!any)
		return false;
	add_token(model, add_plain_value(model, DISTANCE_FAR), model->next_token++, true);
	for (uint32_t i = variables[root].first_value; i < variables[root].end_value; i++) {
		const uint32_t child = child_meeting(model, i, pin, nth);

		if (meets(model, i, pin))
			continue;
		if (child == PROBLEM_NONE) {
			add_token(model, i, token, false);
			continue;
		}
		for (uint32_t j = variables[child].first_value; j < variables[child].end_value; j++)
			if (!meets(model, j, pin))
				add_token(model, j, token, false);
	}
	return true;
}

/* The board's settings are among the variables from `first` on. */
static void add_pin(struct model *model, unsigned slot, size_t pin, uint32_t first)
{
	const uint32_t own =
		model_add_variable(model, PROBLEM_NONE, (struct role){ ROLE_PIN, slot, pin });

	for (uint32_t root = first; root < own; root++) {
		size_t nth = 0;

		/* The way to meet it may be among the values that are not listed. */
		model->problem.variables[own].truncated |= model->problem.variables[root].truncated;
		while (model->roles[root].kind == ROLE_SETTING && !model_is_full(model) &&
		       add_way(model, root, pin, nth))
			nth++;
	}
}

static void add_choices(struct model *model, const struct plan_board *board, uint32_t stay)
{
	const uint32_t first = (uint32_t)model->problem.variable_count;

	for (size_t i = 0; i < board->cfg->setting_count && !model_is_full(model); i++)
		model_add_setting(model, board, i);
	for (uint32_t i = first; stay != PROBLEM_NONE && i < model->problem.variable_count; i++)
		tie_to_stay(model, i, stay);
	for (size_t pin = 0; pin < board->pin_count; pin++)
		add_pin(model, board->slot, pin, first);
}

/* What the stored configuration draws is evidently there to be drawn. */
static uint64_t current_limit(const struct plan *plan)
{
	const struct cfg_board *system = plan->boards[0] ? plan->boards[0]->cfg : NULL;
	uint64_t stored = 0;

	if (!system || !system->system || system->system->amperage == 0)
		return PROBLEM_UNLIMITED;
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (plan->boards[slot] && stored_is_current(plan->boards[slot]))
			stored += board_current(plan->boards[slot], true);
	return MAX(stored, system->system->amperage);
}

static void set_preferences(struct model *model)
{
	struct problem *problem = &model->problem;

	model->unlisted = builtin_unlisted(model->plan);
	model->fitted = ram_fitted(model->plan);
	problem->harmful = 1U << AVOID_RAM_OVER_UPPER | 1U << AVOID_RAM_OVER_FITTED;
	problem->avoid_spaces[AVOID_WINDOW_OVER_UPPER] = CFG_MEMORY;
	for (unsigned i = 0; i < BUILTIN_RESOURCES; i++)
		problem->avoid_spaces[AVOID_BUILT_IN + i] =
			(uint8_t)builtin_resource(i).resource.kind;
	problem->areas[0] =
		(struct contiguous_area){ 0, RAM_VIDEO_START - 1, model->fitted.base_end };
	problem->areas[1] = (struct contiguous_area){ RAM_EXTENDED_START, UINT32_MAX,
						      model->fitted.extended_end };
}

bool model_build(struct model *model, const struct plan *plan, size_t width)
{
	uint32_t stays[PLAN_SLOTS];

	*model = (struct model){ .plan = plan, .width = width, .next_token = PLAN_SLOTS };
	model->problem.current_limit = current_limit(plan);
	set_preferences(model);
	add_machine(model);
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		stays[slot] =
			plan->boards[slot] ? add_stay(model, plan->boards[slot]) : PROBLEM_NONE;
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct plan_board *board = plan->boards[slot];

		if (!board)
			continue;
		add_settled(model, board);
		if (board->cfg && !stored_is_fixed(model->plan, board))
			add_choices(model, board, stays[slot]);
	}
	if (model_is_full(model))
		return false;
	problem_finish(&model->problem);
	return true;
}

void model_build_settled(struct model *model, const struct plan *plan)
{
	*model = (struct model){ .plan = plan };
	add_machine(model);
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (plan->boards[slot])
			add_settled(model, plan->boards[slot]);
	problem_finish(&model->problem);
}

void model_free(struct model *model)
{
	problem_free(&model->problem);
	free(model->roles);
	free(model->meanings);
	free(model->shares);
}

void model_read(const struct model *model, const uint32_t *solution, uint32_t variable,
		struct plan_selection *selection)
{
	const struct role *role = &model->roles[variable];
	const struct value *value = &model->problem.values[solution[variable]];
	const struct meaning *meaning = &model->meanings[solution[variable]];

	selection_start(selection, model->plan->boards[role->slot]->cfg->settings[role->index],
			meaning->choice, meaning->subchoice);
	selection->total = meaning->number;
	for (uint32_t child = value->first_child; child < value->first_child + value->child_count;
	     child++)
		selection->candidates[model->roles[child].index] =
			model->meanings[solution[child]].number;
}
