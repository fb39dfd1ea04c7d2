#include "ecu/workspace/workspace.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ecu/workspace/internal.h"
#include "nvram/rewrite.h"

void messages_add(char ***messages, size_t *count, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	*ARRAY_APPEND(*messages, *count) = mem_vprintf(format, args);
	va_end(args);
}

void messages_free(char **messages, size_t count)
{
	for (size_t i = 0; i < count; i++)
		free(messages[i]);
	free(messages);
}

static void name_files(struct shelf *shelf, const struct host_info *info)
{
	for (size_t i = 0; i < info->board_count; i++) {
		const struct host_board *board = &info->boards[i];
		struct cfg_name *name = &shelf->named[board->slot];

		if (board->file_prefix)
			text_format(name->text, sizeof(name->text), "%c%s", board->file_prefix,
				    board->id);
	}
}

struct workspace *workspace_open(struct host *host, struct db *db, enum workspace_use use,
				 const char *const *cfg_dirs, size_t cfg_dir_count,
				 struct error *err)
{
	struct workspace *workspace = mem_alloc(1, sizeof(*workspace));

	workspace->host = host;
	workspace->info = host_info(host);
	workspace->db = db;
	workspace->use = use;
	workspace->shelf = mem_alloc(1, sizeof(*workspace->shelf));
	name_files(workspace->shelf, workspace->info);
	workspace->shelf->library = cfg_library_open(cfg_dirs, cfg_dir_count, err);
	if (workspace->shelf->library && workspace_load(workspace, err))
		return workspace;
	workspace_close(workspace);
	return NULL;
}

void workspace_close(struct workspace *workspace)
{
	if (!workspace)
		return;
	workspace_unload(workspace);
	cfg_library_close(workspace->shelf->library);
	shelf_free(workspace->shelf);
	free(workspace->shelf);
	free(workspace);
}

const struct host_info *workspace_machine(const struct workspace *workspace)
{
	return workspace->info;
}

struct cfg_library *workspace_library(const struct workspace *workspace)
{
	return workspace->shelf->library;
}

const struct plan *workspace_plan(const struct workspace *workspace)
{
	return workspace_now(workspace)->layout.plan;
}

const struct plan_outcome *workspace_outcome(const struct workspace *workspace)
{
	return &workspace_now(workspace)->outcome;
}

bool outcome_solved(const struct plan_outcome *outcome, struct error *err)
{
	return outcome->verdict == PLAN_SOLVED ||
	       error_set(err, outcome->verdict == PLAN_CONFLICT ? ERROR_BAD_NEWS : ERROR_FAILED,
			 "%s", outcome->message);
}

bool workspace_solved(const struct workspace *workspace, struct error *err)
{
	return outcome_solved(workspace_outcome(workspace), err);
}

/* Whether a save would leave the slot's record as it is. */
static bool is_stored(const struct workspace *workspace, unsigned slot)
{
	const struct nvram_record *held = nvram_store_find(&workspace->census.store, slot);
	const struct plan *plan = workspace_plan(workspace);
	struct nvram_record record;
	struct error unmade;
	bool same;

	if (!held || !plan_has_record(plan, slot))
		return !held && !plan_has_record(plan, slot);
	if (!workspace_solved(workspace, NULL) && !plan_keeps_record(plan, slot))
		return false;
	if (!plan_record(plan, slot, &record, &unmade))
		return false;
	same = nvram_record_equal(&record, held);
	nvram_record_free(&record);
	return same;
}

static bool should_answer(const struct plan_board *board)
{
	if (board->slot == 0 || board->slot >= HOST_SLOTS)
		return false;
	if (board->stored)
		return !(board->stored->flags & NVRAM_SLOT_NO_READABLE_ID);
	return board->cfg && board->cfg->readable_id;
}

/* Whether the machine's record for the slot is this card's. */
static bool has_record(const struct workspace *workspace, const struct plan_board *board,
		       const struct slot_status *status)
{
	const struct plan_board *held = workspace_base(workspace)->plan->boards[board->slot];

	return strcmp(status->stored_id, board->id) == 0 &&
	       (!held || layout_same_card(held, board) || is_stored(workspace, board->slot));
}

static enum slot_state state_of(const struct workspace *workspace, unsigned slot,
				const struct slot_status *status)
{
	const struct plan_board *board = workspace_plan(workspace)->boards[slot];

	if (!board)
		return *status->present_id || *status->stored_id ? SLOT_REMOVED : SLOT_EMPTY;
	if (*status->present_id && strcmp(status->present_id, board->id) != 0)
		return SLOT_MISMATCH;
	if (!board->cfg && !board->stored)
		return SLOT_NO_FILE;
	if (!*status->present_id && should_answer(board))
		return SLOT_ABSENT;
	if (!has_record(workspace, board, status))
		return SLOT_NEW;
	return is_stored(workspace, slot) ? SLOT_STORED : SLOT_CHANGED;
}

static void describe_file(const struct workspace *workspace, const struct plan_board *board,
			  struct slot_status *status)
{
	const struct nvram_record *held = nvram_store_find(&workspace->census.store, board->slot);
	const struct cfg_board *cfg = board->cfg;
	const char *problem;
	const struct cfg_board *found =
		shelf_pick(workspace->shelf, board->slot, board->id, cfg, board->stored, &problem)
			.cfg;

	status->file_in_library = found != NULL;
	if (!cfg || strcmp(cfg->id, board->id) != 0)
		status->file_problem = problem;
	if (!cfg || *status->file_problem)
		return;
	status->file_kept = !found || found->raw_size != cfg->raw_size ||
			    memcmp(found->raw, cfg->raw, cfg->raw_size) != 0;
	status->file_changed =
		held && has_record(workspace, board, status) &&
		((held->checksum != cfg->checksum && nvram_record_sums_a_file(held)) ||
		 (workspace->held.slots[board->slot].text_changed && !status->file_kept));
}

struct slot_status workspace_slot(const struct workspace *workspace, unsigned slot)
{
	const struct nvram_record *held = nvram_store_find(&workspace->census.store, slot);
	const struct plan_board *board = workspace_plan(workspace)->boards[slot];
	struct slot_status status = { .file_problem = "" };

	text_copy(status.present_id, sizeof(status.present_id), workspace->census.present[slot]);
	if (held)
		eisa_id_format(held->id, status.stored_id);
	if (board)
		describe_file(workspace, board, &status);
	status.state = state_of(workspace, slot, &status);
	return status;
}

const char *slot_state_name(enum slot_state state)
{
	static const char *const names[] = {
		[SLOT_EMPTY] = "empty",		[SLOT_STORED] = "stored",
		[SLOT_CHANGED] = "changed",	[SLOT_NEW] = "new",
		[SLOT_NO_FILE] = "no CFG file", [SLOT_MISMATCH] = "wrong board",
		[SLOT_ABSENT] = "absent",	[SLOT_REMOVED] = "removed",
	};

	return names[state];
}

const struct plan_board *workspace_board_in(const struct workspace *workspace,
					    const struct layout *layout, unsigned slot,
					    bool with_file, struct error *err)
{
	const struct plan_board *board = slot < PLAN_SLOTS ? layout->plan->boards[slot] : NULL;
	const char *problem;

	if (!board) {
		error_format(err, ERROR_INPUT,
			     "slot %u has no board in the draft; `ecu show` lists the boards",
			     slot);
		return NULL;
	}
	if (board->cfg || !with_file)
		return board;
	shelf_pick(workspace->shelf, slot, board->id, NULL, board->stored, &problem);
	error_format(err, ERROR_INPUT, "slot %u cannot be edited: %s", slot, problem);
	return NULL;
}

const struct plan_board *workspace_board(const struct workspace *workspace, unsigned slot,
					 bool with_file, struct error *err)
{
	return workspace_board_in(workspace, &workspace_now(workspace)->layout, slot, with_file,
				  err);
}

const char *const *workspace_notices(const struct workspace *workspace, size_t *count)
{
	*count = workspace->notice_count;
	return (const char *const *)workspace->notices;
}

bool workspace_had_draft(const struct workspace *workspace)
{
	return workspace->had_draft;
}

bool workspace_unsaved(const struct workspace *workspace)
{
	for (unsigned slot = 0; slot < PLAN_SLOTS && !workspace->staged; slot++)
		if (!is_stored(workspace, slot))
			return true;
	return false;
}
