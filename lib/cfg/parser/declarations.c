/* IOPORT, SWITCH, JUMPER, SOFTWARE and INCLUDE. */
#include "base/text.h"
#include "cfg/parser/parser.h"

#define USUAL_NAME_LENGTH 20

static const struct word switch_words[] = {
	{ "DIP", CFG_SWITCH_DIP, false },
	{ "ROTARY", CFG_SWITCH_ROTARY, false },
	{ "SLIDE", CFG_SWITCH_SLIDE, false },
	{ 0 },
};

static const struct word jumper_words[] = {
	{ "INLINE", CFG_JUMPER_INLINE, false },
	{ "PAIRED", CFG_JUMPER_PAIRED, false },
	{ "TRIPOLE", CFG_JUMPER_TRIPOLE, false },
	{ 0 },
};

const struct cfg_ioport *find_ioport(const struct cfg_board *board, unsigned index)
{
	for (size_t i = 0; i < board->ioport_count; i++)
		if (board->ioports[i].index == index)
			return &board->ioports[i];
	return NULL;
}

struct cfg_block *find_block(const struct cfg_board *board, bool is_jumper, unsigned index)
{
	for (size_t i = 0; i < board->block_count; i++)
		if (board->blocks[i].index == index &&
		    cfg_block_is_jumper(&board->blocks[i]) == is_jumper)
			return &board->blocks[i];
	return NULL;
}

const struct cfg_software *find_software(const struct cfg_board *board, unsigned index)
{
	for (size_t i = 0; i < board->software_count; i++)
		if (board->software[i].index == index)
			return &board->software[i];
	return NULL;
}

/* FACTORY only marks what to move, so a file is not refused over it. */
static bool is_usable(struct parser *p, const struct draft_bits *part)
{
	if (!part->is_factory || !part->pattern.length || part->pattern.length == part->loc.count)
		return true;
	parser_warn(p, part->pattern.place,
		    "FACTORY has %u bit%s for %u position%s, and is ignored", part->pattern.length,
		    text_plural(part->pattern.length), part->loc.count,
		    text_plural(part->loc.count));
	return false;
}

static uint32_t mentioned(struct cfg_bits bits)
{
	return bits.ones | bits.zeros | bits.kept | bits.open | bits.unlinked;
}

static void add_part(struct parser *p, const struct draft_bits *part, struct cfg_bits *bits)
{
	const struct cfg_bits later = bits_place(part->pattern.bits, &part->loc);
	const uint32_t stays = ~mentioned(later);

	if (mentioned(*bits) & ~stays)
		parser_warn(p, part->pattern.place, "%s is given twice; this one is used",
			    part->is_factory ? "FACTORY" : "INITVAL");
	*bits = (struct cfg_bits){
		.ones = (bits->ones & stays) | later.ones,
		.zeros = (bits->zeros & stays) | later.zeros,
		.kept = (bits->kept & stays) | later.kept,
		.open = (bits->open & stays) | later.open,
		.unlinked = (bits->unlinked & stays) | later.unlinked,
	};
}

static void finish_bits(struct parser *p, struct cfg_bits *initial, struct cfg_bits *factory)
{
	const struct draft_declaration *draft = &p->declaration;

	for (size_t i = 0; i < draft->bits_count; i++) {
		struct draft_bits *part = &draft->bits[i];

		if ((draft->block ? fit_loc_to_block(p, &part->loc, draft->block)
				  : fit_loc_to_port(p, &part->loc, draft->ioport->width)) &&
		    is_usable(p, part) && fit_pattern(p, &part->pattern, &part->loc, draft->block))
			add_part(p, part, part->is_factory ? factory : initial);
	}
}

static void finish_block(struct parser *p, struct cfg_block *block)
{
	struct draft_declaration *draft = &p->declaration;

	if (!draft->has_kind && cfg_block_is_jumper(block)) {
		if (draft->labels_gaps || draft->sets_gaps)
			block->kind = CFG_JUMPER_INLINE;
		parser_warn(p, block->place, "JUMPER(%u) has no JTYPE; %s is assumed", block->index,
			    block->kind == CFG_JUMPER_INLINE ? "INLINE" : "PAIRED");
	}
	finish_bits(p, &block->initial, &block->factory);
	/* A row has one pin more than it has gaps, and a label for that one gives it away. */
	block->labels_pins = block->kind == CFG_JUMPER_INLINE && !draft->labels_gaps &&
			     block->labels[block->positions];
}

void close_declaration(struct parser *p)
{
	struct draft_declaration *draft = &p->declaration;

	if (!draft->is_open)
		return;
	if (draft->ioport)
		finish_bits(p, &draft->ioport->initial, NULL);
	if (draft->block)
		finish_block(p, draft->block);
	*draft = (struct draft_declaration){ 0 };
}

static bool open_declaration(struct parser *p, size_t count, unsigned *index)
{
	close_declaration(p);
	close_resource(p);
	p->in_board = false;
	p->in_system = false;
	p->declaration.is_open = true;
	return parser_has_room(p, count, CFG_MAX_DECLARATIONS, "declarations of one kind") &&
	       read_index(p, index);
}

static void report_repeat(struct parser *p, unsigned index, struct cfg_place first)
{
	parser_report(p, p->statement.place, "%s(%u) is already declared on line %u",
		      keyword_name(p->statement.keyword), index, first.line);
}

static bool open_ioport(struct parser *p)
{
	struct cfg_board *board = p->board;
	unsigned index;

	if (!open_declaration(p, board->ioport_count, &index))
		return false;

	const struct cfg_ioport *twin = find_ioport(board, index);
	struct cfg_ioport *ioport = ARENA_APPEND(p->arena, board->ioports, board->ioport_count);

	if (twin)
		report_repeat(p, index, twin->place);
	*ioport = (struct cfg_ioport){ .index = index, .place = p->statement.place, .width = 1 };
	p->declaration.ioport = ioport;
	if (!expect_mark(p, '='))
		return false;
	ioport->is_variable = accept_keyword(p, KEY_PORTVAR);
	return ioport->is_variable ? read_index(p, &ioport->variable)
				   : read_address(p, &ioport->address);
}

static bool open_block(struct parser *p, enum cfg_block_kind kind)
{
	struct cfg_board *board = p->board;
	uint32_t positions;
	unsigned index;

	if (!open_declaration(p, board->block_count, &index))
		return false;

	const struct cfg_block *twin = find_block(board, kind == CFG_JUMPER_PAIRED, index);
	struct cfg_block *block = ARENA_APPEND(p->arena, board->blocks, board->block_count);

	if (twin)
		report_repeat(p, index, twin->place);
	*block = (struct cfg_block){ .kind = kind,
				     .index = index,
				     .place = p->statement.place,
				     .positions = CFG_MAX_POSITIONS,
				     .name = "",
				     .comments = "",
				     .help = "" };
	p->declaration.block = block;
	if (!expect_mark(p, '=') ||
	    !read_number(p, "a number of positions", CFG_MAX_POSITIONS, &positions))
		return false;
	if (positions == 0)
		return parser_error(p, block->place, "a block has at least one position");
	block->positions = positions;
	return true;
}

static bool open_software(struct parser *p)
{
	struct cfg_board *board = p->board;
	unsigned index;

	if (!open_declaration(p, board->software_count, &index))
		return false;

	const struct cfg_software *twin = find_software(board, index);
	struct cfg_software *note = ARENA_APPEND(p->arena, board->software, board->software_count);

	if (twin)
		report_repeat(p, index, twin->place);
	*note = (struct cfg_software){ index, p->statement.place, "" };
	return assign_text(p, &note->text);
}

static bool assign_include(struct parser *p)
{
	struct cfg_board *board = p->board;
	const char *name;

	if (!parser_has_room(p, board->include_count, CFG_MAX_INCLUDES, "included files") ||
	    !assign_name(p, SIZE_MAX, &name))
		return false;
	if (!text_ends_with(name, ".OVL"))
		parser_warn(p, p->statement.place,
			    "INCLUDE names an overlay (.OVL); no other file's text is read in");
	for (size_t i = 0; i < board->include_count; i++)
		if (text_equal(board->includes[i], name))
			return true;
	*ARENA_APPEND(p->arena, board->includes, board->include_count) = name;
	return true;
}

/* It may come in parts, each with its own LOC, in one statement or in several. */
static bool assign_bits(struct parser *p)
{
	struct draft_declaration *draft = &p->declaration;

	if (!expect_mark(p, '='))
		return false;
	do {
		struct draft_bits part = { .is_factory = p->statement.keyword == KEY_FACTORY };

		if (!parser_has_room(p, draft->bits_count, (size_t)2 * BITS_MAX,
				     "parts of INITVAL and FACTORY") ||
		    !accept_loc(p, &part.loc) || !read_pattern(p, &part.pattern))
			return false;
		draft->sets_gaps |= part.loc.has_pairs;
		*ARENA_APPEND(p->arena, draft->bits, draft->bits_count) = part;
	} while (p->lexer.token.keyword == KEY_LOC);
	return true;
}

static bool assign_labels(struct parser *p, struct cfg_block *block)
{
	struct loc loc;
	unsigned count = 0;

	if (!expect_mark(p, '=') || !accept_loc(p, &loc))
		return false;
	p->declaration.labels_gaps |= loc.has_pairs;
	if (loc.count == 0)
		for (; loc.count < block->positions; loc.count++)
			loc.items[loc.count] = (uint8_t)(block->positions - loc.count);
	do {
		const unsigned position = count < loc.count ? loc.items[count] : 0;
		const char *label;

		if (!read_string(p, &label))
			return false;
		if (position >= 1 && position <= block->positions + 1)
			block->labels[position - 1] = label;
		else if (count < loc.count)
			parser_warn(p, loc.place, "there is no position %u to label", position);
		count++;
	} while (accept_mark(p, ',') || at_string(p));
	if (count != loc.count)
		parser_warn(p, p->statement.place, "LABEL has %u string%s for %u position%s", count,
			    text_plural(count), loc.count, text_plural(loc.count));
	return true;
}

static bool assign_kind(struct parser *p, struct cfg_block *block)
{
	unsigned kind;

	p->declaration.has_kind = true;
	if (!assign_word(p, cfg_block_is_jumper(block) ? jumper_words : switch_words, &kind))
		return false;
	block->kind = kind;
	return true;
}

static enum verdict block_statement(struct parser *p, struct cfg_block *block)
{
	switch (p->statement.keyword) {
	case KEY_NAME:
		return verdict(assign_name(p, USUAL_NAME_LENGTH, &block->name));
	case KEY_STYPE:
	case KEY_JTYPE:
		return verdict(assign_kind(p, block));
	case KEY_VERTICAL:
		return verdict(assign_flag(p, &block->vertical));
	case KEY_REVERSE:
		return verdict(assign_flag(p, &block->reverse));
	case KEY_LABEL:
		return verdict(assign_labels(p, block));
	case KEY_INITVAL:
	case KEY_FACTORY:
		return verdict(assign_bits(p));
	default:
		return note_statement(p, &block->comments, &block->help);
	}
}

enum verdict declaration_statement(struct parser *p)
{
	struct draft_declaration *draft = &p->declaration;
	const enum keyword keyword = p->statement.keyword;
	/* Notes on a port have no place to be shown, but they are not a function's either. */
	const char *unshown = "";

	switch (keyword) {
	case KEY_IOPORT:
		return verdict(open_ioport(p));
	case KEY_SWITCH:
		return verdict(open_block(p, CFG_SWITCH_DIP));
	case KEY_JUMPER:
		return verdict(open_block(p, CFG_JUMPER_PAIRED));
	case KEY_SOFTWARE:
		return verdict(open_software(p));
	case KEY_INCLUDE:
		return verdict(assign_include(p));
	default:
		break;
	}
	if (draft->block)
		return block_statement(p, draft->block);
	if (draft->ioport && keyword == KEY_SIZE)
		return verdict(assign_word(p, width_words, &draft->ioport->width));
	if (draft->ioport && keyword == KEY_INITVAL)
		return verdict(assign_bits(p));
	return draft->is_open ? note_statement(p, &unshown, &unshown) : NOT_MINE;
}
