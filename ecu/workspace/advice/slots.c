/* The draft against the slots, the stored records and the CFG files. */
#include <string.h>

#include "cfg/name.h"
#include "ecu/workspace/advice/internal.h"
#include "ecu/workspace/internal.h"
#include "plan/view.h"

static void check_place(const struct plan_board *board, const struct slot_status *status,
			struct advice *advice)
{
	const unsigned slot = board->slot;
	const uint64_t bit = PLAN_SLOT_BIT(slot);

	if (status->state == SLOT_MISMATCH && slot == 0)
		advice_warn(advice, "wrong-board", bit,
			    "it holds %s, but its record is for %s; `ecu add 0 %s` makes a new one",
			    status->present_id, board->id, status->present_id);
	else if (status->state == SLOT_MISMATCH)
		advice_warn(
			advice, "wrong-board", bit,
			"it holds %s, but the draft has %s, so POST will leave it off; `ecu remove "
			"%u`, then `ecu add %u %s`",
			status->present_id, board->id, slot, slot, status->present_id);
	else if (status->state == SLOT_ABSENT)
		advice_warn(advice, "absent", bit,
			    "%s does not answer there; fit it, or `ecu remove %u`", board->id,
			    slot);
	else if (*status->stored_id && strcmp(status->stored_id, board->id) != 0)
		advice_warn(advice, "stored-id", bit,
			    "it is stored as %s, which no longer matches; a save makes it %s",
			    status->stored_id, board->id);
}

static void check_file(const struct plan *plan, const struct plan_board *board,
		       const struct slot_status *status, struct advice *advice)
{
	const uint64_t bit = PLAN_SLOT_BIT(board->slot);
	struct buffer words = { 0 };
	char id[EISA_ID_TEXT_SIZE];

	/* A Plug and Play BIOS writes records for which no CFG file ever existed. */
	if (!board->cfg && board->stored &&
	    (board->stored->flags & NVRAM_SLOT_NO_CFG || !cfg_id_normalise(board->id, id)))
		return;
	if (!board->cfg)
		advice_warn(advice, "no-file", bit, "it %s: %s",
			    board->stored ? "keeps its stored record, and cannot be edited"
					  : "is not configured",
			    status->file_problem);
	else if (*status->file_problem)
		advice_warn(advice, "no-file", bit, "it has only a generic description: %s",
			    status->file_problem);
	else if (status->file_kept && !status->file_in_library)
		advice_warn(advice, "no-file", bit,
			    "it uses the copy of %s in the database, since the library has none "
			    "that can be used for this card",
			    cfg_path_name(board->cfg->path));
	if (!plan_missing_overlay(board))
		return;
	overlay_describe_missing(board->cfg, plan_missing_overlay(board), &words);
	advice_warn(advice, "no-overlay", bit, "%s%s",
		    plan_keeps_record(plan, board->slot) ? "it keeps its stored record. " : "",
		    buffer_text(&words));
	buffer_free(&words);
}

void advice_gather_slots(const struct workspace *workspace, uint64_t slots, struct advice *advice)
{
	const struct plan *plan = workspace_plan(workspace);

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		struct slot_status status;

		if (!(slots & PLAN_SLOT_BIT(slot)) || !plan->boards[slot])
			continue;
		status = workspace_slot(workspace, slot);
		check_place(plan->boards[slot], &status, advice);
		check_file(plan, plan->boards[slot], &status, advice);
	}
}

static void check_vacant(unsigned slot, const struct slot_status *status, struct advice *advice)
{
	if (*status->present_id)
		advice_warn(
			advice, "left-out", PLAN_SLOT_BIT(slot),
			"it holds %s, which the draft leaves out, so its resources may be given "
			"to another board; take it out, or `ecu add %u %s`",
			status->present_id, slot, status->present_id);
	else if (*status->stored_id)
		advice_warn(advice, "stored-id", PLAN_SLOT_BIT(slot),
			    "it is stored as %s, which no longer matches; a save drops that record",
			    status->stored_id);
}

static void check_record(const struct plan *plan, const struct plan_board *board,
			 const struct slot_status *status, struct advice *advice)
{
	const uint64_t bit = PLAN_SLOT_BIT(board->slot);
	const bool kept = plan_keeps_record(plan, board->slot);

	if (status->file_changed && kept)
		advice_warn(
			advice, "file-changed", bit,
			"its CFG file has changed since the save%s; the stored record stays until "
			"`ecu auto %u` or an edit makes it anew",
			board->slot == 0 || board->cfg->readable_id
				? ""
				: ", or is that of another card with the same ID",
			board->slot);
	else if (status->file_changed)
		advice_warn(
			advice, "file-changed", bit,
			"its CFG file has changed since the save, and the next save follows the "
			"new one; `ecu diff` shows the effect");
	else if (plan_remakes_record(plan, board->slot))
		advice_warn(
			advice, "remade", bit,
			"its record was written by another utility or from another file, and will "
			"be made anew; port writes that this CFG file does not give will be lost");
	else if (board->cfg && board->origin == PLAN_UNMATCHED)
		advice_note(
			advice, "unmatched", bit,
			"its stored record holds resources that its CFG file does not offer, so "
			"the choices shown are only the nearest");
}

static void check_view(const struct plan *plan, const struct plan_board *board,
		       struct advice *advice)
{
	struct plan_view view;
	struct error misfit;

	plan_view(plan, board->slot, &view);
	for (size_t i = 0; i < view.warning_count; i++)
		advice_warn(advice, "init", PLAN_SLOT_BIT(board->slot), "%s", view.warnings[i]);
	if (view.unknown)
		advice_note(advice, "unknown", PLAN_SLOT_BIT(board->slot), "%s", view.unknown);
	plan_view_free(&view);
	if (board->cfg && board->stored && !plan_slot_suits(plan, board->slot, board->cfg, &misfit))
		advice_warn(advice, "misfit", PLAN_SLOT_BIT(board->slot), "by the CFG files, %s",
			    misfit.message);
}

static void check_data(const struct workspace *workspace, unsigned slot, struct advice *advice)
{
	struct nvram_record record;
	struct error err;

	if (!workspace_solved(workspace, NULL) ||
	    !plan_record(workspace_plan(workspace), slot, &record, &err))
		return;
	if (!workspace_data_fits(workspace, &record, &err))
		advice_warn(advice, "init", PLAN_SLOT_BIT(slot), "%s", err.message);
	nvram_record_free(&record);
}

void advise_on_records(const struct workspace *workspace, struct advice *advice)
{
	const struct plan *plan = workspace_plan(workspace);

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct slot_status status = workspace_slot(workspace, slot);

		if (!plan->boards[slot]) {
			check_vacant(slot, &status, advice);
			continue;
		}
		check_record(plan, plan->boards[slot], &status, advice);
		check_view(plan, plan->boards[slot], advice);
		check_data(workspace, slot, advice);
	}
}
