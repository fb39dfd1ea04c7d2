#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/print/problems.h"
#include "ecu/print/slot_json.h"
#include "ecu/workspace/advice.h"
#include "ui/json.h"

static const struct section {
	const char *key;
	const char *heading;
	enum cli_style style;
} sections[] = {
	[ADVICE_WARNING] = { "warnings", "Warnings", CLI_WARNING },
	[ADVICE_NOTE] = { "notes", "Worth checking", CLI_HEADING },
};

static bool read_cabled(const char *text, uint64_t *slots, struct error *err)
{
	for (const char *at = text; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
		char *word = mem_strndup(at, strcspn(at, ","));
		unsigned slot;
		const bool ok = draft_slot(word, &slot, err);

		free(word);
		if (!ok)
			return false;
		*slots |= PLAN_SLOT_BIT(slot);
	}
	return !text || (*slots & (*slots - 1)) != 0 ||
	       error_set(err, ERROR_INPUT, "--cable takes two slots or more, as in --cable 3,5");
}

static size_t print_section(struct cli *cli, const struct advice *advice, enum advice_level level)
{
	json_t *items = json_put_array(cli->json, sections[level].key);
	size_t count = 0;

	for (size_t i = 0; i < advice->count; i++) {
		const struct advice_item *item = &advice->items[i];
		json_t *object;

		if (item->level != level)
			continue;
		if (count++ == 0)
			cli_print_styled(cli, sections[level].style, "\n%s\n",
					 sections[level].heading);
		else
			cli_print(cli, "\n");
		cli_paragraph(cli, 2, "%s", item->message);
		object = json_add_object(items);
		json_put_text(object, "topic", item->topic);
		print_slot_set_json(object, "slots", item->slots);
		json_put_text(object, "message", item->message);
	}
	return count;
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	struct advice advice = { 0 };
	uint64_t cabled = 0;
	size_t warnings;

	if (!read_cabled(cli_option(cli, "cable"), &cabled, err) ||
	    !advice_gather(workspace, cabled, &advice, err))
		return false;
	cli_print(cli, "Checking the draft for %s\n", cli_machine_label(cli));
	warnings = print_section(cli, &advice, ADVICE_WARNING);
	print_section(cli, &advice, ADVICE_NOTE);
	advice_free(&advice);
	if (workspace_outcome(workspace)->verdict == PLAN_SOLVED && warnings == 0)
		cli_print_styled(cli, CLI_GOOD, "\nNo conflicts, and no warnings.\n");
	else if (workspace_outcome(workspace)->verdict == PLAN_SOLVED)
		cli_print(cli, "\nNo conflicts, and %zu warning%s.\n", warnings,
			  text_plural(warnings));
	cli->bad_news = warnings > 0 && cli_flag(cli, "strict");
	return print_verdict(cli, workspace, err);
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static const struct command_option options[] = {
	{ "cable", "SLOT,SLOT", "these adapters share a SCSI cable" },
	{ "strict", NULL, "end with status 1 on a warning too" },
	{ NULL, NULL, NULL },
};

const struct command command_verify = {
	.name = "verify",
	.summary = "warn of what is legal in the draft, but wrong",
	.description =
		"Looks for conflicts, and for settings that can be saved but will not work: SCSI "
		"options with the adapter's BIOS off, a drive at the adapter's own ID, a stored "
		"record for another board, a CFG file that has changed, and more.\n\n"
		"It touches no SCSI bus. Drives and shared cables are known from the machine file "
		"or the last `adl inventory`. The status is 1 on a conflict; warnings alone leave "
		"it 0.",
	.examples = "ecu verify\necu verify --cable 3,5 --strict",
	.options = options,
	.run = run,
};
