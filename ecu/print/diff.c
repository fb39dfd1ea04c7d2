#include "ecu/print/diff.h"

#include <string.h>

#include "ui/json.h"

#define INDENT 2

static const char *const kinds[] = {
	[CHANGE_ADDED] = "added",   [CHANGE_REMOVED] = "removed",
	[CHANGE_CHOICE] = "choice", [CHANGE_RESOURCES] = "resources",
	[CHANGE_OPTION] = "option", [CHANGE_SWITCHES] = "switches",
	[CHANGE_RECORD] = "record",
};

static void put_change(json_t *object, const struct change *change)
{
	json_put_number(object, "slot", change->slot);
	json_put_text(object, "id", change->id);
	json_put_text(object, "kind", kinds[change->kind]);
	json_put_text(object, "subject", change->subject);
	json_put_text(object, "before", change->before);
	json_put_text(object, "after", change->after);
}

static void print_heading(struct cli *cli, const struct change *change)
{
	const bool named = strcmp(change->board, change->id) != 0;

	cli_print_styled(cli, CLI_HEADING, "Slot %u  %s%s%s\n", change->slot, change->id,
			 named ? "  " : "", named ? change->board : "");
}

void print_diff(struct cli *cli, const struct diff *diff)
{
	json_t *changes = json_put_array(cli->json, "changes");

	for (size_t i = 0; i < diff->count; i++) {
		const struct change *change = &diff->changes[i];
		struct buffer words = { 0 };

		put_change(json_add_object(changes), change);
		if (i == 0 || change[-1].slot != change->slot ||
		    strcmp(change[-1].id, change->id) != 0)
			print_heading(cli, change);
		change_describe(change, &words);
		cli_paragraph(cli, INDENT, "%s", buffer_text(&words));
		buffer_free(&words);
	}
}
