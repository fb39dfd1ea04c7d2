/* What the commands that work on the draft have in common. */
#ifndef ECU_DRAFT_H
#define ECU_DRAFT_H

#include "ecu/parse.h"
#include "ecu/workspace/edit.h"
#include "ui/cli.h"
#include "ui/command.h"

/* Opens the machine, the database and the library that the options name. The caller closes it. */
struct workspace *draft_open(struct cli *cli, struct error *err);

/* A command's `run`: opens the workspace, prints its notices, calls `work`, and closes it. */
typedef bool draft_work(struct cli *cli, struct workspace *workspace, struct error *err);
bool draft_run(struct cli *cli, draft_work *work, struct error *err);
bool draft_run_for(struct cli *cli, enum workspace_use use, draft_work *work, struct error *err);

/* Reads a SLOT argument. */
bool draft_slot(const char *text, unsigned *slot, struct error *err);

/* The draft's board in the slot that the first argument names; see workspace_board. */
const struct plan_board *draft_board(const struct cli *cli, const struct workspace *workspace,
				     bool with_file, struct error *err);

#define DRAFT_FORCE_HELP "keep the edit although it causes a conflict"
#define DRAFT_MAKE_WAY_HELP "let stored boards that you did not edit move, if they must"

/* The options of a command that may cause a conflict: --force and --make-way. */
extern const struct command_option draft_edit_options[];

/* What those two options allow, as an enum edit_leave. */
unsigned draft_leave(const struct cli *cli);

/* Makes the edits, and prints what came of them. */
bool draft_edit(struct cli *cli, struct workspace *workspace, const struct edit *edits,
		size_t count, struct error *err);

/* Passes on what parse_pin said of bare numbers: in the error if they may be its cause. */
void draft_pass_on_hints(struct cli *cli, const struct typed_pin *pins, size_t count, bool done,
			 struct error *err);

/* Prints what the last edit, import or restore did, or why it was refused. It frees `result`. */
bool draft_conclude(struct cli *cli, struct workspace *workspace, bool done,
		    struct edit_result *result, struct error *err);

/* A command's `complete`: slots for the first argument, and for later ones whatever `offer` adds.
 */
typedef void draft_offer(const struct cli *cli, const struct plan_board *board,
			 struct completion *completion);
void draft_complete(struct cli *cli, struct completion *completion, draft_offer *offer);
void draft_complete_slot(struct cli *cli, struct completion *completion);
void draft_complete_empty_slot(struct cli *cli, struct completion *completion);
void draft_complete_save(struct cli *cli, struct completion *completion);

#endif
