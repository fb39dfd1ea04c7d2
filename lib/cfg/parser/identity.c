/* The BOARD and SYSTEM blocks. */
#include <string.h>

#include "base/text.h"
#include "cfg/name.h"
#include "cfg/parser/parser.h"

#define USUAL_NAME_LENGTH 90
#define USUAL_MAKER_LENGTH 30
#define USUAL_SLOT_LENGTH_MM 341
#define SLOT_NUMBER_MAX 63
#define ADDRESS_SPACE ((uint64_t)1 << 32)

static const struct word slot_words[] = {
	{ "EISA", CFG_SLOT_EISA, false },	 { "ISA16", CFG_SLOT_ISA16, false },
	{ "ISA8", CFG_SLOT_ISA8, false },	 { "ISA8OR16", CFG_SLOT_ISA8OR16, false },
	{ "EMB", CFG_SLOT_EMBEDDED, false },	 { "VIR", CFG_SLOT_VIRTUAL, false },
	{ "OTH", CFG_SLOT_OTHER, false },	 { "OTHER", CFG_SLOT_OTHER, true },
	{ "EMBEDDED", CFG_SLOT_EMBEDDED, true }, { "VIRTUAL", CFG_SLOT_VIRTUAL, true },
	{ "ISA", CFG_SLOT_ISA16, true },	 { "ISA32", CFG_SLOT_EISA, true },
	{ "PCI", CFG_SLOT_OTHER, true },	 { 0 },
};

static const struct word io_check_words[] = {
	{ "VALID", true, false },
	{ "INVALID", false, false },
	{ "YES", true, true },
	{ "NO", false, true },
	{ 0 },
};

static const struct word disable_words[] = {
	{ "SUPPORTED", true, false },
	{ "UNSUPPORTED", false, false },
	{ "YES", true, true },
	{ "NO", false, true },
	{ 0 },
};

const char *cfg_slot_kind_name(enum cfg_slot_kind kind)
{
	const struct word *word = slot_words;

	while (word->value != kind)
		word++;
	return word->name;
}

static bool assign_slot_type(struct parser *p, struct cfg_slot_type *type)
{
	unsigned kind;

	if (!expect_mark(p, '=') || !read_word(p, slot_words, &kind))
		return false;
	*type = (struct cfg_slot_type){ .kind = kind, .stated = true, .numbered = at_mark(p, '(') };
	if (type->numbered && !read_index(p, &type->number))
		return false;
	if (type->number > SLOT_NUMBER_MAX)
		return parser_error(p, p->statement.place, "the limit for a slot's number is %d",
				    SLOT_NUMBER_MAX);
	while (accept_mark(p, ',') || at_string(p)) {
		const char *tag;

		if (!parser_has_room(p, type->tag_count, CFG_MAX_CHOICES, "tags of a slot") ||
		    !read_string(p, &tag))
			return false;
		*ARENA_APPEND(p->arena, type->tags, type->tag_count) = tag;
	}
	return true;
}

static bool assign_id(struct parser *p)
{
	const char *id;

	p->id_place = p->statement.place;
	if (!assign_code(p, SIZE_MAX, &id))
		return false;
	return cfg_id_normalise(id, p->board->id) ||
	       parser_error(p, p->id_place,
			    "an ID is three letters and four hex digits, such as \"ADP0001\"");
}

static bool assign_ability(struct parser *p, const struct word *words, bool *able)
{
	unsigned value;

	if (!assign_word(p, words, &value))
		return false;
	*able = value;
	return true;
}

/* It should give a latency, but may say YES or NO as a slot's does. */
static bool assign_busmaster(struct parser *p)
{
	if (*p->lexer.next > '9')
		return assign_flag(p, &p->board->busmaster);
	p->board->busmaster = true;
	return assign_number(p, &p->board->busmaster_latency);
}

static bool open_board(struct parser *p)
{
	if (p->board_place.line)
		return parser_error(p, p->statement.place,
				    "a file describes one board, and BOARD is already on line %u",
				    p->board_place.line);
	close_declaration(p);
	p->board_place = p->statement.place;
	p->in_board = true;
	return true;
}

/* These mean nothing else, so they may come late. */
static enum verdict board_only_statement(struct parser *p)
{
	struct cfg_board *board = p->board;
	const char *revision;

	switch (p->statement.keyword) {
	case KEY_BOARD:
		return verdict(open_board(p));
	case KEY_ID:
		return verdict(assign_id(p));
	case KEY_MFR:
		return verdict(assign_name(p, USUAL_MAKER_LENGTH, &board->maker));
	case KEY_CATEGORY:
		return verdict(assign_code(p, SIZE_MAX, &board->category));
	case KEY_READID:
		return verdict(assign_flag(p, &board->readable_id));
	case KEY_SIZING:
		return verdict(assign_number(p, &board->sizing));
	case KEY_IOCHECK:
		return verdict(assign_ability(p, io_check_words, &board->io_check));
	case KEY_VERSION:
		return verdict(assign_code(p, SIZE_MAX, &board->version));
	case KEY_REV:
		return verdict(assign_code(p, SIZE_MAX, &revision));
	default:
		return NOT_MINE;
	}
}

enum verdict board_statement(struct parser *p)
{
	struct cfg_board *board = p->board;
	const enum verdict early = board_only_statement(p);

	if (early != NOT_MINE || !p->in_board)
		return early;
	switch (p->statement.keyword) {
	case KEY_NAME:
		return verdict(assign_name(p, USUAL_NAME_LENGTH, &board->name));
	case KEY_SLOT:
		return verdict(assign_slot_type(p, &board->slot));
	case KEY_LENGTH:
		return verdict(assign_number(p, &board->length));
	case KEY_AMPERAGE:
		return verdict(assign_number(p, &board->amperage));
	case KEY_SKIRT:
		return verdict(assign_flag(p, &board->skirt));
	case KEY_BUSMASTER:
		return verdict(assign_busmaster(p));
	case KEY_DISABLE:
		return verdict(assign_ability(p, disable_words, &board->can_disable));
	default:
		return note_statement(p, &board->comments, &board->help);
	}
}

static void open_system(struct parser *p)
{
	close_declaration(p);
	close_group(p);
	if (!p->board->system)
		p->board->system = arena_alloc(p->arena, 1, sizeof(struct cfg_system));
	p->in_system = true;
	p->function = NULL;
	p->choice = NULL;
}

static bool open_connector(struct parser *p)
{
	struct cfg_system *system = p->board->system;

	if (!parser_has_room(p, system->connector_count, CFG_MAX_DECLARATIONS, "slots"))
		return false;

	struct cfg_connector *slot =
		ARENA_APPEND(p->arena, system->connectors, system->connector_count);

	*slot = (struct cfg_connector){ .place = p->statement.place,
					.label = "",
					.length = USUAL_SLOT_LENGTH_MM,
					.busmaster = true,
					.skirt = true };
	p->connector = slot;
	if (!read_index(p, &slot->position) || !assign_slot_type(p, &slot->type))
		return false;
	/* Unconfirmed: that n of SLOT(i) = EISA(n), and not i, gives the slot's addresses. */
	if (!slot->type.numbered)
		slot->type.number = slot->position;
	slot->type.numbered = true;
	for (const struct cfg_connector *other = system->connectors; other < slot; other++) {
		if (other->type.number == slot->type.number) {
			parser_warn(p, slot->place, "slot %u is already described on line %u",
				    slot->type.number, other->place.line);
			break;
		}
	}
	return true;
}

static enum verdict connector_statement(struct parser *p, struct cfg_connector *slot)
{
	switch (p->statement.keyword) {
	case KEY_LABEL:
		return verdict(assign_name(p, SIZE_MAX, &slot->label));
	case KEY_LENGTH:
		return verdict(assign_number(p, &slot->length));
	case KEY_BUSMASTER:
		return verdict(assign_flag(p, &slot->busmaster));
	case KEY_SKIRT:
		return verdict(assign_flag(p, &slot->skirt));
	default:
		return NOT_MINE;
	}
}

static bool open_cache_range(struct parser *p)
{
	struct cfg_system *system = p->board->system;

	p->cache_range = ARENA_APPEND(p->arena, system->cache_ranges, system->cache_range_count);
	return expect_mark(p, '=') &&
	       read_wide_number(p, "a size", ADDRESS_SPACE, &p->cache_range->size);
}

static enum verdict cache_statement(struct parser *p, struct cfg_cache_range *range)
{
	switch (p->statement.keyword) {
	case KEY_ADDRESS:
		return verdict(assign_number(p, &range->address));
	case KEY_CACHE:
		return verdict(assign_flag(p, &range->cached));
	case KEY_STEP:
		return verdict(assign_step(p, &range->step));
	default:
		return NOT_MINE;
	}
}

enum verdict system_statement(struct parser *p)
{
	enum verdict inner = NOT_MINE;

	/* A slot's number in brackets shows that SYSTEM is meant, even where it was left out. */
	if (p->statement.keyword == KEY_SYSTEM ||
	    (p->statement.keyword == KEY_SLOT && at_mark(p, '(')))
		open_system(p);
	if (!p->in_system)
		return NOT_MINE;
	switch (p->statement.keyword) {
	case KEY_SYSTEM:
		return TAKEN;
	case KEY_NONVOLATILE:
		return verdict(assign_number(p, &p->board->system->nonvolatile));
	case KEY_AMPERAGE:
		return verdict(assign_number(p, &p->board->system->amperage));
	case KEY_SLOT:
		return at_mark(p, '(') ? verdict(open_connector(p)) : NOT_MINE;
	case KEY_MEMORY:
		return verdict(open_cache_range(p));
	default:
		if (p->connector)
			inner = connector_statement(p, p->connector);
		if (p->cache_range && inner == NOT_MINE)
			inner = cache_statement(p, p->cache_range);
		return inner;
	}
}

static void check_file_name(struct parser *p)
{
	struct cfg_board *board = p->board;
	const char *name = cfg_path_name(board->path);
	char named[EISA_ID_TEXT_SIZE];

	if (!cfg_name_parse(name, named, &board->duplicate))
		named[0] = 0;
	if (board->id[0] && strcmp(named, board->id) != 0)
		parser_warn(p, p->id_place,
			    "the file's name does not match the ID %s; to be found, it must be "
			    "called !%s.CFG",
			    board->id, board->id);
}

void check_identity(struct parser *p)
{
	const struct cfg_board *board = p->board;
	const struct {
		const char *keyword;
		const char *value;
	} required[] = { { "NAME", board->name },
			 { "MFR", board->maker },
			 { "CATEGORY", board->category } };

	if (!p->board_place.line) {
		parser_report(p, (struct cfg_place){ 1, 1 },
			      "there is no BOARD block, so this is not an EISA CFG file");
		return;
	}
	if (!p->id_place.line)
		parser_report(p, p->board_place, "BOARD lacks its ID");
	for (size_t i = 0; i < ARRAY_SIZE(required); i++)
		if (!*required[i].value && !board->error_count)
			parser_warn(p, p->board_place, "BOARD lacks its %s", required[i].keyword);
	check_file_name(p);
}
