/* GROUP, FUNCTION, SUBFUNCTION, CHOICE and SUBCHOICE. */
#include <string.h>

#include "base/text.h"
#include "cfg/parser/parser.h"

#define USUAL_FUNCTION_LENGTH 100
#define USUAL_CHOICE_LENGTH 90
#define USUAL_CONNECTION_LENGTH 40
#define USUAL_TYPE_LENGTH 80

static const struct word show_words[] = {
	{ "YES", CFG_SHOW_YES, false },
	{ "NO", CFG_SHOW_NO, false },
	{ "EXP", CFG_SHOW_EXPERT, false },
	{ "EXPERT", CFG_SHOW_EXPERT, true },
	{ 0 },
};

static const struct cfg_function blank_function = {
	.name = "", .heading = "", .type = "", .comments = "", .help = "", .connection = ""
};

static void close_choice(struct parser *p)
{
	close_declaration(p);
	close_group(p);
	p->in_board = false;
	p->in_system = false;
	p->choice = NULL;
}

static void close_function(struct parser *p)
{
	close_choice(p);
	p->function = NULL;
}

static bool open_heading(struct parser *p)
{
	if (p->in_heading)
		parser_warn(p, p->statement.place,
			    "the GROUP on line %u has no ENDGROUP; it ends here",
			    p->heading.place.line);
	close_function(p);
	p->in_heading = true;
	p->heading = blank_function;
	p->heading.place = p->statement.place;
	return assign_name(p, USUAL_FUNCTION_LENGTH, &p->heading.name);
}

static void close_heading(struct parser *p)
{
	if (!p->in_heading)
		parser_warn(p, p->statement.place, "this ENDGROUP has no GROUP, and is ignored");
	close_function(p);
	p->in_heading = false;
}

static bool add_function(struct parser *p, struct cfg_function *parent)
{
	struct cfg_board *board = p->board;
	struct cfg_function *function;

	close_function(p);
	if (!parser_has_room(p, p->function_total++, CFG_MAX_FUNCTIONS, "functions"))
		return false;
	if (parent)
		function = ARENA_APPEND(p->arena, parent->subfunctions, parent->subfunction_count);
	else
		function = ARENA_APPEND(p->arena, board->functions, board->function_count);
	*function = blank_function;
	function->place = p->statement.place;
	function->overlay_owned = p->in_overlay;
	function->parent = parent; /* for now, only whether it has one */
	if (p->in_heading) {
		function->heading = p->heading.name;
		function->show = p->heading.show;
		function->type = parent ? "" : p->heading.type;
	}
	if (parent)
		function->show = parent->show;
	p->function = function;
	return true;
}

static bool open_function(struct parser *p, bool is_subfunction)
{
	struct cfg_board *board = p->board;
	struct cfg_function *parent = NULL;

	if (is_subfunction && p->function)
		parent = &board->functions[board->function_count - 1];
	else if (is_subfunction)
		parser_warn(p, p->statement.place,
			    "this SUBFUNCTION is in no FUNCTION, and is read as one");
	return add_function(p, parent) && assign_name(p, USUAL_FUNCTION_LENGTH, &p->function->name);
}

static bool add_choice(struct parser *p, struct cfg_choice **choices, size_t *count)
{
	close_choice(p);
	if (!parser_has_room(p, *count, CFG_MAX_CHOICES, "choices in one list"))
		return false;
	p->choice = ARENA_APPEND(p->arena, *choices, *count);
	*p->choice = (struct cfg_choice){
		.place = p->statement.place, .name = "", .subtype = "", .comments = "", .help = ""
	};
	return true;
}

/* After the error it makes one up, so that the statements that follow are still checked. */
static bool need_function(struct parser *p)
{
	if (p->function)
		return true;
	parser_report(p, p->statement.place, "%s must be inside a FUNCTION",
		      keyword_name(p->statement.keyword));
	return add_function(p, NULL);
}

static bool open_choice(struct parser *p)
{
	return need_function(p) &&
	       add_choice(p, &p->function->choices, &p->function->choice_count) &&
	       assign_name(p, USUAL_CHOICE_LENGTH, &p->choice->name);
}

bool need_choice(struct parser *p)
{
	if (p->choice)
		return true;
	if (p->function)
		parser_warn(p, p->statement.place, "%s is in no CHOICE; a nameless one is assumed",
			    keyword_name(p->statement.keyword));
	return need_function(p) && add_choice(p, &p->function->choices, &p->function->choice_count);
}

static bool open_subchoice(struct parser *p)
{
	if (!need_choice(p))
		return false;

	struct cfg_choice *choice = &p->function->choices[p->function->choice_count - 1];
	const char *name;

	if (!add_choice(p, &choice->subchoices, &choice->subchoice_count))
		return false;
	if (!accept_mark(p, '=') && !at_string(p))
		return true;
	parser_warn(p, p->statement.place, "a SUBCHOICE has no name; this one is ignored");
	return read_string(p, &name);
}

static bool read_freeform_item(struct parser *p)
{
	const char *text;
	uint32_t byte;

	if (at_string(p)) {
		if (!read_string(p, &text))
			return false;
		text_encode_cp437(text, &p->scratch);
		return true;
	}
	if (!read_number(p, "a byte", UINT8_MAX, &byte))
		return false;
	buffer_add_byte(&p->scratch, (uint8_t)byte);
	return true;
}

static bool assign_freeform(struct parser *p, struct cfg_choice *choice)
{
	uint32_t size;

	if (!expect_mark(p, '=') || !read_number(p, "a count of bytes", CFG_MAX_FREEFORM, &size))
		return false;
	while (accept_mark(p, ',') || at_number(p) || at_string(p))
		if (!lexer_at_statement(&p->lexer) && !read_freeform_item(p))
			return false;
	if (p->scratch.size != size)
		parser_warn(p, p->statement.place, "FREEFORM counts %u byte%s but lists %zu; %s",
			    (unsigned)size, text_plural(size), p->scratch.size,
			    p->scratch.size > size ? "the rest are dropped" : "zeros are added");
	if (size == CFG_MAX_FREEFORM)
		parser_warn(p, p->statement.place,
			    "FREEFORM counts %u bytes, and no more than %u can be saved",
			    (unsigned)size, (unsigned)size - 1);
	choice->freeform = memcpy(arena_alloc(p->arena, size, 1), buffer_text(&p->scratch),
				  MIN(size, p->scratch.size));
	choice->freeform_size = size;
	return true;
}

static bool assign_portvar(struct parser *p, struct cfg_choice *choice)
{
	struct cfg_portvar portvar;

	if (!read_index(p, &portvar.variable) || !expect_mark(p, '=') ||
	    !read_address(p, &portvar.address))
		return false;
	*ARENA_APPEND(p->arena, choice->portvars, choice->portvar_count) = portvar;
	return true;
}

static bool assign_total(struct parser *p, struct cfg_choice *choice)
{
	struct draft_list draft = { 0 };
	const bool ok = assign_list(p, LIST_SIZES, &draft) &&
			finish_list(p, &draft, KIB, &choice->total_memory);

	buffer_free(&draft.entries);
	return ok;
}

static enum verdict choice_statement(struct parser *p)
{
	switch (p->statement.keyword) {
	case KEY_FREEFORM:
		return verdict(need_choice(p) && assign_freeform(p, p->choice));
	case KEY_PORTVAR:
		return verdict(need_choice(p) && assign_portvar(p, p->choice));
	case KEY_TOTALMEM:
		return verdict(need_choice(p) && assign_total(p, p->choice));
	default:
		break;
	}
	if (!p->choice)
		return NOT_MINE;
	switch (p->statement.keyword) {
	case KEY_SUBTYPE:
		return verdict(assign_code(p, USUAL_TYPE_LENGTH, &p->choice->subtype));
	case KEY_DISABLE:
		return verdict(assign_flag(p, &p->choice->disable));
	case KEY_AMPERAGE:
		return verdict(assign_number(p, &p->choice->amperage));
	default:
		return note_statement(p, &p->choice->comments, &p->choice->help);
	}
}

static bool assign_type(struct parser *p, struct cfg_function *function)
{
	const bool inherits = p->in_heading && function != &p->heading && !function->parent;
	const char *first = inherits ? p->heading.type : "";
	const char *type;

	if (!assign_code(p, USUAL_TYPE_LENGTH, &type))
		return false;
	/* No record holds more, and so a long one is not copied for every function. */
	function->type =
		*first ? arena_printf(p->arena, "%.*s%s%s", (int)text_fit(first, USUAL_TYPE_LENGTH),
				      first, *type ? "," : "", type)
		       : type;
	return true;
}

static bool assign_show(struct parser *p, struct cfg_function *function)
{
	unsigned show;

	if (!assign_word(p, show_words, &show))
		return false;
	function->show = show;
	return true;
}

/* For a function, and for the GROUP that stands over some. */
static enum verdict option_statement(struct parser *p, struct cfg_function *function)
{
	switch (p->statement.keyword) {
	case KEY_TYPE:
		return verdict(assign_type(p, function));
	case KEY_SHOW:
		return verdict(assign_show(p, function));
	case KEY_CONNECTION:
		return verdict(assign_name(p, USUAL_CONNECTION_LENGTH, &function->connection));
	default:
		return note_statement(p, &function->comments, &function->help);
	}
}

enum verdict function_statement(struct parser *p)
{
	enum verdict inner;

	switch (p->statement.keyword) {
	case KEY_GROUP:
		return verdict(open_heading(p));
	case KEY_ENDGROUP:
		close_heading(p);
		return TAKEN;
	case KEY_BEGINOVL:
	case KEY_ENDOVL:
		p->in_overlay = p->statement.keyword == KEY_BEGINOVL;
		return TAKEN;
	case KEY_FUNCTION:
	case KEY_SUBFUNCTION:
		return verdict(open_function(p, p->statement.keyword == KEY_SUBFUNCTION));
	case KEY_CHOICE:
		return verdict(open_choice(p));
	case KEY_SUBCHOICE:
		return verdict(open_subchoice(p));
	default:
		inner = choice_statement(p);
		if (inner != NOT_MINE || (!p->function && !p->in_heading))
			return inner;
		return option_statement(p, p->function ? p->function : &p->heading);
	}
}

static void list_setting(struct parser *p, struct cfg_function *function)
{
	struct cfg_board *board = p->board;

	if (function->choice_count) {
		function->setting = board->setting_count;
		*ARENA_APPEND(p->arena, board->settings, board->setting_count) = function;
	} else if (!function->subfunction_count && !function->overlay_owned &&
		   !board->error_count) {
		parser_warn(p, function->place, "this function has no CHOICE");
	}
}

/* Functions move while their arrays grow, so nothing points to one until now. */
void finish_functions(struct parser *p)
{
	close_function(p);
	if (p->in_heading)
		parser_warn(p, p->heading.place, "this GROUP has no ENDGROUP");
	for (size_t i = 0; i < p->board->function_count; i++) {
		struct cfg_function *function = &p->board->functions[i];

		list_setting(p, function);
		for (size_t j = 0; j < function->subfunction_count; j++) {
			function->subfunctions[j].parent = function;
			list_setting(p, &function->subfunctions[j]);
		}
	}
}
