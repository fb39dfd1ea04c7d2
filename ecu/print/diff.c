#include "ecu/print/diff.h"

#include <string.h>

#include "ui/json.h"

#define INDENT 2
#define DEEPER 4

static const char *const kinds[] = {
	[CHANGE_ADDED] = "added",   [CHANGE_REMOVED] = "removed",
	[CHANGE_CHOICE] = "choice", [CHANGE_RESOURCES] = "resources",
	[CHANGE_OPTION] = "option", [CHANGE_SWITCHES] = "switches",
	[CHANGE_RECORD] = "record",
};

static const char *const fields[] = {
	[NVRAM_FIELD_IRQS] = "irqs",
	[NVRAM_FIELD_DMAS] = "dmas",
	[NVRAM_FIELD_PORTS] = "ports",
	[NVRAM_FIELD_MEMORY] = "memory",
	[NVRAM_FIELD_WRITES] = "writes",
	[NVRAM_FIELD_STATE] = "state",
	[NVRAM_FIELD_TYPE] = "type",
	[NVRAM_FIELD_DATA] = "data",
	[NVRAM_FIELD_SELECTIONS] = "selections",
	[NVRAM_FIELD_FUNCTION] = "function",
	[NVRAM_FIELD_SLOT_FLAGS] = "flags",
	[NVRAM_FIELD_REVISION] = "revision",
	[NVRAM_FIELD_CHECKSUM] = "checksum",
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

static void put_field(json_t *object, const struct field_change *field)
{
	put_change(object, &field->change);
	json_put_text(object, "field", fields[field->field]);
	if (field->places[0] != SIZE_MAX)
		json_put_number(object, "function_before", field->places[0]);
	if (field->places[1] != SIZE_MAX)
		json_put_number(object, "function_after", field->places[1]);
}

static void print_change(struct cli *cli, size_t indent, const struct change *change)
{
	struct buffer words = { 0 };

	change_describe(change, &words);
	cli_paragraph(cli, indent, "%s", buffer_text(&words));
	buffer_free(&words);
}

static void print_fields(struct cli *cli, const struct diff *diff, size_t change)
{
	for (size_t i = 0, listed = 0; i < diff->field_count; i++) {
		if (!diff_field_follows(diff, change, i))
			continue;
		if (listed++ == 0)
			cli_print_styled(cli, CLI_DIM, "%*s" DIFF_FIELDS_HEADING "\n", INDENT, "");
		print_change(cli, DEEPER, &diff->fields[i].change);
	}
}

static void print_heading(struct cli *cli, const struct change *change)
{
	const bool named = strcmp(change->board, change->id) != 0;

	cli_print_styled(cli, CLI_HEADING, "Slot %u  %s%s%s\n", change->slot, change->id,
			 named ? "  " : "", named ? change->board : "");
}

void print_diff(struct cli *cli, const struct diff *diff, bool all)
{
	json_t *changes = json_put_array(cli->json, "changes");
	json_t *listed = json_put_array(cli->json, "fields");

	for (size_t i = 0; i < diff->count; i++) {
		const struct change *change = &diff->changes[i];

		put_change(json_add_object(changes), change);
		if (i == 0 || change[-1].slot != change->slot || change->kind == CHANGE_ADDED)
			print_heading(cli, change);
		print_change(cli, INDENT, change);
		if (all)
			print_fields(cli, diff, i);
	}
	for (size_t i = 0; i < diff->field_count; i++)
		put_field(json_add_object(listed), &diff->fields[i]);
}
