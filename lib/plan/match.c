/*
 * The ways are the paths through a graph. A node says how much of the stored function has been
 * accounted for, and an edge is a choice or a candidate that accounts for the next part of it.
 */
#include "plan/match.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "plan/entries.h"
#include "plan/function.h"
#include "plan/selection.h"

#define NO_EDGE SIZE_MAX
#define NO_PATH UINT32_MAX

/* Of a long list whose candidates all fit, this many are listed, and then only a sample. */
#define MOST_ALIKE 256

struct position {
	uint8_t entries[ENTRY_KINDS];
	uint8_t type;
	uint8_t data;
	bool free_form;
	bool enabled;
};

struct node {
	struct position at;
	uint32_t cost_before, cost_after; /* of the cheapest paths from the start, and to an end */
	size_t edge_before, edge_after;
};

enum edge_kind {
	EDGE_VARIANT,
	EDGE_CANDIDATE,
	EDGE_END, /* of a setting */
};

struct edge {
	enum edge_kind kind;
	size_t from, to;
	uint32_t cost;
	const struct cfg_function *setting;
	unsigned choice, subchoice;
	size_t group;
	uint32_t candidate;
};

struct match {
	struct node *nodes;
	size_t node_count;
	struct edge *edges; /* each after all that lead to it */
	size_t edge_count;
	size_t *ways; /* the edge that each is built round */
	size_t way_count;
};

/* The nodes that are reached at one point of the file. */
struct layer {
	size_t *nodes;
	size_t count;
};

struct builder {
	struct match *match;
	const struct plan_board *board;
	const struct plan_selection *near;
	const struct nvram_function *stored;
	const struct writes *writes;
	int64_t *effort;
	struct edge next;
	struct nvram_function entries; /* of one candidate */
};

static size_t reach(struct builder *builder, struct layer *layer, struct position at)
{
	struct match *match = builder->match;

	*builder->effort -= (int64_t)layer->count / 4;
	for (size_t i = 0; i < layer->count; i++)
		if (memcmp(&match->nodes[layer->nodes[i]].at, &at, sizeof(at)) == 0)
			return layer->nodes[i];
	*ARRAY_APPEND(match->nodes, match->node_count) =
		(struct node){ at, NO_PATH, NO_PATH, NO_EDGE, NO_EDGE };
	return *ARRAY_APPEND(layer->nodes, layer->count) = match->node_count - 1;
}

static void add_edge(struct builder *builder, size_t from, struct layer *layer, struct position at)
{
	builder->next.from = from;
	builder->next.to = reach(builder, layer, at);
	*builder->effort -= 16;
	*ARRAY_APPEND(builder->match->edges, builder->match->edge_count) = builder->next;
}

/* The stored text may have been cut to fit. */
static bool take_type(const struct nvram_function *stored, const struct buffer *text,
		      struct position *at)
{
	const size_t length = strnlen(stored->type, NVRAM_SAFE_TYPE);
	const size_t size = MIN(text->size, (size_t)NVRAM_SAFE_TYPE - at->type);

	if (size > length - at->type ||
	    memcmp(stored->type + at->type, buffer_text(text), size) != 0)
		return false;
	at->type = (uint8_t)(at->type + size);
	return true;
}

static bool take_data(const struct nvram_function *stored, const struct cfg_choice *choice,
		      struct position *at)
{
	if (!choice || !choice->freeform)
		return true;
	if (choice->freeform_size > stored->data_size - at->data ||
	    memcmp(stored->data + at->data, choice->freeform, choice->freeform_size) != 0)
		return false;
	at->data = (uint8_t)(at->data + choice->freeform_size);
	at->free_form = true;
	return true;
}

/* Free-form data stands in for the entries, so it shows none of them. */
static bool take_entries(const struct builder *builder, struct position *at)
{
	const struct nvram_function *stored = builder->stored;

	for (enum cfg_resource_kind kind = 0; kind < ENTRY_KINDS && !stored->free_form; kind++)
		for (size_t i = 0; i < entry_count(&builder->entries, kind); i++)
			if (at->entries[kind] == entry_count(stored, kind) ||
			    entry_distance(kind, &builder->entries, i, stored,
					   at->entries[kind]++) != 0)
				return false;
	return true;
}

static uint32_t disagreements(const struct builder *builder, const struct cfg_group *group,
			      uint32_t candidate)
{
	uint32_t count = 0;

	*builder->effort -= (int64_t)(group->init_count * (1 + builder->writes->count / 16));
	for (size_t i = 0; i < group->init_count; i++)
		count += writes_agreement(builder->writes, builder->board, builder->near,
					  &group->inits[i], candidate) < 0;
	return count;
}

static bool is_sampled(const struct cfg_group *group, uint32_t candidate)
{
	return (candidate & (candidate - 1)) == 0 || candidate + 1 == group->candidate_count;
}

/* `present` is the candidate that is nearest, if any is. */
static void add_group(struct builder *builder, const struct cfg_group *group,
		      const uint32_t *present, struct layer *layer)
{
	struct layer after = { 0 };
	size_t listed[2] = { 0 }; /* of those that agree with the writes, and of the others */

	for (uint32_t candidate = 0;
	     candidate < group->candidate_count && layer->count > 0 && *builder->effort > 0;
	     candidate++) {
		const bool is_present = present && *present == candidate;
		const size_t edges = builder->match->edge_count;
		uint32_t against;

		*builder->effort -= (int64_t)(1 + layer->count + group->resource_count);
		entries_clear(&builder->entries);
		if (!function_add_group(&builder->entries, group, candidate, builder->board->slot,
					NULL))
			continue;
		against = disagreements(builder, group, candidate);
		if (listed[against > 0] >= MOST_ALIKE && !is_present &&
		    !is_sampled(group, candidate))
			continue;
		builder->next.candidate = candidate;
		builder->next.cost = is_present ? 0 : 1 + 4 * against;
		for (size_t i = 0; i < layer->count; i++) {
			struct position at = builder->match->nodes[layer->nodes[i]].at;

			if (take_entries(builder, &at))
				add_edge(builder, layer->nodes[i], &after, at);
		}
		listed[against > 0] += builder->match->edge_count > edges;
	}
	free(layer->nodes);
	*layer = after;
}

static struct layer enter_variant(struct builder *builder, struct variant variant,
				  const struct layer *before)
{
	const struct cfg_function *setting = builder->next.setting;
	struct buffer type = { 0 };
	struct layer layer = { 0 };

	function_add_type(&type, setting, variant);
	*builder->effort -= (int64_t)(4 + before->count);
	for (size_t i = 0; i < before->count; i++) {
		struct position at = builder->match->nodes[before->nodes[i]].at;

		if (!setting->parent || setting->parent->choice_count == 0)
			at.enabled |= !variant_disables(variant);
		if (take_type(builder->stored, &type, &at) &&
		    take_data(builder->stored, variant.choice, &at) &&
		    take_data(builder->stored, variant.subchoice, &at))
			add_edge(builder, before->nodes[i], &layer, at);
	}
	buffer_free(&type);
	return layer;
}

static void add_variant(struct builder *builder, const struct layer *before, struct layer *after)
{
	struct edge *next = &builder->next;
	const struct plan_selection *near = &builder->near[next->setting->setting];
	const struct variant variant = variant_at(next->setting, next->choice, next->subchoice);
	const bool same_choice = near->choice == next->choice;
	const bool same = same_choice && near->subchoice == next->subchoice;
	struct layer layer;

	next->kind = EDGE_VARIANT;
	next->cost = same ? 0 : same_choice ? 1 : 2;
	layer = enter_variant(builder, variant, before);
	next->kind = EDGE_CANDIDATE;
	for (size_t i = 0; i < variant_group_count(variant) && layer.count > 0; i++) {
		const bool shared = same || (same_choice && i < variant.choice->group_count);

		next->group = i;
		add_group(builder, variant_group(variant, i), shared ? &near->candidates[i] : NULL,
			  &layer);
	}
	next->kind = EDGE_END;
	next->cost = 0;
	for (size_t i = 0; i < layer.count; i++)
		add_edge(builder, layer.nodes[i], after, builder->match->nodes[layer.nodes[i]].at);
	free(layer.nodes);
}

static void add_setting(struct builder *builder, const struct cfg_function *setting,
			struct layer *layer)
{
	struct layer after = { 0 };

	for (unsigned choice = 0; choice < setting->choice_count; choice++) {
		for (unsigned sub = 0;
		     sub < variant_count(&setting->choices[choice]) && *builder->effort > 0;
		     sub++) {
			builder->next = (struct edge){ .setting = setting,
						       .choice = choice,
						       .subchoice = sub };
			add_variant(builder, layer, &after);
		}
	}
	free(layer->nodes);
	*layer = after;
}

static bool is_end(const struct nvram_function *stored, struct position at)
{
	for (enum cfg_resource_kind kind = 0; kind < ENTRY_KINDS && !stored->free_form; kind++)
		if (at.entries[kind] != entry_count(stored, kind))
			return false;
	return at.type == strnlen(stored->type, NVRAM_SAFE_TYPE) && at.data == stored->data_size &&
	       at.free_form == stored->free_form && at.enabled != stored->disabled;
}

static void find_cheapest_paths(struct match *match)
{
	match->nodes[0].cost_before = 0;
	for (size_t i = 0; i < match->edge_count; i++) {
		const struct edge *edge = &match->edges[i];
		const uint32_t cost = match->nodes[edge->from].cost_before + edge->cost;
		struct node *to = &match->nodes[edge->to];

		if (cost < to->cost_before) {
			to->cost_before = cost;
			to->edge_before = i;
		}
	}
	for (size_t i = match->edge_count; i-- > 0;) {
		const struct edge *edge = &match->edges[i];
		const uint32_t after = match->nodes[edge->to].cost_after;
		struct node *from = &match->nodes[edge->from];

		if (after != NO_PATH && after + edge->cost <= from->cost_after) {
			from->cost_after = after + edge->cost;
			from->edge_after = i;
		}
	}
}

/* An edge that is the cheapest way on from its node adds nothing to the way that led there. */
static void list_ways(struct match *match)
{
	if (match->nodes[0].edge_after == NO_EDGE)
		return;
	*ARRAY_APPEND(match->ways, match->way_count) = match->nodes[0].edge_after;
	for (size_t i = 0; i < match->edge_count; i++) {
		const struct edge *edge = &match->edges[i];

		if (match->nodes[edge->to].cost_after != NO_PATH &&
		    match->nodes[edge->from].edge_after != i)
			*ARRAY_APPEND(match->ways, match->way_count) = i;
	}
}

struct match *match_new(const struct plan_board *board, const struct plan_selection *selections,
			const struct cfg_function *function, const struct nvram_function *stored,
			const struct writes *writes, int64_t *effort)
{
	struct match *match = mem_alloc(1, sizeof(*match));
	struct builder builder = { .match = match,
				   .board = board,
				   .near = selections,
				   .stored = stored,
				   .writes = writes };
	struct position start = { 0 };
	struct buffer type = { 0 };
	struct layer layer = { 0 };

	builder.effort = effort;
	text_encode_cp437(function->type, &type);
	for (size_t i = 0; function->choice_count == 0 && i < function->subfunction_count; i++)
		start.enabled |= function->subfunctions[i].choice_count == 0;
	if (take_type(stored, &type, &start))
		reach(&builder, &layer, start);
	for (size_t i = 0; i < function_part_count(function) && layer.count > 0; i++)
		if (function_part(function, i)->choice_count > 0)
			add_setting(&builder, function_part(function, i), &layer);
	for (size_t i = 0; i < layer.count; i++)
		if (is_end(stored, match->nodes[layer.nodes[i]].at))
			match->nodes[layer.nodes[i]].cost_after = 0;
	if (layer.count > 0 && *effort > 0) {
		find_cheapest_paths(match);
		list_ways(match);
	}
	free(layer.nodes);
	buffer_free(&type);
	return match;
}

void match_free(struct match *match)
{
	free(match->nodes);
	free(match->edges);
	free(match->ways);
	free(match);
}

int64_t match_cost_of_trial(const struct plan_board *board, const struct writes *writes)
{
	const struct cfg_board *cfg = board->cfg;

	return (int64_t)(16 + 4 * (cfg->setting_count + cfg->ioport_count + cfg->block_count) +
			 writes->count * writes->count / 4);
}

size_t match_count(const struct match *match)
{
	return match->way_count;
}

static void take_edge(const struct edge *edge, struct plan_selection *selections)
{
	struct plan_selection *selection = &selections[edge->setting->setting];

	if (selection->choice != edge->choice || selection->subchoice != edge->subchoice) {
		const struct cfg_list *totals =
			variant_totals(variant_of(edge->setting, selection));
		const uint32_t total = selection->total;

		selection_start(selection, edge->setting, edge->choice, edge->subchoice);
		if (totals == variant_totals(variant_of(edge->setting, selection)))
			selection->total = total;
	}
	if (edge->kind == EDGE_CANDIDATE)
		selection->candidates[edge->group] = edge->candidate;
}

void match_take(const struct match *match, size_t way, struct plan_selection *selections)
{
	const size_t middle = match->ways[way];

	for (size_t i = middle; i != NO_EDGE; i = match->nodes[match->edges[i].from].edge_before)
		take_edge(&match->edges[i], selections);
	for (size_t i = middle; i != NO_EDGE; i = match->nodes[match->edges[i].to].edge_after)
		take_edge(&match->edges[i], selections);
}
