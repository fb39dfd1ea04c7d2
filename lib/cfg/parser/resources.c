/* IRQ, DMA, PORT and MEMORY, and their attributes. */
#include "base/text.h"
#include "cfg/parser/parser.h"

#define DMA_CASCADE 4
#define ADDRESS_UNIT 0x100
#define KIND(kind) (1U << (kind))

static const struct word trigger_words[] = {
	{ "EDGE", false, false },
	{ "LEVEL", true, false },
	{ 0 },
};

static const struct word timing_words[] = {
	{ "DEFAULT", CFG_TIMING_DEFAULT, false },
	{ "TYPEA", CFG_TIMING_A, false },
	{ "TYPEB", CFG_TIMING_B, false },
	{ "TYPEC", CFG_TIMING_C, false },
	{ "ISA", CFG_TIMING_DEFAULT, true },
	{ "BURST", CFG_TIMING_C, true },
	{ 0 },
};

static const struct word memory_words[] = {
	{ "SYS", CFG_MEMORY_SYS, false },
	{ "EXP", CFG_MEMORY_EXP, false },
	{ "VIR", CFG_MEMORY_VIR, false },
	{ "OTH", CFG_MEMORY_OTH, false },
	{ "OTHER", CFG_MEMORY_OTH, true },
	{ "VIRTUAL", CFG_MEMORY_VIR, true },
	{ 0 },
};

static const struct word decode_words[] = {
	{ "20", 20, false },
	{ "24", 24, false },
	{ "32", 32, false },
	{ 0 },
};

static uint32_t run_last(const struct cfg_run *run, size_t span)
{
	return run->spans[span].last + run->step * (run->count - 1);
}

static uint32_t list_highest(const struct cfg_list *list)
{
	uint32_t highest = 0;

	for (size_t i = 0; i < list->run_count; i++)
		if (list->runs[i].span_count)
			highest = MAX(highest, run_last(&list->runs[i], 0));
	return highest;
}

static bool list_is_aligned(const struct cfg_list *list, uint32_t unit)
{
	for (size_t i = 0; i < list->run_count; i++) {
		const struct cfg_run *run = &list->runs[i];

		if (run->span_count &&
		    (run->spans->first % unit || (run->count > 1 && run->step % unit)))
			return false;
	}
	return true;
}

static void check_memory(struct parser *p, const struct cfg_resource *memory)
{
	if (!list_is_aligned(&memory->values, KIB))
		parser_warn(p, memory->place, "memory is stored in whole K, and this size is not");
	if (!list_is_aligned(&memory->addresses, ADDRESS_UNIT))
		parser_warn(p, p->group.addresses.place,
			    "an ADDRESS is stored as a multiple of 100h, and this one is not");
	if (!memory->addresses.count && memory->memory_type != CFG_MEMORY_EXP &&
	    list_highest(&memory->values))
		parser_warn(p, memory->place,
			    "this MEMORY has no ADDRESS, so no addresses are kept free for it");
	if (memory->values.count == 1 &&
	    (uint64_t)list_highest(&memory->addresses) + list_highest(&memory->values) >
		    (uint64_t)UINT32_MAX + 1)
		parser_report(p, memory->place,
			      "this memory runs past the last address, 0FFFFFFFFh");
}

static void check_channels(struct parser *p, const struct cfg_resource *dma)
{
	for (size_t i = 0; i < dma->values.run_count; i++) {
		const struct cfg_run *run = &dma->values.runs[i];

		if (run->span_count && run->spans->first <= DMA_CASCADE &&
		    run_last(run, 0) >= DMA_CASCADE && !cfg_board_is_system(p->board)) {
			parser_warn(p, dma->place,
				    "DMA 4 joins the two controllers, and no board can have it");
			return;
		}
	}
}

/* The open group's latest resource of one of these kinds, or NULL. */
static struct cfg_resource *latest(struct parser *p, unsigned kinds)
{
	struct cfg_resource *resources = (void *)p->group.resources.data;

	for (size_t i = p->group.resources.size / sizeof(*resources); i-- > 0;)
		if (kinds & KIND(resources[i].kind))
			return &resources[i];
	return NULL;
}

void close_resource(struct parser *p)
{
	struct draft_group *group = &p->group;

	if (!group->resource_open)
		return;

	struct cfg_resource *resource = latest(p, ~0U);
	const bool is_memory = resource->kind == CFG_MEMORY;

	group->resource_open = false;
	group->damaged |= !finish_list(p, &group->values, is_memory ? KIB : 1, &resource->values);

	const uint32_t size = is_memory ? list_highest(&resource->values) : 0;

	group->damaged |=
		!finish_list(p, &group->addresses, size ? size : KIB, &resource->addresses);
	if (is_memory && !group->damaged)
		check_memory(p, resource);
	if (resource->kind == CFG_DMA)
		check_channels(p, resource);
}

static bool open_resource(struct parser *p, enum cfg_resource_kind kind, enum list_kind list)
{
	struct draft_group *group = &p->group;
	/* The attributes' defaults are unconfirmed. */
	const struct cfg_resource resource = {
		.kind = kind,
		.place = p->statement.place,
		.share_tag = "",
		.width = kind == CFG_MEMORY ? 4 : kind == CFG_PORT,
		.writable = true,
		.decode = 32,
	};

	close_resource(p);
	if (!need_group(p) || !parser_has_room(p, group->resources.size / sizeof(resource),
					       CFG_MAX_GROUP_CLAIMS, "resources in a group"))
		return false;
	buffer_add(&group->resources, &resource, sizeof(resource));
	group->resource_open = true;
	return assign_list(p, list, &group->values);
}

static bool assign_addresses(struct parser *p)
{
	struct draft_group *group = &p->group;

	if (!group->resource_open || latest(p, ~0U)->kind != CFG_MEMORY ||
	    group->addresses.entries.size)
		return parser_error(p, p->statement.place,
				    "each ADDRESS must follow its own MEMORY");
	return assign_list(p, LIST_ADDRESSES, &group->addresses);
}

static bool assign_share(struct parser *p, struct cfg_resource *resource)
{
	const char *value = p->lexer.next;

	/* As a tag, "NO" would mean the opposite of what it says. */
	if (*value != '"' || text_starts_with(value, "\"NO\"") ||
	    text_starts_with(value, "\"YES\""))
		return assign_flag(p, &resource->shared);
	resource->shared = true;
	return assign_name(p, SIZE_MAX, &resource->share_tag);
}

/* The kinds of resource that have this attribute. */
static unsigned owners(enum keyword keyword)
{
	switch (keyword) {
	case KEY_SHARE:
		return ~0U;
	case KEY_SIZE:
		return ~KIND(CFG_IRQ);
	case KEY_TRIGGER:
		return KIND(CFG_IRQ);
	case KEY_TIMING:
		return KIND(CFG_DMA);
	case KEY_MEMTYPE:
	case KEY_WRITABLE:
	case KEY_CACHE:
	case KEY_DECODE:
		return KIND(CFG_MEMORY);
	default:
		return 0;
	}
}

static bool assign_attribute(struct parser *p, struct cfg_resource *resource)
{
	unsigned value = 0;
	bool ok;

	switch (p->statement.keyword) {
	case KEY_SHARE:
		return assign_share(p, resource);
	case KEY_SIZE:
		return assign_word(p, width_words, &resource->width);
	case KEY_WRITABLE:
		return assign_flag(p, &resource->writable);
	case KEY_CACHE:
		return assign_flag(p, &resource->cached);
	case KEY_DECODE:
		return assign_word(p, decode_words, &resource->decode);
	case KEY_TRIGGER:
		ok = assign_word(p, trigger_words, &value);
		resource->level = value;
		return ok;
	case KEY_TIMING:
		ok = assign_word(p, timing_words, &value);
		resource->timing = value;
		return ok;
	default:
		ok = assign_word(p, memory_words, &value);
		resource->memory_type = value;
		return ok;
	}
}

enum verdict resource_statement(struct parser *p)
{
	struct draft_group *group = &p->group;
	struct cfg_resource *owner;

	switch (p->statement.keyword) {
	case KEY_IRQ:
		return verdict(open_resource(p, CFG_IRQ, LIST_IRQS));
	case KEY_DMA:
		return verdict(open_resource(p, CFG_DMA, LIST_DMAS));
	case KEY_PORT:
		return verdict(open_resource(p, CFG_PORT, LIST_PORTS));
	case KEY_MEMORY:
		return verdict(open_resource(p, CFG_MEMORY, LIST_SIZES));
	case KEY_ADDRESS:
		return verdict(assign_addresses(p));
	case KEY_STEP:
	case KEY_COUNT:
		if (!group->resource_open)
			return NOT_MINE;
		return verdict(assign_late_step(p, group->addresses.entries.size ? &group->addresses
										 : &group->values));
	default:
		owner = owners(p->statement.keyword) ? latest(p, owners(p->statement.keyword))
						     : NULL;
		return owner ? verdict(assign_attribute(p, owner)) : NOT_MINE;
	}
}
