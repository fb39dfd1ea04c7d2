#include <stdlib.h>
#include <string.h>

#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/parse.h"

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const struct plan_board *board = draft_board(cli, workspace, true, err);
	const size_t count = cli->argument_count - 1;
	struct edit *edits = mem_alloc(count, sizeof(*edits));
	bool ok = board != NULL;

	for (size_t i = 0; i < count && ok; i++)
		ok = parse_setting(board, cli->arguments[i + 1], &edits[i], err);
	ok = ok && draft_edit(cli, workspace, edits, count, err);
	free(edits);
	return ok;
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static void offer(const struct cli *cli, const struct plan_board *board,
		  struct completion *completion)
{
	const char *word = completion_word(completion);
	const char *equals = strchr(word, '=');
	char *first_choice = equals ? mem_printf("%.*s=#1", (int)(equals - word), word) : NULL;
	struct edit edit;

	(void)cli;
	for (size_t i = 0; !equals && i < board->cfg->setting_count; i++) {
		char *name = parse_setting_name(board->cfg, i);

		completion_offer(completion, "%s=", name);
		free(name);
	}
	if (equals && parse_setting(board, first_choice, &edit, NULL)) {
		const struct cfg_function *setting = board->cfg->settings[edit.setting];

		for (size_t i = 0; i < setting->choice_count; i++)
			completion_offer(completion, "%.*s=%s", (int)(equals - word), word,
					 setting->choices[i].name);
	}
	free(first_choice);
}

static void complete(struct cli *cli, struct completion *completion)
{
	draft_complete(cli, completion, offer);
}

const struct command command_set = {
	.name = "set",
	.arguments = "SLOT NAME=CHOICE...",
	.summary = "choose a setting for a board's function",
	.description = "NAME is a function or a subfunction, as `ecu show SLOT` lists them. Both "
		       "sides ignore case, and take a unique prefix or a number such as #2. "
		       "FUNCTION/SUBFUNCTION tells apart subfunctions of one name.\n\n"
		       "The choice is kept from then on, and other boards move if they must; "
		       "stored ones only with --make-way. "
		       "NAME=auto leaves it to the solver again. Where a choice has several "
		       "amounts of memory, NAME=8M picks one; likewise for any values that `ecu "
		       "show SLOT` lists.",
	.examples = "ecu set 3 \"Host Adapter Interface Mode=Standard\"\necu set 3 \"host adapter "
		    "int=auto\"",
	.min_arguments = 2,
	.max_arguments = COMMAND_ANY_NUMBER,
	.options = draft_edit_options,
	.run = run,
	.complete = complete,
};
