#include "ecu/print/problems.h"

#include "ecu/print/slot_json.h"
#include "ecu/workspace/advice.h"
#include "ui/json.h"

void print_conflict_json(struct cli *cli, const struct plan_outcome *outcome)
{
	json_t *conflict;

	if (outcome->verdict != PLAN_CONFLICT)
		return;
	conflict = json_put_object(cli->json, "conflict");
	print_slot_set_json(conflict, "slots", outcome->clashing);
	json_put_text(conflict, "message", outcome->message);
}

void print_notes(struct cli *cli, const struct plan_outcome *outcome)
{
	for (size_t i = 0; i < outcome->note_count; i++)
		cli_warn(cli, "%s", outcome->notes[i]);
}

static void print_and_free(struct cli *cli, struct advice *advice)
{
	for (size_t i = 0; i < advice->count; i++)
		cli_warn(cli, "%s", advice->items[i].message);
	advice_free(advice);
}

void print_slot_problems(struct cli *cli, const struct workspace *workspace, uint64_t slots)
{
	struct advice advice = { 0 };

	advice_gather_slots(workspace, slots, &advice);
	print_and_free(cli, &advice);
}

void print_placement(struct cli *cli, const struct workspace *workspace, uint64_t slots)
{
	struct advice advice = { 0 };

	advice_gather_placement(workspace, slots, &advice);
	print_and_free(cli, &advice);
}

bool print_verdict(struct cli *cli, const struct workspace *workspace, struct error *err)
{
	const struct plan_outcome *outcome = workspace_outcome(workspace);

	print_notes(cli, outcome);
	if (outcome->verdict != PLAN_CONFLICT)
		return workspace_solved(workspace, err);
	print_conflict_json(cli, outcome);
	cli_print_styled(cli, CLI_BAD, "\nThere is a conflict\n");
	cli_paragraph(cli, 2, "%s", outcome->message);
	cli->bad_news = true;
	return true;
}
