#include "plan/explain.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "plan/memory.h"
#include "plan/ram.h"
#include "plan/stored.h"
#include "plan/view.h"
#include "plan/wording.h"

#define KIB 1024U
#define MAX_LOOKS 20000000
#define MOST_RANGES_SPELT 4

struct account {
	const struct model *model;
	const struct problem *problem;
	const struct clash *clash;
	struct state state; /* with the pins applied, and no resources */
	bool *disputed;	    /* by claim */
	struct buffer out;

	/* The boards for which there is something to undo. */
	uint64_t pinned;
	uint64_t chosen;
	uint64_t movable;
	uint64_t opaque;
	uint64_t fileless;
};

static uint32_t root_of(const struct problem *problem, uint32_t value)
{
	const uint32_t variable = problem->values[value].variable;
	const uint32_t parent = problem->variables[variable].parent;

	return parent == PROBLEM_NONE ? variable : problem->values[parent].variable;
}

/* Whether both values can be taken, their claims aside. */
static bool go_together(const struct problem *problem, uint32_t a, uint32_t b)
{
	const uint32_t first = problem->values[a].variable;
	const uint32_t second = problem->values[b].variable;
	const uint32_t first_parent = problem->variables[first].parent;
	const uint32_t second_parent = problem->variables[second].parent;

	return root_of(problem, a) != root_of(problem, b) || first_parent == b ||
	       second_parent == a || (first != second && first_parent == second_parent);
}

static void apply_pins(struct account *account)
{
	struct state *state = &account->state;

	state_init(state, account->problem);
	state->spaces = SPACE_BIT(SPACE_TOKEN);
	state_set_limit(state, COST_CURRENT, PROBLEM_UNLIMITED);
	for (uint32_t i = 0; i < account->problem->variable_count; i++)
		if (account->clash->omitted[i] || account->problem->variables[i].truncated)
			state_omit(state, i);

	const size_t mark = state->trail_size;

	if (!state_start(state))
		state_undo(state, mark);
}

static void find_disputed(struct account *account)
{
	const struct problem *problem = account->problem;
	const bool *alive = account->state.alive;
	uint64_t looks = 0;

	for (size_t i = 0; i < problem->claim_count; i++) {
		const struct claim *claim = &problem->claims[i];
		const struct claim *other = NULL;

		if (!alive[claim->value] || !(account->clash->spaces & SPACE_BIT(claim->space)))
			continue;
		account->disputed[i] = looks > MAX_LOOKS;
		while (!account->disputed[i] &&
		       (other = problem_overlap(problem, claim, other, &looks)))
			account->disputed[i] = alive[other->value] &&
					       claims_exclude(claim, other) &&
					       go_together(problem, claim->value, other->value);
	}
}

/* The disputed ranges in one space: of one root variable, or with PROBLEM_NONE, of all. */
struct ranges {
	const struct claim **claims;
	size_t count;
};

static struct ranges find_ranges(const struct account *account, uint32_t root, unsigned space)
{
	struct ranges ranges = { 0 };

	for (size_t i = 0; i < account->problem->claim_count; i++) {
		const struct claim *claim = &account->problem->claims[i];
		bool listed = false;

		if (!account->disputed[i] || claim->space != space ||
		    (root != PROBLEM_NONE && root_of(account->problem, claim->value) != root))
			continue;
		for (size_t j = ranges.count;
		     !listed && j-- > 0 && ranges.claims[j]->first == claim->first;)
			listed = ranges.claims[j]->last == claim->last;
		if (!listed)
			*ARRAY_APPEND(ranges.claims, ranges.count) = claim;
	}
	return ranges;
}

static void add_ranges(struct buffer *out, const struct ranges *ranges, const char *conjunction)
{
	const struct claim *lowest = ranges->claims[0];

	if (lowest->space >= CFG_PORT && ranges->count > MOST_RANGES_SPELT) {
		uint32_t last = 0;

		for (size_t i = 0; i < ranges->count; i++)
			last = MAX(last, ranges->claims[i]->last);
		buffer_printf(out, "%s from %zu ranges in %s", plan_kind_name(lowest->space),
			      ranges->count,
			      plan_range_text(lowest->space, lowest->first, last).text);
		return;
	}
	for (size_t i = 0; i < ranges->count; i++) {
		const struct claim *claim = ranges->claims[i];

		if (i == 0)
			buffer_printf(out, "%s ", plan_kind_name(claim->space));
		if (wording_next_item(out, i, ranges->count, conjunction))
			buffer_add_text(
				out, plan_range_text(claim->space, claim->first, claim->last).text);
	}
}

static bool any_shared(const struct account *account, unsigned space)
{
	for (size_t i = 0; i < account->problem->claim_count; i++)
		if (account->disputed[i] && account->problem->claims[i].space == space &&
		    account->problem->claims[i].share != 0)
			return true;
	return false;
}

/* Why sharing does not help, where somebody would share. */
static void add_terms(const struct account *account, const struct ranges *ranges,
		      struct buffer *out)
{
	const struct claim *claim = ranges->claims[0];
	const struct share *share = claim->share ? &account->model->shares[claim->share - 1] : NULL;

	for (size_t i = 1; i < ranges->count; i++)
		if (ranges->claims[i]->share != claim->share)
			return;
	if (!share) {
		buffer_add_text(out, any_shared(account, claim->space) ? " to itself" : "");
		return;
	}
	if (share->tag[0] != '\0')
		buffer_printf(out, ", shared only with \"%s\" boards", share->tag);
	else
		buffer_add_text(out, ", shareable");
	if (claim->space == CFG_IRQ)
		buffer_printf(out, ", %s-triggered", share->level ? "level" : "edge");
}

/* Appends the root's disputed ranges after `lead`. Returns false, adding nothing, if it has none.
 */
static bool add_needs(const struct account *account, uint32_t root, const char *lead,
		      struct buffer *out)
{
	const struct variable *variable = &account->problem->variables[root];
	const bool all =
		account->state.left[root] == 1 &&
		account->problem->values[state_first(&account->state, root)].child_count == 0;
	bool any = false;

	for (unsigned space = 0; space < SPACE_TOKEN; space++) {
		struct ranges ranges = find_ranges(account, root, space);

		if (ranges.count > 0) {
			buffer_add_text(out, any ? "; " : lead);
			add_ranges(out, &ranges, all ? "and" : "or");
			if (variable->owner != 0)
				add_terms(account, &ranges, out);
			any = true;
		}
		free(ranges.claims);
	}
	return any;
}

static uint32_t least_current(const struct account *account, uint32_t root)
{
	return account->clash->current ? state_cost_range(&account->state, root, COST_CURRENT).least
				       : 0;
}

static void add_setting(struct account *account, const struct plan_board *board, uint32_t root,
			struct buffer *out)
{
	const size_t index = account->model->roles[root].index;
	const struct cfg_function *setting = board->cfg->settings[index];
	const struct plan_selection *selection = &board->selections[index];

	if (setting->name[0] != '\0')
		buffer_printf(out, "\"%s\"", setting->name);
	else
		buffer_add_text(out, "it");
	if (selection->chosen) {
		buffer_printf(out, ", set to \"%s\",", setting->choices[selection->choice].name);
		account->chosen |= PLAN_SLOT_BIT(board->slot);
	}
	if (add_needs(account, root, " needs ", out))
		return;
	if (account->clash->current)
		buffer_printf(out, " draws at least %" PRIu32 " mA", least_current(account, root));
	else if (account->state.left[root] == 0 || board->pin_count == 0)
		buffer_add_text(out, " asks for one resource twice, or for a TOTALMEM that is "
				     "less than its sizes add up to");
	else
		buffer_add_text(out, " has no setting that meets the pins");
}

static void add_detail(struct account *account, uint32_t root, struct buffer *out)
{
	const struct role *role = &account->model->roles[root];
	const struct plan_board *board = account->model->plan->boards[role->slot];
	const uint64_t bit = PLAN_SLOT_BIT(role->slot);

	if (role->kind == ROLE_SETTING) {
		add_setting(account, board, root, out);
	} else if (role->kind == ROLE_PIN) {
		buffer_printf(out, "%s is pinned", plan_pin_text(board->pins[role->index]).text);
		account->pinned |= bit;
	} else if (!add_needs(account, root, "its stored record holds ", out)) {
		buffer_printf(out, "it draws %" PRIu32 " mA", least_current(account, root));
	} else if (stored_is_opaque(board)) {
		*(board->cfg ? &account->opaque : &account->fileless) |= bit;
	} else if (stored_is_fixed(account->model->plan, board)) {
		account->movable |= bit;
	}
}

static bool is_involved(const struct account *account, uint32_t variable)
{
	return account->problem->variables[variable].parent == PROBLEM_NONE &&
	       !account->clash->omitted[variable] &&
	       account->model->roles[variable].kind != ROLE_STAY;
}

static char *board_line(struct account *account, unsigned slot)
{
	struct buffer line = { 0 };
	const char *separator = ": ";

	buffer_printf(&line, "(%s)", plan_board_name(account->model->plan->boards[slot]));
	for (uint32_t i = 0; i < account->problem->variable_count; i++) {
		if (account->problem->variables[i].owner == PLAN_SLOT_BIT(slot) &&
		    is_involved(account, i)) {
			buffer_add_text(&line, separator);
			add_detail(account, i, &line);
			separator = "; ";
		}
	}
	return buffer_take(&line);
}

/* Boards of which the same is to be said share a line. */
static void add_boards(struct account *account)
{
	char *lines[PLAN_SLOTS] = { 0 };
	uint64_t left = account->clash->owners;

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (left & PLAN_SLOT_BIT(slot))
			lines[slot] = board_line(account, slot);
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		uint64_t alike = 0;

		for (unsigned other = slot; other < PLAN_SLOTS; other++)
			if (lines[slot] && lines[other] && strcmp(lines[slot], lines[other]) == 0)
				alike |= PLAN_SLOT_BIT(other) & left;
		if (alike != 0) {
			buffer_add_text(&account->out, "\n  ");
			wording_slots(&account->out, alike);
			buffer_printf(&account->out, " %s", lines[slot]);
		}
		left &= ~alike;
		free(lines[slot]);
	}
	for (uint32_t i = 0; i < account->problem->variable_count; i++) {
		const size_t size = account->out.size;

		if (account->model->roles[i].kind == ROLE_MACHINE && is_involved(account, i))
			add_needs(account, i, "\n  the machine itself reserves ", &account->out);
		if (account->out.size > size)
			buffer_add_text(&account->out, " (`ecu resources` says for what)");
	}
}

static void add_current(struct account *account)
{
	uint64_t sum = 0;

	for (uint32_t i = 0; i < account->problem->variable_count; i++)
		if (is_involved(account, i))
			sum += least_current(account, i);
	buffer_printf(&account->out, "current: the system board supplies %" PRIu64 " mA",
		      account->problem->current_limit);
	if (sum > account->problem->current_limit)
		buffer_printf(&account->out, ", and %" PRIu64 " mA are needed", sum);
}

static void add_headline(struct account *account)
{
	static const char *const plurals[] = { "IRQs", "DMA channels", "port ranges",
					       "memory windows" };
	const int boards = __builtin_popcountll(account->clash->owners);
	struct buffer *out = &account->out;
	const char *lead = boards > 1 ? " clash over " : " cannot be configured, for want of ";
	bool any = false;

	wording_slots(out, account->clash->owners);
	for (unsigned space = 0; space < SPACE_TOKEN; space++) {
		struct ranges ranges = find_ranges(account, PROBLEM_NONE, space);

		if (ranges.count > 0) {
			buffer_add_text(out, any ? " and " : lead);
			if (ranges.count == 1)
				add_ranges(out, &ranges, "and");
			else if (boards > 2 && ranges.count < (size_t)boards &&
				 account->clash->spaces == SPACE_BIT(space))
				buffer_printf(out, "%s: %d boards, and only %zu to be had",
					      plurals[space], boards, ranges.count);
			else
				buffer_add_text(out, plurals[space]);
			any = true;
		}
		free(ranges.claims);
	}
	if (account->clash->current) {
		buffer_add_text(out, any ? " and " : lead);
		add_current(account);
	} else if (!any) {
		buffer_add_text(out, " cannot be configured");
	}
}

/* A command for the last of these slots, whose board is the likeliest to be the newcomer. */
static void add_step(struct buffer *out, uint64_t slots, const char *what, const char *command)
{
	if (slots != 0)
		buffer_printf(out, "%s (`ecu %s %d`), or ", what, command,
			      wording_last_slot(slots));
}

static bool fitted_ram_is_disputed(struct account *account)
{
	bool disputed = false;

	for (uint32_t i = 0; i < account->problem->variable_count; i++) {
		if (account->model->roles[i].kind == ROLE_MACHINE && is_involved(account, i)) {
			struct ranges ranges = find_ranges(account, i, CFG_MEMORY);

			disputed |= ranges.count > 0;
			free(ranges.claims);
		}
	}
	return disputed;
}

/* Names the most RAM that ends below one of the disputed windows. */
static void add_memory_step(struct account *account)
{
	const struct plan *plan = account->model->plan;
	struct ranges ranges = find_ranges(account, PROBLEM_NONE, CFG_MEMORY);
	uint32_t base = plan->base_kib;
	uint32_t extended = plan->extended_kib;
	uint32_t highest = 0;
	struct buffer amounts = { 0 };

	for (size_t i = 0; i < ranges.count; i++) {
		const struct plan_resource window = { .kind = CFG_MEMORY,
						      .first = ranges.claims[i]->first,
						      .last = ranges.claims[i]->last };

		if (!(ranges.claims[i]->flags & CLAIM_RESERVED) &&
		    ram_over_fitted(&account->model->fitted, &window))
			highest = MAX(highest, window.first);
	}
	free(ranges.claims);
	if (highest >= RAM_EXTENDED_START)
		extended = (highest - RAM_EXTENDED_START) / KIB;
	else
		base = highest / KIB;
	if (base >= MEMORY_LEAST_BASE_KIB && base <= plan->base_kib)
		buffer_printf(&amounts, " %" PRIu32 "K %" PRIu32 "%c", base,
			      extended % KIB ? extended : extended / KIB,
			      extended % KIB ? 'K' : 'M');
	buffer_printf(&account->out,
		      "give less as the RAM fitted, if the system board can leave that range free "
		      "(`ecu memory%s`), or ",
		      buffer_text(&amounts));
	buffer_free(&amounts);
}

static void add_steps(struct account *account)
{
	const uint64_t removable = account->clash->owners & ~PLAN_SLOT_BIT(0);
	struct buffer *out = &account->out;

	buffer_add_text(out, PLAN_NEXT_STEP);
	if (account->movable != 0)
		buffer_add_text(out, "let stored boards move (add `--make-way` to the edit, or to "
				     "`ecu auto`), or ");
	add_step(out, account->pinned, "drop a pin", "unpin");
	add_step(out, account->chosen, "leave a choice to the solver", "auto");
	add_step(out, account->opaque, "let a stored record be made anew", "auto");
	if (fitted_ram_is_disputed(account))
		add_memory_step(account);
	if (account->fileless != 0)
		buffer_add_text(out, "supply the missing CFG file (`ecu library add`), or ");
	if (removable != 0)
		buffer_printf(out, "take a board out (`ecu remove %d`)",
			      wording_last_slot(removable));
	else
		buffer_add_text(out, "correct the system board's CFG file");
}

char *explain_clash(const struct model *model, const struct clash *clash)
{
	struct account account = {
		.model = model,
		.problem = &model->problem,
		.clash = clash,
		.disputed = mem_alloc(model->problem.claim_count, sizeof(bool)),
	};

	apply_pins(&account);
	find_disputed(&account);
	add_headline(&account);
	add_boards(&account);
	add_steps(&account);
	state_free(&account.state);
	free(account.disputed);
	return buffer_take(&account.out);
}
