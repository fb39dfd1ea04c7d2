#include "ecu/print/problems.h"

#include <string.h>

#include "cfg/name.h"
#include "ecu/print/slot_json.h"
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

static void warn_of_place(struct cli *cli, unsigned slot, const struct plan_board *board,
			  const struct slot_status *status)
{
	if (status->state == SLOT_MISMATCH && slot == 0)
		cli_warn(
			cli,
			"slot 0 holds %s, but its record is for %s; `ecu add 0 %s` makes a new one",
			status->present_id, board->id, status->present_id);
	else if (status->state == SLOT_MISMATCH)
		cli_warn(cli,
			 "slot %u holds %s, but the draft has %s, so POST will leave it off; `ecu "
			 "remove %u`, then `ecu add %u %s`",
			 slot, status->present_id, board->id, slot, slot, status->present_id);
	else if (status->state == SLOT_ABSENT)
		cli_warn(cli, "%s does not answer in slot %u; fit it, or `ecu remove %u`",
			 board->id, slot, slot);
	else if (*status->stored_id && strcmp(status->stored_id, board->id) != 0)
		cli_warn(cli,
			 "slot %u is stored as %s, which no longer matches; a save makes it %s",
			 slot, status->stored_id, board->id);
}

static void warn_of_file(struct cli *cli, const struct plan *plan, const struct plan_board *board,
			 const struct slot_status *status)
{
	struct buffer words = { 0 };
	char id[EISA_ID_TEXT_SIZE];

	/* A Plug and Play BIOS writes records for which no CFG file ever existed. */
	if (!board->cfg && board->stored &&
	    (board->stored->flags & NVRAM_SLOT_NO_CFG || !cfg_id_normalise(board->id, id)))
		return;
	if (!board->cfg)
		cli_warn(cli, "slot %u %s: %s", board->slot,
			 board->stored ? "keeps its stored record, and cannot be edited"
				       : "is not configured",
			 status->file_problem);
	else if (*status->file_problem)
		cli_warn(cli, "slot 0 has only a generic description: %s", status->file_problem);
	else if (status->file_kept && !status->file_in_library)
		cli_warn(cli,
			 "slot %u uses the copy of %s in the database, since the library has none "
			 "that can be used",
			 board->slot, cfg_path_name(board->cfg->path));
	if (!board->cfg || !plan_missing_overlay(board))
		return;
	overlay_describe_missing(board->cfg, plan_missing_overlay(board), &words);
	cli_warn(cli, "slot %u%s: %s", board->slot,
		 plan_keeps_record(plan, board->slot) ? " keeps its stored record" : "",
		 buffer_text(&words));
	buffer_free(&words);
}

void print_slot_problems(struct cli *cli, const struct workspace *workspace, uint64_t slots)
{
	const struct plan *plan = workspace_plan(workspace);

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		struct slot_status status;

		if (!(slots & PLAN_SLOT_BIT(slot)) || !plan->boards[slot])
			continue;
		status = workspace_slot(workspace, slot);
		warn_of_place(cli, slot, plan->boards[slot], &status);
		warn_of_file(cli, plan, plan->boards[slot], &status);
	}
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
