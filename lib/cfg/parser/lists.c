/* Lists of alternatives: `3 4 | 10-12 | {}`, with STEP and COUNT. */
#include <inttypes.h>

#include "cfg/parser/parser.h"

/* One alternative, or one range of them, as written. */
struct entry {
	struct cfg_place place;
	struct cfg_span *spans;
	size_t span_count;
	uint32_t step;	/* 0 if not given */
	uint32_t ports; /* COUNT; likewise */
};

static const struct {
	const char *what;
	uint32_t max;
} kinds[] = {
	[LIST_IRQS] = { "an IRQ", 15 },
	[LIST_DMAS] = { "a DMA channel", 7 },
	[LIST_PORTS] = { "a port", UINT16_MAX },
	[LIST_SIZES] = { "a size", UINT32_MAX },
	[LIST_ADDRESSES] = { "an address", UINT32_MAX },
};

static bool holds_memory(enum list_kind kind)
{
	return kind == LIST_SIZES || kind == LIST_ADDRESSES;
}

static bool read_end(struct parser *p, enum list_kind kind, uint32_t *value, bool *in_slot)
{
	struct cfg_address address;

	*in_slot = false;
	if (kind == LIST_ADDRESSES)
		return read_location(p, kinds[kind].what, kinds[kind].max, value);
	if (kind != LIST_PORTS)
		return read_number(p, kinds[kind].what, kinds[kind].max, value);
	if (!read_address(p, &address))
		return false;
	*value = address.port;
	*in_slot = address.in_slot;
	return true;
}

static bool read_span(struct parser *p, enum list_kind kind, struct cfg_span *span)
{
	const struct cfg_place place = here(p);
	bool last_in_slot;

	if (!read_end(p, kind, &span->first, &span->in_slot))
		return false;
	span->last = span->first;
	if (!accept_mark(p, '-'))
		return true;
	if (!read_end(p, kind, &span->last, &last_in_slot))
		return false;
	if (last_in_slot != span->in_slot) {
		if (last_in_slot || span->last > SLOT_PORT_MAX)
			return parser_error(p, place,
					    "only one end of this range has 0Z; give it to both");
		parser_warn(p, place, "only the start of this range has 0Z; both ends are read so");
	}
	return span->first <= span->last ||
	       parser_error(p, place,
			    "this range ends before it starts; write the lower end first");
}

static bool read_spans(struct parser *p, enum list_kind kind, struct entry *entry)
{
	if (accept_mark(p, '{'))
		return expect_mark(p, '}');
	do {
		struct cfg_span span;

		if (!parser_has_room(p, entry->span_count++, CFG_MAX_GROUP_CLAIMS,
				     "resources in one alternative") ||
		    !read_span(p, kind, &span))
			return false;
		buffer_add(&p->scratch, &span, sizeof(span));
	} while (!holds_memory(kind) && (accept_mark(p, ',') || at_number(p)));
	entry->spans = keep_buffer(p, &p->scratch);
	return true;
}

static bool read_step(struct parser *p, enum list_kind kind, struct token keyword,
		      struct entry *entry)
{
	uint32_t *value = keyword.keyword == KEY_STEP ? &entry->step : &entry->ports;

	if (!assign_step(p, value))
		return false;
	if (keyword.keyword == KEY_COUNT && kind != LIST_PORTS)
		return parser_error(p, keyword.place, "COUNT belongs to PORT alone");
	/* A single size or address has nothing to step through, and some files say so with 0. */
	if (*value == 0 && entry->span_count && entry->spans->first != entry->spans->last)
		return parser_error(p, keyword.place, "%s must be more than 0",
				    keyword_name(keyword.keyword));
	return true;
}

static bool read_entry(struct parser *p, enum list_kind kind, struct entry *entry)
{
	entry->place = here(p);
	if (!read_spans(p, kind, entry))
		return false;
	for (;;) {
		const struct token keyword = p->lexer.token;

		if (!accept_keyword(p, KEY_STEP) && !accept_keyword(p, KEY_COUNT))
			return true;
		if (!read_step(p, kind, keyword, entry))
			return false;
	}
}

bool assign_list(struct parser *p, enum list_kind kind, struct draft_list *draft)
{
	draft->kind = kind;
	draft->place = p->statement.place;
	buffer_truncate(&draft->entries, 0);
	if (!expect_mark(p, '='))
		return false;
	for (size_t count = 0;; count++) {
		struct entry entry = { 0 };

		if (!parser_has_room(p, count, CFG_MAX_ENTRIES, "entries in a list") ||
		    !read_entry(p, kind, &entry))
			return false;
		buffer_add(&draft->entries, &entry, sizeof(entry));
		if (!accept_mark(p, '|'))
			return true;
	}
}

bool assign_late_step(struct parser *p, struct draft_list *draft)
{
	struct entry unused = { 0 };
	struct entry *entries = (void *)draft->entries.data;
	const size_t count = draft->entries.size / sizeof(*entries);

	return read_step(p, draft->kind, p->statement, count ? &entries[count - 1] : &unused);
}

/* The upper end is the last port, and each alternative is a block of ports. */
static uint64_t step_ports(struct parser *p, const struct entry *entry, struct cfg_run *run)
{
	struct cfg_span *span = run->spans;
	const uint32_t size = entry->ports ? entry->ports : entry->step;
	const uint32_t room = span->last - span->first + 1;
	const uint32_t top = span->in_slot ? SLOT_PORT_MAX : UINT16_MAX;

	if (size > top + 1 - span->first) {
		parser_report(p, entry->place, "a block of %" PRIu32 " ports does not fit here",
			      size);
		return 0;
	}
	if (size > room && room > 1)
		parser_warn(p, entry->place,
			    "a block of %" PRIu32 " ports is larger than its range", size);
	run->step = entry->step ? entry->step : size;
	span->last = span->first + size - 1;
	return size > room ? 1 : (room - size) / run->step + 1;
}

/* The upper end is itself an alternative. */
static uint64_t step_values(struct cfg_run *run, uint32_t step)
{
	const uint64_t count = (uint64_t)(run->spans->last - run->spans->first) / step + 1;

	run->step = step;
	run->spans->last = run->spans->first;
	return count;
}

/* The number of alternatives in an entry; 0 after an error. */
static uint64_t make_run(struct parser *p, enum list_kind kind, const struct entry *entry,
			 uint32_t usual_step, struct cfg_run *run)
{
	const bool stepped = entry->step || entry->ports;

	*run = (struct cfg_run){ .spans = entry->spans, .span_count = entry->span_count };
	if (entry->span_count > 1 && stepped) {
		parser_report(p, entry->place,
			      "STEP and COUNT apply to one range; part these with `|`");
		return 0;
	}
	if (entry->span_count != 1)
		return 1;
	if (kind == LIST_PORTS)
		return stepped ? step_ports(p, entry, run) : 1;
	if (!stepped && holds_memory(kind) && run->spans->first != run->spans->last)
		parser_warn(p, entry->place, "this range has no STEP; 0%" PRIX32 "h is assumed",
			    usual_step);
	return step_values(run, entry->step ? entry->step : usual_step);
}

bool finish_list(struct parser *p, struct draft_list *draft, uint32_t usual_step,
		 struct cfg_list *list)
{
	const struct entry *entries = (void *)draft->entries.data;
	const size_t count = draft->entries.size / sizeof(*entries);
	struct cfg_run *runs = count ? arena_alloc(p->arena, count, sizeof(*runs)) : NULL;
	uint64_t total = 0;
	bool ok = true;

	/* One STEP at the end of a list is meant for all its ranges. */
	if (count && entries[count - 1].step)
		usual_step = entries[count - 1].step;
	for (size_t i = 0; ok && i < count; i++) {
		const uint64_t made = make_run(p, draft->kind, &entries[i], usual_step, &runs[i]);

		runs[i].before = (uint32_t)total;
		runs[i].count = (uint32_t)made;
		total += made;
		ok = made > 0;
	}
	buffer_truncate(&draft->entries, 0);
	if (total > CFG_MAX_CANDIDATES)
		return parser_error(p, draft->place,
				    "this list has %" PRIu64 " alternatives, past the limit of %d; "
				    "use a larger STEP",
				    total, CFG_MAX_CANDIDATES);
	if (ok)
		*list = (struct cfg_list){ runs, count, (uint32_t)total };
	return ok;
}
