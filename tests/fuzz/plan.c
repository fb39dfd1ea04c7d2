/* Three boards from one CFG text are solved, stored and read back; then one meets a stranger's
 * record. */
#include <stdlib.h>

#include "plan/map.h"
#include "plan/masks.h"
#include "plan/whatif.h"
#include "tests/support/fuzz.h"

#define BOARDS 3

static bool solve(struct plan *plan, uint64_t *moved)
{
	struct plan_outcome outcome;
	const bool solved = plan_solve(plan, &outcome);

	if (solved == (outcome.message != NULL) ||
	    (outcome.verdict == PLAN_CONFLICT && outcome.clashing == 0))
		abort();
	*moved = outcome.moved;
	plan_outcome_free(&outcome);
	return solved;
}

static void try_edits(struct plan *plan, unsigned slot)
{
	struct plan_board *board = plan->boards[slot];
	struct plan_effect effects[CFG_MAX_CHOICES];
	uint32_t values[PLAN_MAX_PIN_VALUES];
	struct plan_map map;
	uint64_t moved;

	if (board->cfg->setting_count > 0 && board->cfg->settings[0]->choice_count <= 4)
		plan_whatif_choices(plan, slot, 0, effects);
	for (enum cfg_resource_kind kind = CFG_IRQ; kind <= CFG_MEMORY; kind++) {
		const size_t count = plan_pin_values(board, 0, kind, values);

		if (count > 0 &&
		    !plan_pin(board, (struct plan_pin){ .kind = kind, .value = values[count - 1] },
			      NULL))
			abort();
	}
	solve(plan, &moved);
	plan_test_masks(plan, NULL);
	plan_map(plan, &map);
	plan_map_free(&map);
}

/* Whatever its origin, a record that was not edited goes back as it came. */
static void store(struct plan *plan, unsigned from, unsigned to)
{
	const struct plan_board *board = plan->boards[from];
	struct nvram_record record;
	struct nvram_record again;

	if (!plan_record(plan, from, &record, NULL))
		return;
	plan_add(plan, to, board->id, board->cfg, NULL, &record);
	if (!plan_record(plan, to, &again, NULL) || !nvram_record_equal(&record, &again))
		abort();
	nvram_record_free(&record);
	nvram_record_free(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct cfg_board *cfg = cfg_parse_valid(data, size, "fuzz.cfg", NULL);
	struct plan *plan;
	unsigned first;
	uint64_t moved;

	if (!cfg)
		return 0;
	plan = plan_new();
	first = cfg_board_is_system(cfg) ? 0 : 1;
	for (unsigned slot = first; slot <= first * BOARDS; slot++) {
		plan_add(plan, slot, cfg->id, cfg, NULL, NULL);
		if (!solve(plan, &moved)) {
			plan_remove(plan, slot);
			break;
		}
	}
	if (plan->boards[first]) {
		store(plan, first, first);
		if (plan->boards[BOARDS - 1])
			store(plan, BOARDS - 1, BOARDS);
		try_edits(plan, plan->boards[BOARDS] ? BOARDS : first);
	}
	plan_free(plan);
	cfg_board_free(cfg);
	return 0;
}
