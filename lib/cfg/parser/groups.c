/* LINK, COMBINE and FREE: how many candidates a group has, and which INIT value each one takes. */
#include <inttypes.h>

#include "cfg/parser/parser.h"

/* A group's lists, counted from 0: each resource has two, of which the second may be absent. */
static const struct cfg_list *dimension(const struct cfg_group *group, size_t index)
{
	const struct cfg_resource *resource = &group->resources[index / 2];

	return index % 2 ? &resource->addresses : &resource->values;
}

static uint64_t combinations(const struct cfg_resource *resources, size_t count)
{
	uint64_t product = 1;

	for (size_t i = 0; i < count; i++) {
		product *= (uint64_t)MAX(resources[i].values.count, 1) *
			   MAX(resources[i].addresses.count, 1);
		product = MIN(product, CFG_MAX_CANDIDATES + 1);
	}
	return product;
}

/* A list of one entry serves every candidate; of the others, the shortest sets the count. */
static void meet(struct parser *p, struct cfg_group *group, struct cfg_place place,
		 const char *what, uint32_t count, uint32_t *expected)
{
	if (count <= 1)
		return;
	if (*expected <= 1)
		group->candidate_count = *expected = count;
	group->candidate_count = MIN(group->candidate_count, count);
	if (count != *expected)
		parser_warn(p, place,
			    "this %s has %" PRIu32 " values, but its group has %" PRIu32
			    " alternatives; only the first %" PRIu32 " are offered",
			    what, count, *expected, group->candidate_count);
}

static void count_linked(struct parser *p, struct cfg_group *group)
{
	uint32_t expected = 1;

	for (size_t i = 0; i < 2 * group->resource_count; i++)
		meet(p, group, group->resources[i / 2].place, "list", dimension(group, i)->count,
		     &expected);
	for (size_t i = 0; i < group->init_count; i++)
		meet(p, group, group->inits[i].place, "INIT", group->inits[i].count, &expected);
}

/* Ties an INIT to the one list of a COMBINE that is as long as it, if there is just one. */
static bool follow_one_list(const struct cfg_group *group, struct cfg_init *init)
{
	uint32_t stride = 1;
	uint32_t found = 0;

	for (size_t i = 2 * group->resource_count; i-- > 0;) {
		if (dimension(group, i)->count == init->count) {
			if (found)
				return false;
			found = stride;
		}
		stride *= MAX(dimension(group, i)->count, 1);
	}
	if (found)
		init->values->stride = found;
	return found;
}

static void count_combined(struct parser *p, struct cfg_group *group)
{
	uint32_t expected = (uint32_t)combinations(group->resources, group->resource_count);

	if (expected > CFG_MAX_CANDIDATES) {
		parser_report(p, group->place, "this group is past the limit of %d combinations",
			      CFG_MAX_CANDIDATES);
		return;
	}
	group->candidate_count = expected;
	for (size_t i = 0; i < group->init_count; i++) {
		struct cfg_init *init = &group->inits[i];

		if (init->count > 1 && init->count != expected && follow_one_list(group, init))
			parser_warn(p, init->place,
				    "this INIT has %" PRIu32 " values for %" PRIu32
				    " combinations; it is taken to follow the list of that length",
				    init->count, expected);
		else
			meet(p, group, init->place, "INIT", init->count, &expected);
	}
}

static void check_claims(struct parser *p, const struct cfg_group *group)
{
	size_t total = 0;

	for (size_t i = 0; i < group->resource_count; i++) {
		const struct cfg_resource *resource = &group->resources[i];
		size_t most = 0;

		for (size_t j = 0; j < resource->values.run_count; j++) {
			const struct cfg_run *run = &resource->values.runs[j];
			size_t claims = run->span_count;

			for (size_t k = 0; k < run->span_count && resource->kind <= CFG_DMA; k++)
				claims += run->spans[k].last - run->spans[k].first;
			most = MAX(most, claims);
		}
		total += most;
	}
	if (total > CFG_MAX_GROUP_CLAIMS)
		parser_report(p, group->place, "this group is past the limit of %d resources",
			      CFG_MAX_GROUP_CLAIMS);
}

static void add_group(struct parser *p, struct cfg_group group)
{
	group.candidate_count = 1;
	if (!p->group.damaged) {
		check_claims(p, &group);
		if (group.kind == CFG_LINK)
			count_linked(p, &group);
		else
			count_combined(p, &group);
	}
	*ARENA_APPEND(p->arena, p->choice->groups, p->choice->group_count) = group;
}

/*
 * The resource of a FREE group that an INIT with several values goes with: the nearest before it
 * that has as many alternatives, or else the first after it. Otherwise, resource_count.
 */
static size_t partner(const struct cfg_group *all, const struct cfg_init *init)
{
	size_t found = all->resource_count;

	for (size_t i = 0; i < all->resource_count && init->count > 1; i++)
		if (combinations(&all->resources[i], 1) == init->count &&
		    (found == all->resource_count ||
		     all->resources[i].place.line <= init->place.line))
			found = i;
	return found;
}

/* The values of some INIT can go only with all the resources taken together. */
static bool needs_combining(struct parser *p, const struct cfg_group *all)
{
	bool needed = false;

	if (combinations(all->resources, all->resource_count) == 1)
		return false;
	for (size_t i = 0; i < all->init_count; i++) {
		const struct cfg_init *init = &all->inits[i];

		if (init->count <= 1)
			continue;
		parser_warn(
			p, init->place,
			"an INIT in a FREE group should have one value; these are taken to follow "
			"the resources");
		needed |= partner(all, init) == all->resource_count;
	}
	return needed;
}

static void split_free(struct parser *p, const struct cfg_group *all)
{
	struct buffer *inits = &p->group.inits;
	size_t *partners = arena_alloc(p->arena, all->init_count, sizeof(*partners));

	for (size_t j = 0; j < all->init_count; j++)
		partners[j] = partner(all, &all->inits[j]);
	for (size_t i = 0; i <= all->resource_count; i++) {
		const bool has_resource = i < all->resource_count;
		struct cfg_group part = {
			.kind = has_resource ? CFG_COMBINE : CFG_LINK,
			.place = has_resource ? all->resources[i].place : all->place,
			.resources = has_resource ? &all->resources[i] : NULL,
			.resource_count = has_resource,
		};

		for (size_t j = 0; j < all->init_count; j++)
			if (partners[j] == i)
				buffer_add(inits, &all->inits[j], sizeof(all->inits[j]));
		part.init_count = inits->size / sizeof(*part.inits);
		part.inits = keep_buffer(p, inits);
		if (has_resource || part.init_count)
			add_group(p, part);
	}
}

void close_group(struct parser *p)
{
	struct draft_group *draft = &p->group;

	if (draft->keyword == KEY_NONE)
		return;
	close_resource(p);

	struct cfg_group group = {
		.kind = draft->keyword == KEY_LINK ? CFG_LINK : CFG_COMBINE,
		.place = draft->place,
		.resource_count = draft->resources.size / sizeof(*group.resources),
		.init_count = draft->inits.size / sizeof(*group.inits),
	};

	group.resources = keep_buffer(p, &draft->resources);
	group.inits = keep_buffer(p, &draft->inits);
	if (draft->keyword == KEY_FREE && !needs_combining(p, &group))
		split_free(p, &group);
	else if (group.resource_count || group.init_count)
		add_group(p, group);
	draft->keyword = KEY_NONE;
}

static bool open_group(struct parser *p, enum keyword keyword)
{
	close_declaration(p);
	close_group(p);
	if (!need_choice(p))
		return false;
	p->group.keyword = keyword;
	p->group.place = p->statement.place;
	p->group.damaged = false;
	return true;
}

bool need_group(struct parser *p)
{
	close_declaration(p);
	if (p->group.keyword != KEY_NONE)
		return true;
	if (p->choice)
		parser_warn(p, p->statement.place,
			    "%s is in no LINK, COMBINE or FREE; FREE is assumed",
			    keyword_name(p->statement.keyword));
	return open_group(p, KEY_FREE);
}

enum verdict group_statement(struct parser *p)
{
	switch (p->statement.keyword) {
	case KEY_LINK:
	case KEY_COMBINE:
	case KEY_FREE:
		return verdict(open_group(p, p->statement.keyword));
	case KEY_INIT:
		return verdict(need_group(p) && assign_init(p));
	default:
		return NOT_MINE;
	}
}
