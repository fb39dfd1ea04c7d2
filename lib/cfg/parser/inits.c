/* INIT: reading one, and joining it to what it sets. */
#include "cfg/parser/parser.h"

static bool read_target(struct parser *p, struct cfg_init *init)
{
	struct cfg_init_values *values = init->values;

	if (accept_keyword(p, KEY_PORTADR)) {
		init->kind = CFG_INIT_PORTADR;
		if (!expect_mark(p, '(') || !read_address(p, &init->address) ||
		    !expect_mark(p, ')'))
			return false;
		if (accept_keyword(p, KEY_SIZE))
			return assign_word(p, width_words, &init->width);
		accept_word(p, width_words, &init->width);
		return true;
	}
	init->kind = CFG_INIT_BLOCK;
	if (accept_keyword(p, KEY_IOPORT))
		init->kind = CFG_INIT_IOPORT;
	else if (accept_keyword(p, KEY_SOFTWARE))
		init->kind = CFG_INIT_SOFTWARE;
	else if (accept_keyword(p, KEY_JUMPER))
		values->is_jumper = true;
	else if (!accept_keyword(p, KEY_SWITCH))
		return parser_expected(p, "IOPORT, PORTADR, SWITCH, JUMPER or SOFTWARE");
	return read_index(p, &values->index);
}

/* `{}` is an alternative that says nothing. */
static bool read_note(struct parser *p, struct value_run *run)
{
	return accept_mark(p, '{') ? expect_mark(p, '}') : read_string(p, &run->text);
}

/* Returns the number of values, or 0 after an error. */
static uint64_t read_range(struct parser *p, struct value_run *run)
{
	struct pattern *first = &run->first;
	struct pattern last;

	if (!read_pattern(p, first))
		return 0;
	if (!accept_mark(p, '-'))
		return 1;
	if (!read_pattern(p, &last))
		return 0;
	if (first->length != last.length || first->bits.kept != last.bits.kept ||
	    first->bits.open != last.bits.open || first->bits.unlinked != last.bits.unlinked) {
		parser_report(p, first->place,
			      "the ends of a range need the same width, and any x or r in the same "
			      "places");
		return 0;
	}

	const uint32_t from = first->length ? bits_number(first->bits) : first->bits.ones;
	const uint32_t to = last.length ? bits_number(last.bits) : last.bits.ones;

	run->descending = to < from;
	return (uint64_t)MAX(from, to) - MIN(from, to) + 1;
}

static bool read_values(struct parser *p, struct cfg_init *init)
{
	struct cfg_init_values *values = init->values;

	if (at_mark(p, '='))
		parser_warn(p, here(p), "an INIT takes no `=` before its values; it is ignored");
	accept_mark(p, '=');
	do {
		struct value_run run = { .before = init->count };

		if (!parser_has_room(p, values->run_count++, CFG_MAX_ENTRIES, "entries in a list"))
			return false;

		const uint64_t count =
			init->kind == CFG_INIT_SOFTWARE ? read_note(p, &run) : read_range(p, &run);

		if (count == 0)
			return false;
		if (count + init->count > CFG_MAX_CANDIDATES)
			return parser_error(p, init->place,
					    "this INIT is past the limit of %d values",
					    CFG_MAX_CANDIDATES);
		init->count += (uint32_t)count;
		buffer_add(&p->scratch, &run, sizeof(run));
	} while (accept_mark(p, '|'));
	values->runs = keep_buffer(p, &p->scratch);
	return true;
}

bool assign_init(struct parser *p)
{
	struct cfg_init init = { .place = p->statement.place };

	init.values = arena_alloc(p->arena, 1, sizeof(*init.values));
	init.values->stride = 1;
	if (!expect_mark(p, '=') || !read_target(p, &init) ||
	    (init.kind != CFG_INIT_SOFTWARE && !accept_loc(p, &init.values->loc)) ||
	    !read_values(p, &init))
		return false;
	buffer_add(&p->group.inits, &init, sizeof(init));
	return true;
}

/* Unconfirmed: that an INIT wins over a bit that INITVAL has fixed. */
static void check_fixed(struct parser *p, const struct cfg_init *init, struct cfg_bits initial)
{
	const struct cfg_init_values *values = init->values;
	uint32_t hit = 0;

	if (!(initial.ones | initial.zeros | initial.kept))
		return;
	for (size_t i = 0; i < values->run_count; i++) {
		const uint32_t end =
			i + 1 < values->run_count ? values->runs[i + 1].before : init->count;
		const struct cfg_bits bits = bits_place(values->runs[i].first.bits, &values->loc);
		const bool varies = end - values->runs[i].before > 1;
		const uint32_t set = bits.ones | bits.zeros;

		hit |= (set & initial.kept) | ((varies ? set : bits.ones) & initial.zeros) |
		       ((varies ? set : bits.zeros) & initial.ones);
	}
	if (hit)
		parser_warn(p, init->place, "this INIT changes %s %d, which INITVAL has fixed",
			    init->kind == CFG_INIT_BLOCK ? "position" : "bit",
			    __builtin_ctz(hit) + (init->kind == CFG_INIT_BLOCK));
}

static bool fit_values(struct parser *p, const struct cfg_init *init, const struct cfg_block *block)
{
	struct cfg_init_values *values = init->values;

	for (size_t i = 0; i < values->run_count; i++) {
		struct value_run *run = &values->runs[i];
		const uint32_t end = i + 1 < values->run_count ? run[1].before : init->count;

		if (!run->first.length && !run->descending) {
			struct pattern last = run->first;

			last.bits.ones += end - run->before - 1;
			if (!fit_pattern(p, &last, &values->loc, block))
				return false;
		}
		if (!fit_pattern(p, &run->first, &values->loc, block))
			return false;
	}
	return true;
}

static void report_undeclared(struct parser *p, const struct cfg_init *init, const char *keyword)
{
	parser_report(p, init->place, "%s(%u) is not declared", keyword, init->values->index);
}

static void resolve_ioport(struct parser *p, struct cfg_init *init)
{
	const struct cfg_ioport *ioport = find_ioport(p->board, init->values->index);

	if (!ioport) {
		report_undeclared(p, init, "IOPORT");
		return;
	}
	init->target = (size_t)(ioport - p->board->ioports);
	if (fit_loc_to_port(p, &init->values->loc, ioport->width) && fit_values(p, init, NULL))
		check_fixed(p, init, ioport->initial);
}

static void resolve_address(struct parser *p, struct cfg_init *init)
{
	const unsigned length = init->values->runs->first.length;

	if (!init->width)
		init->width =
			!init->values->loc.count && (length == 16 || length == 32) ? length / 8 : 1;
	if (fit_loc_to_port(p, &init->values->loc, init->width))
		fit_values(p, init, NULL);
}

static void resolve_block(struct parser *p, struct cfg_init *init)
{
	struct cfg_init_values *values = init->values;
	struct cfg_block *block = find_block(p->board, values->is_jumper, values->index);

	if (!block) {
		report_undeclared(p, init, values->is_jumper ? "JUMPER" : "SWITCH");
		return;
	}
	init->target = (size_t)(block - p->board->blocks);
	if (fit_loc_to_block(p, &values->loc, block) && fit_values(p, init, block))
		check_fixed(p, init, block->initial);
}

static void resolve_software(struct parser *p, struct cfg_init *init)
{
	const struct cfg_software *software = find_software(p->board, init->values->index);

	if (software)
		init->target = (size_t)(software - p->board->software);
	else
		report_undeclared(p, init, "SOFTWARE");
}

void resolve_init(struct parser *p, struct cfg_init *init)
{
	switch (init->kind) {
	case CFG_INIT_IOPORT:
		resolve_ioport(p, init);
		break;
	case CFG_INIT_PORTADR:
		resolve_address(p, init);
		break;
	case CFG_INIT_BLOCK:
		resolve_block(p, init);
		break;
	case CFG_INIT_SOFTWARE:
		resolve_software(p, init);
		break;
	}
}
