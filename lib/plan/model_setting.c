/* The variable of one setting, and its children. */
#include <stdlib.h>
#include <string.h>

#include "plan/model.h"
#include "plan/totals.h"

/* With a TOTALMEM, every split has children of its own, so each gets less of the width. */
#define SPLIT_NARROWING 8

/* A value of the setting. */
struct option {
	struct meaning meaning;
	enum distance distance;
	const struct portion *const *split; /* NULL unless a TOTALMEM binds the groups */
	uint32_t value;			    /* PROBLEM_NONE if it clashes with itself */
};

struct builder {
	struct model *model;
	const struct plan_board *board;
	const struct cfg_function *setting;
	const struct plan_selection *present;
	struct arena arena;
	struct option *options;
	size_t option_count;
	struct option next;
	bool truncated;
	struct claim *claims; /* of the value being made */
	size_t claim_count;
};

bool model_switches_off(const struct plan_board *board, size_t setting, unsigned choice,
			unsigned subchoice)
{
	const struct plan_selection *present = &board->selections[setting];
	const struct variant variant = variant_at(board->cfg->settings[setting], choice, subchoice);
	const bool stored = board->stored_selections && present->known &&
			    present->choice == choice &&
			    board->stored_selections[setting].choice == choice &&
			    board->stored_selections[setting].subchoice == subchoice;

	return variant_disables(variant) && !stored &&
	       !(present->chosen && variant.choice->disable);
}

static struct variant option_variant(const struct builder *builder, const struct option *option)
{
	return variant_at(builder->setting, option->meaning.choice, option->meaning.subchoice);
}

/* The candidate that a group has now, if the option keeps that group; else PROBLEM_NONE. */
static uint32_t present_candidate(const struct builder *builder, const struct option *option,
				  size_t group)
{
	const struct plan_selection *present = builder->present;
	const struct portion *portion;

	if (option->distance == DISTANCE_FAR || present->candidate_count == 0 ||
	    (present->subchoice != option->meaning.subchoice &&
	     group >= option_variant(builder, option).choice->group_count))
		return PROBLEM_NONE;
	portion = option->split ? option->split[group] : NULL;
	if (portion &&
	    portion->bytes != group_ram(variant_group(option_variant(builder, option), group),
					present->candidates[group], builder->board->slot))
		return PROBLEM_NONE;
	return present->candidates[group];
}

static bool is_present(const struct builder *builder, const struct option *option)
{
	const struct plan_selection *present = builder->present;

	if (option->distance == DISTANCE_FAR || option->meaning.subchoice != present->subchoice ||
	    option->meaning.number != present->total ||
	    !selection_complete(builder->setting, present))
		return false;
	for (size_t i = 0; i < present->candidate_count; i++)
		if (present_candidate(builder, option, i) == PROBLEM_NONE)
			return false;
	return true;
}

/* Lists builder->next with this split. The present option is listed however many there are. */
static bool list_option(const struct portion *const *split, void *context)
{
	struct builder *builder = context;
	const size_t groups = variant_group_count(option_variant(builder, &builder->next));
	struct option option = builder->next;

	option.split = split;
	if (is_present(builder, &option)) {
		option.distance = DISTANCE_NONE;
	} else if (builder->option_count >= builder->model->width) {
		builder->truncated = true;
		return option.distance == DISTANCE_NEAR &&
		       option.meaning.number == builder->present->total;
	}
	if (split) {
		const size_t size = groups * sizeof(const struct portion *);

		option.split = memcpy(arena_alloc(&builder->arena, 1, size), split, size);
	}
	builder->model->work += 8 * (groups + 1);
	*ARENA_APPEND(&builder->arena, builder->options, builder->option_count) = option;
	return true;
}

static void list_variant(struct builder *builder)
{
	struct model *model = builder->model;
	const struct variant variant = option_variant(builder, &builder->next);
	const struct cfg_list *list = variant_totals(variant);
	const struct cfg_list *chosen =
		builder->present->total_chosen
			? plan_totals(builder->board, builder->setting->setting)
			: NULL;
	struct totals totals;
	bool binds;

	if (!list) {
		list_option(NULL, builder);
		return;
	}
	binds = totals_prepare(&totals, variant, builder->board->slot, &builder->arena,
			       &model->work, MODEL_MAX_WORK);
	for (uint32_t i = 0; i < list->count && !model_is_full(model); i++) {
		const uint32_t total = cfg_list_value(list, i);

		model->work++;
		if (chosen && total != cfg_list_value(chosen, builder->present->total))
			continue;
		builder->next.meaning.number = i;
		if (binds)
			totals_walk(&totals, total, list_option, builder, &model->work,
				    MODEL_MAX_WORK);
		else
			list_option(NULL, builder);
	}
}

static void list_options(struct builder *builder, bool disabling)
{
	const struct plan_selection *present = builder->present;

	for (unsigned choice = 0; choice < builder->setting->choice_count; choice++) {
		const bool same = present->known && present->choice == choice;

		if (present->chosen && !same)
			continue;
		for (unsigned sub = 0; sub < variant_count(&builder->setting->choices[choice]);
		     sub++) {
			builder->next = (struct option){
				.meaning = { .choice = (uint16_t)choice,
					     .subchoice = (uint16_t)sub },
				.distance = same ? DISTANCE_NEAR : DISTANCE_FAR,
			};
			if (variant_disables(option_variant(builder, &builder->next)) == disabling)
				list_variant(builder);
		}
	}
}

/* Adds a candidate's claims to builder->claims, and returns the pins that they meet. */
static uint32_t gather(struct builder *builder, const struct cfg_group *group, uint32_t candidate)
{
	const struct plan_board *board = builder->board;
	struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS];
	const size_t count = cfg_group_claims(group, candidate, board->slot, claims);
	uint32_t pins = 0;

	builder->model->work += 1 + count;
	for (size_t i = 0; i < count; i++) {
		const struct cfg_resource *resource = claims[i].resource;
		const bool ram =
			resource->kind == CFG_MEMORY && resource->memory_type == CFG_MEMORY_SYS;
		struct claim *claim;

		if (claims[i].unplaced)
			continue;
		claim = ARRAY_APPEND(builder->claims, builder->claim_count);
		claim->space = (uint8_t)resource->kind;
		claim->first = claims[i].first;
		claim->last = claims[i].last;
		claim->flags = model_claim_flags(board, resource->kind, ram);
		if (resource->shared)
			claim->share = model_share(
				builder->model,
				(struct share){ resource->kind, resource->share_tag,
						resource->kind == CFG_IRQ && resource->level });
		for (size_t pin = 0; pin < board->pin_count; pin++)
			pins |= (uint32_t)claim_meets_pin(&claims[i], board->pins[pin]) << pin;
	}
	return pins;
}

static bool clashes_with_itself(const struct builder *builder, unsigned spaces)
{
	const struct claim *claims = builder->claims;

	builder->model->work += builder->claim_count * builder->claim_count / 16;
	for (size_t i = 1; i < builder->claim_count && !model_is_full(builder->model); i++)
		for (size_t j = 0; j < i && (spaces & SPACE_BIT(claims[i].space)); j++)
			if (claims_overlap(&claims[i], &claims[j]) &&
			    claims_exclude(&claims[i], &claims[j]))
				return true;
	return false;
}

static uint32_t add_gathered(struct builder *builder, enum distance distance,
			     struct meaning meaning, unsigned shadowed)
{
	const uint32_t value = model_add_value(builder->model, distance, meaning);

	for (size_t i = 0; i < builder->claim_count; i++) {
		struct claim claim = builder->claims[i];

		if (claim.share != 0 && (shadowed & SPACE_BIT(claim.space)))
			claim.flags |= CLAIM_SHADOWED;
		problem_add_claim(&builder->model->problem, value, claim);
	}
	return value;
}

/* The option is left out if its own fixed claims clash in one of these spaces. */
static void add_option(struct builder *builder, struct option *option, unsigned spaces)
{
	const struct variant variant = option_variant(builder, option);
	struct value *value;

	builder->claim_count = 0;
	for (size_t i = 0; i < variant_group_count(variant); i++)
		if (variant_group(variant, i)->candidate_count == 1)
			option->meaning.pins |= gather(builder, variant_group(variant, i), 0);
	option->value = PROBLEM_NONE;
	if (clashes_with_itself(builder, spaces))
		return;
	option->value = add_gathered(builder, option->distance, option->meaning, 0);
	value = &builder->model->problem.values[option->value];
	value->cost[COST_CURRENT] = variant_current(variant);
	value->cost[COST_DISABLED] =
		model_switches_off(builder->board, builder->setting->setting,
				   option->meaning.choice, option->meaning.subchoice);
}

static void add_options(struct builder *builder, unsigned spaces)
{
	for (enum distance distance = DISTANCE_NONE; distance <= DISTANCE_FAR; distance++)
		for (size_t i = 0; i < builder->option_count && !model_is_full(builder->model); i++)
			if (builder->options[i].distance == distance)
				add_option(builder, &builder->options[i],
					   distance == DISTANCE_NONE ? SPACE_LINES : spaces);
}

static void add_candidate(struct builder *builder, const struct cfg_group *group,
			  uint32_t candidate, enum distance distance, unsigned shadowed,
			  bool pinned)
{
	struct meaning meaning = { .number = candidate };

	builder->claim_count = 0;
	meaning.pins = gather(builder, group, candidate);
	if ((!pinned || meaning.pins != 0) && !clashes_with_itself(builder, SPACE_RESOURCES))
		add_gathered(builder, distance, meaning, shadowed);
}

/* Past the width, only candidates that meet a pin are listed, and no more than as many again. */
static void add_group(struct builder *builder, const struct option *option, size_t index,
		      unsigned shadowed)
{
	struct model *model = builder->model;
	const struct cfg_group *group = variant_group(option_variant(builder, option), index);
	const struct portion *portion = option->split ? option->split[index] : NULL;
	const uint32_t count = portion ? portion->count : group->candidate_count;
	const size_t width = portion ? model->width / SPLIT_NARROWING : model->width;
	const uint32_t present = present_candidate(builder, option, index);
	const size_t full = model->problem.value_count + 2 * width;
	const uint32_t variable = model_add_variable(
		model, option->value, (struct role){ ROLE_GROUP, builder->board->slot, index });

	if (present != PROBLEM_NONE)
		add_candidate(builder, group, present, DISTANCE_NONE, shadowed, false);
	for (uint32_t i = 0; i < count && !model_is_full(model); i++) {
		const uint32_t candidate = portion ? portion->candidates[i] : i;

		if (i >= width &&
		    (builder->board->pin_count == 0 || model->problem.value_count >= full))
			break;
		if (candidate != present)
			add_candidate(builder, group, candidate, DISTANCE_FAR, shadowed,
				      i >= width);
	}
	model->problem.variables[variable].truncated = count > width;
	model->truncated |= count > width;
}

static unsigned shared_spaces(const struct cfg_group *group)
{
	unsigned spaces = 0;

	for (size_t i = 0; i < group->resource_count; i++)
		if (group->resources[i].shared)
			spaces |= SPACE_BIT(group->resources[i].kind);
	return spaces;
}

static void add_children(struct builder *builder, const struct option *option)
{
	const struct variant variant = option_variant(builder, option);
	unsigned shadowed = 0;

	for (size_t i = 0; i < variant_group_count(variant); i++)
		if (variant_group(variant, i)->candidate_count == 1)
			shadowed |= shared_spaces(variant_group(variant, i));
	for (size_t i = 0; i < variant_group_count(variant) && !model_is_full(builder->model);
	     i++) {
		if (variant_group(variant, i)->candidate_count > 1) {
			add_group(builder, option, i, shadowed);
			shadowed |= shared_spaces(variant_group(variant, i));
		}
	}
}

void model_add_setting(struct model *model, const struct plan_board *board, size_t setting)
{
	struct builder builder = {
		.model = model,
		.board = board,
		.setting = board->cfg->settings[setting],
		.present = &board->selections[setting],
	};
	const uint32_t variable = model_add_variable(
		model, PROBLEM_NONE, (struct role){ ROLE_SETTING, board->slot, setting });

	list_options(&builder, false);
	list_options(&builder, true);
	model->problem.variables[variable].truncated = builder.truncated;
	model->truncated |= builder.truncated;
	add_options(&builder, SPACE_RESOURCES);
	/* Fixed ranges that overlap, with no way round it, can only be one range described twice.
	 */
	if (model->problem.variables[variable].first_value == model->problem.value_count)
		add_options(&builder, SPACE_LINES);
	for (size_t i = 0; i < builder.option_count && !model_is_full(model); i++)
		if (builder.options[i].value != PROBLEM_NONE)
			add_children(&builder, &builder.options[i]);
	arena_free(&builder.arena);
	free(builder.claims);
}
