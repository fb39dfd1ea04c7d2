/*
 * The solver against brute force. Machines are drawn in this file's own terms and written out as
 * CFG text, so the reference shares nothing with the parser or the planner.
 */
#include <string.h>

#include "base/random.h"
#include "plan/search/dive.h"
#include "plan/search/prefer.h"
#include "plan/solve.h"
#include "plan/whatif.h"
#include "tests/support/boards.h"
#include "tests/support/unit.h"

#define MAX_BOARDS 6
#define MAX_FUNCTIONS 8
#define MAX_CHOICES 3
#define MAX_GROUPS 2
#define MAX_ALTERNATIVES 3
#define MAX_TAKEN (MAX_FUNCTIONS * MAX_GROUPS * 2)
#define MAX_WAYS 60000
#define FREE_CHOICE (-1)

enum sharing {
	ALONE,
	WITH_ANY,
	WITH_A,
	WITH_B
};

struct range {
	enum cfg_resource_kind kind;
	unsigned first[MAX_ALTERNATIVES]; /* 0 for {} */
	unsigned size;
	enum sharing sharing;
	bool level;
};

/* A LINK. */
struct group {
	struct range ranges[2];
	unsigned range_count;
	unsigned alternatives;
};

struct choice {
	struct group groups[MAX_GROUPS];
	unsigned group_count;
	bool disables;
	unsigned current;
};

struct way {
	unsigned choice;
	unsigned alternative[MAX_GROUPS];
};

struct function {
	unsigned slot;
	size_t setting;
	struct choice choices[MAX_CHOICES];
	unsigned choice_count;
	int chosen;
};

struct machine {
	struct function functions[MAX_FUNCTIONS];
	unsigned function_count;
	unsigned board_count;
	unsigned supply;
	bool shares;
	unsigned pin_slot; /* 0 for none */
	struct plan_pin pin;
};

struct taken {
	const struct range *range;
	unsigned first;
	unsigned slot;
};

/* One enumeration: of all ways for some slots, or of the one way in `only`. */
struct census {
	const struct machine *machine;
	uint64_t slots;
	const struct way *only;
	const struct way *before;
	struct way ways[MAX_FUNCTIONS];
	struct taken taken[MAX_TAKEN];

	bool found;
	unsigned disabled;
	unsigned moved;
	struct way best[MAX_FUNCTIONS];
};

static void draw_range(uint64_t *seed, bool shares, enum cfg_resource_kind kind,
		       struct range *range)
{
	static const unsigned irqs[] = { 5, 7, 10, 11 };

	*range = (struct range){ .kind = kind, .size = 1 };
	if (shares && random_below(seed, 2))
		range->sharing = (enum sharing)random_below(seed, 4);
	range->level = kind == CFG_IRQ && random_below(seed, 3) == 0;
	if (kind == CFG_PORT)
		range->size = 8U << random_below(seed, 2);
	if (kind == CFG_MEMORY)
		range->size = 0x2000 * (1 + random_below(seed, 3));
	for (size_t i = 0; i < MAX_ALTERNATIVES; i++) {
		const unsigned firsts[] = { irqs[random_below(seed, 4)], 5 + random_below(seed, 3),
					    0x300 + 8 * random_below(seed, 5),
					    0xC8000 + 0x2000 * random_below(seed, 6) };

		range->first[i] = kind == CFG_DMA && random_below(seed, 8) == 0 ? 0 : firsts[kind];
	}
}

/* The two groups of a choice may compete, but only if one has alternatives. */
static void draw_choice(uint64_t *seed, bool shares, unsigned kinds, struct choice *choice)
{
	choice->disables = random_below(seed, 8) == 0;
	choice->current = 100 * random_below(seed, 4);
	choice->group_count = choice->disables ? 0 : 1 + random_below(seed, 3) / 2;
	for (unsigned i = 0; i < choice->group_count; i++) {
		struct group *group = &choice->groups[i];
		const unsigned kind = random_below(seed, 2) + kinds;

		group->alternatives = 1 + i + random_below(seed, MAX_ALTERNATIVES - i);
		group->range_count = 1 + random_below(seed, 4) / 3;
		for (unsigned j = 0; j < group->range_count; j++)
			draw_range(seed, shares, (enum cfg_resource_kind)((kind + j) % 4),
				   &group->ranges[j]);
	}
}

static unsigned count_ways(const struct choice *choice)
{
	unsigned ways = 1;

	for (unsigned i = 0; i < choice->group_count; i++)
		ways *= choice->groups[i].alternatives;
	return ways;
}

static void draw_machine(uint64_t *seed, struct machine *machine)
{
	const unsigned kinds = random_below(seed, 4);
	const unsigned wanted = 3 + random_below(seed, MAX_FUNCTIONS - 2);
	uint64_t product = 1;

	*machine = (struct machine){ .shares = random_below(seed, 2) };
	machine->supply = random_below(seed, 4) ? 0 : 400 + 100 * random_below(seed, 8);
	while (machine->function_count < wanted && product < MAX_WAYS) {
		struct function *function = &machine->functions[machine->function_count++];
		unsigned ways = 0;

		if (machine->board_count == 0 ||
		    (machine->board_count < MAX_BOARDS && random_below(seed, 4)))
			machine->board_count++;
		else
			function->setting = function[-1].setting + 1;
		function->slot = machine->board_count;
		function->chosen = FREE_CHOICE;
		function->choice_count = 1 + random_below(seed, MAX_CHOICES);
		for (unsigned i = 0; i < function->choice_count; i++)
			draw_choice(seed, machine->shares, kinds, &function->choices[i]);
		/* Twins try the solver's memory of puzzles that look alike. */
		if (machine->function_count > 1 && random_below(seed, 4) == 0) {
			memcpy(function->choices, function[-1].choices, sizeof(function->choices));
			function->choice_count = function[-1].choice_count;
		}
		for (unsigned i = 0; i < function->choice_count; i++)
			ways += count_ways(&function->choices[i]);
		product *= ways;
	}
}

static void write_range(struct buffer *text, const struct range *range, unsigned alternatives)
{
	static const char *const starts[] = { "IRQ =", "DMA =", "PORT =", "ADDRESS =" };
	static const char *const sharings[] = { "NO", "YES", "\"a\"", "\"B\"" };

	if (range->kind == CFG_MEMORY)
		buffer_printf(text, " MEMORY = %uK MEMTYPE = OTH", range->size / 1024);
	for (unsigned i = 0; i < alternatives; i++) {
		buffer_printf(text, " %s ", i ? "|" : starts[range->kind]);
		if (range->first[i] == 0)
			buffer_add_text(text, "{}");
		else
			buffer_printf(text, "0%Xh", range->first[i]);
		if (range->kind == CFG_PORT)
			buffer_printf(text, "-0%Xh", range->first[i] + range->size - 1);
	}
	buffer_printf(text, " SHARE = %s%s\n", sharings[range->sharing],
		      range->level ? " TRIGGER = LEVEL" : "");
}

static void write_function(struct buffer *text, const struct function *function)
{
	buffer_printf(text, "FUNCTION = \"F%zu\"\n", function->setting);
	for (unsigned i = 0; i < function->choice_count; i++) {
		const struct choice *choice = &function->choices[i];

		buffer_printf(text, "CHOICE = \"C%u\" AMPERAGE = %u DISABLE = %s\n", i,
			      choice->current, choice->disables ? "YES" : "NO");
		for (unsigned j = 0; j < choice->group_count; j++) {
			buffer_add_text(text, "LINK");
			for (unsigned k = 0; k < choice->groups[j].range_count; k++)
				write_range(text, &choice->groups[j].ranges[k],
					    choice->groups[j].alternatives);
		}
	}
}

static struct plan *make_plan(const struct machine *machine)
{
	struct plan *plan = plan_new();
	struct buffer text = { 0 };

	buffer_add_text(&text,
			"BOARD ID=\"TST0000\" NAME=\"S\" MFR=\"T\" CATEGORY=\"SYS\" SLOT=EMB(0)");
	buffer_printf(&text, " SYSTEM AMPERAGE = %u", machine->supply);
	plan_add(plan, 0, "TST0000", boards_parse(buffer_text(&text)), NULL, NULL);
	for (unsigned slot = 1; slot <= machine->board_count; slot++) {
		buffer_truncate(&text, 0);
		for (unsigned i = 0; i < machine->function_count; i++)
			if (machine->functions[i].slot == slot)
				write_function(&text, &machine->functions[i]);
		boards_add(plan, slot, buffer_text(&text));
	}
	buffer_free(&text);
	return plan;
}

static bool collide(const struct taken *a, const struct taken *b)
{
	if (a->range->kind != b->range->kind || a->first + a->range->size <= b->first ||
	    b->first + b->range->size <= a->first)
		return false;
	return a->range->sharing == ALONE || a->range->sharing != b->range->sharing ||
	       a->range->level != b->range->level;
}

/* Adds what function `index` takes. Returns the new count, or -1 on a collision. */
static int take(struct census *census, unsigned index, int count)
{
	const struct function *function = &census->machine->functions[index];
	const struct way *way = &census->ways[index];
	const struct choice *choice = &function->choices[way->choice];

	for (unsigned i = 0; i < choice->group_count; i++) {
		for (unsigned j = 0; j < choice->groups[i].range_count; j++) {
			const struct range *range = &choice->groups[i].ranges[j];
			const struct taken taken = { range, range->first[way->alternative[i]],
						     function->slot };

			if (taken.first == 0)
				continue;
			for (int k = 0; k < count; k++)
				if (collide(&census->taken[k], &taken))
					return -1;
			census->taken[count++] = taken;
		}
	}
	return count;
}

static bool pin_is_met(const struct census *census, int count)
{
	const struct machine *machine = census->machine;

	for (int i = 0; i < count; i++)
		if (census->taken[i].slot == machine->pin_slot &&
		    census->taken[i].range->kind == machine->pin.kind &&
		    census->taken[i].first == machine->pin.value)
			return true;
	return machine->pin_slot == 0 || !(census->slots & PLAN_SLOT_BIT(machine->pin_slot));
}

static void score(struct census *census)
{
	const struct machine *machine = census->machine;
	unsigned current = 0;
	unsigned disabled = 0;
	uint64_t moved = 0;
	uint64_t edited = 0;

	for (unsigned i = 0; i < machine->function_count; i++) {
		const struct function *function = &machine->functions[i];
		const struct choice *choice = &function->choices[census->ways[i].choice];

		if (!(census->slots & PLAN_SLOT_BIT(function->slot)))
			continue;
		current += choice->current;
		disabled += choice->disables && function->chosen == FREE_CHOICE;
		if (!census->before ||
		    !memcmp(&census->ways[i], &census->before[i], sizeof(struct way)))
			continue;
		*(function->chosen != FREE_CHOICE &&
				  census->before[i].choice != census->ways[i].choice
			  ? &edited
			  : &moved) |= PLAN_SLOT_BIT(function->slot);
	}
	if (machine->supply != 0 && current > machine->supply)
		return;

	const unsigned moves = (unsigned)__builtin_popcountll(moved & ~edited);

	if (census->found &&
	    (disabled != census->disabled ? disabled > census->disabled : moves >= census->moved))
		return;
	census->found = true;
	census->disabled = disabled;
	census->moved = moves;
	memcpy(census->best, census->ways, sizeof(census->best));
}

static void enumerate(struct census *census, unsigned index, int count);

static void enumerate_choice(struct census *census, unsigned index, int count, unsigned number)
{
	const struct choice *choice = &census->machine->functions[index].choices[number];
	struct way *way = &census->ways[index];

	for (unsigned n = 0; n < count_ways(choice); n++) {
		int more;

		*way = (struct way){ .choice = number };
		for (unsigned i = choice->group_count, rest = n; i-- > 0;) {
			way->alternative[i] = rest % choice->groups[i].alternatives;
			rest /= choice->groups[i].alternatives;
		}
		if (census->only && memcmp(way, &census->only[index], sizeof(*way)) != 0)
			continue;
		more = take(census, index, count);
		if (more >= 0)
			enumerate(census, index + 1, more);
	}
}

static void enumerate(struct census *census, unsigned index, int count)
{
	const struct function *function = &census->machine->functions[index];

	if (index == census->machine->function_count) {
		if (pin_is_met(census, count))
			score(census);
		return;
	}
	if (!(census->slots & PLAN_SLOT_BIT(function->slot))) {
		enumerate(census, index + 1, count);
		return;
	}
	for (unsigned disabling = 0; disabling <= 1; disabling++)
		for (unsigned i = 0; i < function->choice_count; i++)
			if (function->choices[i].disables == disabling &&
			    (function->chosen == FREE_CHOICE || function->chosen == (int)i))
				enumerate_choice(census, index, count, i);
}

static struct census take_census(const struct machine *machine, uint64_t slots,
				 const struct way *before, const struct way *only)
{
	struct census census = {
		.machine = machine, .slots = slots, .before = before, .only = only
	};

	enumerate(&census, 0, 0);
	return census;
}

static void read_ways(const struct machine *machine, const struct plan *plan, struct way *ways)
{
	memset(ways, 0, MAX_FUNCTIONS * sizeof(*ways));
	for (unsigned i = 0; i < machine->function_count; i++) {
		const struct function *function = &machine->functions[i];
		const struct plan_selection *selection =
			&plan->boards[function->slot]->selections[function->setting];

		ways[i].choice = selection->choice;
		for (size_t j = 0; j < selection->candidate_count; j++)
			ways[i].alternative[j] = selection->candidates[j];
	}
}

static void check_clash(const struct machine *machine, const struct plan_outcome *outcome)
{
	assert_int_equal(outcome->verdict, PLAN_CONFLICT);
	assert_false(take_census(machine, outcome->clashing, NULL, NULL).found);
	for (uint64_t slots = 0; slots < PLAN_SLOT_BIT(machine->board_count + 1); slots += 2)
		if (__builtin_popcountll(slots) + 1 == __builtin_popcountll(outcome->clashing))
			assert_true(take_census(machine, slots, NULL, NULL).found);
	assert_non_null(strstr(outcome->message, "`ecu remove"));
}

static bool dive_finds(struct relaxation *relaxation, struct state *state)
{
	const uint64_t deadline = state->effort + SOLVE_POLISH_EFFORT;
	const enum answer answer =
		state_start(state) ? dive_solve(relaxation, state, deadline) : ANSWER_NO;

	assert_int_not_equal(answer, ANSWER_UNKNOWN);
	state_undo(state, 0);
	return answer == ANSWER_YES;
}

/* The solver has no need to dive on so small a machine, so the same questions are put directly. */
static void check_diving(const struct plan *plan, bool solvable)
{
	struct solving *solving = solving_run(plan, SOLVE_EFFORT, SOLVE_POLISH_EFFORT);
	struct relaxation *relaxation;
	struct state state;

	state_init(&state, &solving->model.problem);
	relaxation = relax_new(&state);
	assert_int_equal(dive_finds(relaxation, &state), solvable);
	for (enum cost cost = 0; solvable && cost < COST_CURRENT; cost++) {
		const uint64_t least = prefer_cost(&solving->search, cost);

		if (least > 0) {
			state_set_limit(&state, cost, least - 1);
			assert_false(dive_finds(relaxation, &state));
		}
		state_set_limit(&state, cost, least);
		assert_true(dive_finds(relaxation, &state));
	}
	relax_free(relaxation);
	state_free(&state);
	solving_free(solving);
}

/* Solves, and compares with the census. Returns whether there is a solution, which is in `ways`. */
static bool check_solving(const struct machine *machine, struct plan *plan,
			  const struct way *before, struct way *ways)
{
	const struct census best = take_census(machine, UINT64_MAX, before, NULL);
	struct plan_outcome outcome;
	struct census ours;

	check_diving(plan, best.found);
	assert_int_equal(plan_solve(plan, &outcome), best.found);
	if (!best.found)
		check_clash(machine, &outcome);
	plan_outcome_free(&outcome);
	if (!best.found)
		return false;
	read_ways(machine, plan, ways);
	ours = take_census(machine, UINT64_MAX, before, ways);
	assert_true(ours.found);
	assert_int_equal(ours.disabled, best.disabled);
	assert_int_equal(ours.moved, best.moved);
	if (!before && !machine->shares)
		assert_memory_equal(ways, best.best, sizeof(best.best));
	return true;
}

static void check_stable(const struct machine *machine, const struct plan *plan,
			 const struct way *ways)
{
	struct plan *plans[] = { plan_copy(plan), boards_stored(plan) };
	struct way again[MAX_FUNCTIONS];

	for (size_t i = 0; i < ARRAY_SIZE(plans); i++) {
		boards_solve(plans[i]);
		read_ways(machine, plans[i], again);
		assert_memory_equal(again, ways, sizeof(again));
	}
	for (unsigned slot = 0; slot <= machine->board_count; slot++) {
		assert_int_equal(plans[1]->boards[slot]->origin, PLAN_OURS);
		assert_true(plan_keeps_record(plans[1], slot));
	}
	plan_free(plans[0]);
	plan_free(plans[1]);
}

static void check_choosing(uint64_t *seed, struct machine machine, const struct plan *plan,
			   const struct way *before)
{
	struct function *function = &machine.functions[random_below(seed, machine.function_count)];
	const unsigned choice = random_below(seed, function->choice_count);
	struct plan_effect effects[MAX_CHOICES];
	struct plan *edited = plan_copy(plan);
	struct way ways[MAX_FUNCTIONS];
	uint64_t moves = 0;

	/* With no group, a choice is whole at once, and its board is not known to be disturbed. */
	if (function->choices[choice].disables) {
		plan_free(edited);
		return;
	}
	function->chosen = (int)choice;
	plan_whatif_choices(plan, function->slot, function->setting, effects);
	plan_choose(edited->boards[function->slot], function->setting, choice);
	if (check_solving(&machine, edited, before, ways)) {
		for (unsigned i = 0; i < machine.function_count; i++)
			if (memcmp(&ways[i], &before[i], sizeof(ways[i])) != 0)
				moves |= PLAN_SLOT_BIT(machine.functions[i].slot);
		assert_int_equal(effects[choice].verdict, PLAN_SOLVED);
		assert_int_equal(effects[choice].moves, moves & ~PLAN_SLOT_BIT(function->slot));
	} else {
		assert_int_equal(effects[choice].verdict, PLAN_CONFLICT);
		assert_false(take_census(&machine,
					 effects[choice].blockers | PLAN_SLOT_BIT(function->slot),
					 NULL, NULL)
				     .found);
	}
	plan_free(edited);
}

static void check_pinning(uint64_t *seed, struct machine machine, const struct plan *plan,
			  const struct way *before)
{
	const struct function *function =
		&machine.functions[random_below(seed, machine.function_count)];
	const struct choice *choice =
		&function->choices[random_below(seed, function->choice_count)];
	const struct range *range = &choice->groups[0].ranges[0];
	struct way ways[MAX_FUNCTIONS];
	struct plan *edited;
	struct error err;

	if (choice->disables)
		return;
	machine.pin_slot = function->slot;
	machine.pin.kind = range->kind;
	machine.pin.value = range->first[random_below(seed, choice->groups[0].alternatives)];
	if (machine.pin.value == 0)
		return;
	edited = plan_copy(plan);
	assert_ok(plan_pin(edited->boards[function->slot], machine.pin, &err), &err);
	check_solving(&machine, edited, before, ways);
	plan_free(edited);
}

static void agrees_with_brute_force(void **state)
{
	const unsigned rounds = unit_rounds(1500);
	unsigned solved = 0;

	for (unsigned round = 0; round < rounds; round++) {
		uint64_t seed = round;
		struct way ways[MAX_FUNCTIONS];
		struct machine machine;
		struct plan *plan;

		draw_machine(&seed, &machine);
		plan = make_plan(&machine);
		if (check_solving(&machine, plan, NULL, ways)) {
			solved++;
			check_stable(&machine, plan, ways);
			check_choosing(&seed, machine, plan, ways);
			check_pinning(&seed, machine, plan, ways);
		}
		plan_free(plan);
		boards_teardown(state);
	}
	assert_in_range(solved, rounds / 5, rounds - rounds / 5);
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(agrees_with_brute_force) };

	return cmocka_run_group_tests(tests, NULL, boards_teardown);
}
