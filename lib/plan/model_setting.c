/* The variable of one setting, and its children. */
#include <stdlib.h>
#include <string.h>

#include "plan/fallback.h"
#include "plan/model.h"
#include "plan/totals.h"

/* With a TOTALMEM, every split has children of its own, so each gets less of the width. */
#define SPLIT_NARROWING 8

/* A value of the setting. */
struct option {
	struct meaning meaning;
	enum distance distance;
	bool partly;			    /* its sizes add up to less than its total */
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
	uint32_t avoids; /* likewise */
	uint32_t alike;	 /* builtin_alike */
	bool stored;	 /* the present selection is the record's */
};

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
	} else if (builder->present->frozen || builder->option_count >= builder->model->width) {
		builder->truncated = !builder->present->frozen;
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

/* `reaches` is for the choice's own TOTALMEM, and is NULL if it has none or no subchoices. */
static void list_variant(struct builder *builder, const uint64_t *reaches)
{
	struct model *model = builder->model;
	const struct variant variant = option_variant(builder, &builder->next);
	const struct cfg_list *list = variant_totals(variant);
	const struct cfg_list *chosen =
		builder->present->total_chosen
			? plan_totals(builder->board, builder->setting->setting)
			: NULL;
	const bool shared = reaches && list == &variant.choice->total_memory;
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
		uint64_t sum;

		model->work++;
		if (chosen && total != cfg_list_value(chosen, builder->present->total))
			continue;
		builder->next.meaning.number = i;
		if (!binds) {
			list_option(NULL, builder);
			continue;
		}
		sum = shared ? reaches[i]
			     : totals_reach(&totals, total, &model->work, MODEL_MAX_WORK);
		builder->next.partly = sum != total;
		if (sum != TOTALS_NONE)
			totals_walk(&totals, sum, list_option, builder, &model->work,
				    MODEL_MAX_WORK);
	}
}

static const uint64_t *find_reaches(struct builder *builder, const struct cfg_choice *choice)
{
	if (choice->subchoice_count == 0 || choice->total_memory.count == 0 ||
	    model_is_full(builder->model))
		return NULL;
	return totals_reach_each(choice, builder->board->slot, &builder->arena,
				 &builder->model->work, MODEL_MAX_WORK);
}

/* Among the options from `first` on, which are otherwise left in their order. */
static void put_whole_totals_first(struct builder *builder, size_t first)
{
	const size_t count = builder->option_count - first;
	struct option *listed;

	if (count < 2)
		return;
	listed = mem_dup(builder->options + first, count * sizeof(*listed));
	for (unsigned partly = 0; partly <= 1; partly++)
		for (size_t i = 0; i < count; i++)
			if (listed[i].partly == partly)
				builder->options[first++] = listed[i];
	free(listed);
}

static void list_options(struct builder *builder, bool disabling)
{
	const struct plan_selection *present = builder->present;

	for (unsigned choice = 0; choice < builder->setting->choice_count; choice++) {
		const bool same = present->known && present->choice == choice;
		const size_t first = builder->option_count;
		const uint64_t *reaches = NULL;

		if ((present->chosen || present->frozen) && !same)
			continue;
		for (unsigned sub = 0; sub < variant_count(&builder->setting->choices[choice]);
		     sub++) {
			builder->next = (struct option){
				.meaning = { .choice = (uint16_t)choice,
					     .subchoice = (uint16_t)sub },
				.distance = same ? DISTANCE_NEAR : DISTANCE_FAR,
			};
			if (variant_disables(option_variant(builder, &builder->next)) != disabling)
				continue;
			if (!reaches)
				reaches = find_reaches(builder, &builder->setting->choices[choice]);
			list_variant(builder, reaches);
		}
		put_whole_totals_first(builder, first);
	}
}

/*
 * A function that is itself such a device, and takes anything of a built-in one's, takes its place
 * altogether. Half of that, such as COM1's ports with another IRQ, is no better.
 */
static uint32_t to_avoid(const struct builder *builder, const struct plan_resource *range,
			 enum ram_kind kind)
{
	const struct model *model = builder->model;
	uint32_t usual;

	if (kind == RAM_WINDOW)
		return ram_over_upper(range) ? 1U << AVOID_WINDOW_OVER_UPPER : 0;
	if (kind == RAM_CARD || kind == RAM_BUFFER)
		return (ram_over_upper(range) ? 1U << AVOID_RAM_OVER_UPPER : 0) |
		       (ram_over_fitted(&model->fitted, range) ? 1U << AVOID_RAM_OVER_FITTED : 0);
	if (model->unlisted == 0 || builtin_is_board(builder->board))
		return 0;
	usual = builtin_overlapping(range->kind, range->first, range->last) & model->unlisted;
	if (usual != 0)
		usual &= ~builtin_replaced(builder->board, builder->setting);
	if (usual & builder->alike)
		usual |= builder->alike & model->unlisted;
	return usual << AVOID_BUILT_IN;
}

static void start_gathering(struct builder *builder)
{
	builder->claim_count = 0;
	builder->avoids = 0;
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
		const struct plan_resource range = { resource->kind, claims[i].first,
						     claims[i].last, .ram = ram };
		const enum ram_kind kind = ram_kind(board, builder->setting, &range);
		struct claim *claim;

		if (claims[i].unplaced)
			continue;
		claim = ARRAY_APPEND(builder->claims, builder->claim_count);
		claim->space = (uint8_t)resource->kind;
		claim->first = claims[i].first;
		claim->last = claims[i].last;
		claim->flags = model_claim_flags(board, resource->kind, ram) |
			       model_ram_flags(kind, false);
		builder->avoids |= to_avoid(builder, &range, kind);
		if (resource->shared)
			claim->share = model_share(
				builder->model,
				(struct share){ resource->kind, resource->share_tag,
						resource->kind == CFG_IRQ && resource->level });
		for (size_t pin = 0; pin < board->pin_count; pin++)
			if (plan_pin_is_for(board->pins[pin], builder->setting->setting) &&
			    claim_meets_pin(&claims[i], board->pins[pin]))
				pins |= 1U << pin;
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

/* What a board has now it may keep; but RAM that is not stored follows the amount fitted. */
static uint32_t add_gathered(struct builder *builder, enum distance distance,
			     struct meaning meaning, unsigned shadowed)
{
	const uint32_t value = model_add_value(builder->model, distance, meaning);
	const bool kept = distance == DISTANCE_NONE && builder->stored;
	struct problem *problem = &builder->model->problem;

	if (!kept)
		problem->values[value].avoids =
			builder->avoids &
			(distance == DISTANCE_NONE ? problem->harmful : UINT32_MAX);
	for (size_t i = 0; i < builder->claim_count; i++) {
		struct claim claim = builder->claims[i];

		if (claim.share != 0 && (shadowed & SPACE_BIT(claim.space)))
			claim.flags |= CLAIM_SHADOWED;
		if (kept && (claim.flags & CLAIM_CONTIGUOUS))
			claim.flags |= CLAIM_KEPT;
		problem_add_claim(problem, value, claim);
	}
	return value;
}

/* The option is left out if its own fixed claims clash in one of these spaces. */
static void add_option(struct builder *builder, struct option *option, unsigned spaces)
{
	const struct variant variant = option_variant(builder, option);
	struct value *value;

	start_gathering(builder);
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
		fallback_disables(builder->board, builder->setting->setting, option->meaning.choice,
				  option->meaning.subchoice);
	value->cost[COST_FALLBACKS] =
		fallback_is_empty(builder->board, builder->setting->setting, option->meaning.choice,
				  option->meaning.subchoice);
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

	start_gathering(builder);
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
	if (builder->present->frozen)
		return;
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
		.alike = model->unlisted ? builtin_alike(board->cfg->settings[setting]) : 0,
		.stored = board->stored_selections &&
			  selection_equal(&board->selections[setting],
					  &board->stored_selections[setting]),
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
