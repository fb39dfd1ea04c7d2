/* What can be judged only when the whole file has been read. */
#include "cfg/parser/parser.h"

struct walk {
	struct parser *parser;
	uint8_t *variables; /* by index: some choice gives that PORTVAR an address */
};

static void visit_choice(struct walk *walk, const struct cfg_choice *choice)
{
	for (size_t i = 0; walk->variables && i < choice->portvar_count; i++)
		walk->variables[choice->portvars[i].variable] = true;
	for (size_t i = 0; i < choice->group_count; i++)
		for (size_t j = 0; j < choice->groups[i].init_count; j++)
			resolve_init(walk->parser, &choice->groups[i].inits[j]);
}

static bool has_variables(const struct cfg_board *board)
{
	for (size_t i = 0; i < board->ioport_count; i++)
		if (board->ioports[i].is_variable)
			return true;
	return false;
}

static void check_ioport(const struct walk *walk, const struct cfg_ioport *ioport)
{
	struct parser *p = walk->parser;

	if (walk->variables && ioport->is_variable && !walk->variables[ioport->variable])
		parser_warn(p, ioport->place,
			    "no choice gives PORTVAR(%u) an address, so this port is never written",
			    ioport->variable);
	if (ioport->address.in_slot && p->board->slot.kind == CFG_SLOT_VIRTUAL)
		parser_warn(p, ioport->place, "a virtual board has no slot, so 0Z means nothing");
}

void check_board(struct parser *p)
{
	const struct cfg_board *board = p->board;
	struct walk walk = { .parser = p };

	check_identity(p);
	if (has_variables(board))
		walk.variables = arena_alloc(p->arena, INDEX_MAX + 1, 1);
	for (size_t i = 0; i < board->setting_count; i++) {
		for (size_t j = 0; j < board->settings[i]->choice_count; j++) {
			const struct cfg_choice *choice = &board->settings[i]->choices[j];

			visit_choice(&walk, choice);
			for (size_t k = 0; k < choice->subchoice_count; k++)
				visit_choice(&walk, &choice->subchoices[k]);
		}
	}
	for (size_t i = 0; i < board->ioport_count; i++)
		check_ioport(&walk, &board->ioports[i]);
}
