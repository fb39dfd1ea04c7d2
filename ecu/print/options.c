#include "ecu/print/options.h"

#include <string.h>

#include "base/text.h"
#include "ui/json.h"
#include "ui/table.h"

static const char *value_name(const struct plan_board *board, const struct overlay_field *field,
			      unsigned row)
{
	const struct overlay_value *value = overlay_get(board->overlay, field, board->block, row);

	return value ? value->name : "?";
}

static const struct seen_drive *drive_at(const struct seen_drives *drives, unsigned row)
{
	return row < DRIVES_IDS && drives->ids[row].present ? &drives->ids[row] : NULL;
}

static void put_device(json_t *device, const struct plan_board *board, unsigned row)
{
	json_put_number(device, "id", row);
	for (size_t i = 0; i < board->overlay->field_count; i++) {
		const struct overlay_field *field = &board->overlay->fields[i];
		const char *name = value_name(board, field, row);
		json_t *number = field->kind == OVERLAY_NUMBER
					 ? json_loads(name, JSON_DECODE_ANY, NULL)
					 : NULL;

		json_object_set_new(device, field->key, number ? number : json_text(name));
	}
}

static void print_grid(struct cli *cli, const struct plan_board *board,
		       const struct overlay_form *form)
{
	const unsigned rows = form->global ? 1 : board->overlay->row_count;
	struct buffer headings = { 0 };
	struct table *table;

	buffer_printf(&headings, "%s", form->global ? "Key" : board->overlay->row_label);
	for (unsigned row = 0; row < rows && !form->global; row++)
		buffer_printf(&headings, "\t%u", row);
	buffer_add_text(&headings, form->global ? "\tAll\t" : "\t");
	table = table_new(buffer_text(&headings));
	for (size_t i = 0; i < form->field_count; i++) {
		table_cell(table, "%s", form->fields[i]->key);
		for (unsigned row = 0; row < rows; row++)
			table_cell(table, "%s", value_name(board, form->fields[i], row));
		table_cell(table, "%s", form->fields[i]->label);
	}
	table_print(table, cli, 0);
	buffer_free(&headings);
}

static void print_drives(struct cli *cli, const struct seen_drives *drives)
{
	bool first = true;

	for (unsigned id = 0; id < DRIVES_IDS; id++) {
		const struct seen_drive *drive = drive_at(drives, id);

		if (drive && first)
			cli_print(cli, "\nSeen by `adl inventory` on %s:\n",
				  text_time(drives->time).text);
		if (drive)
			cli_print(cli, "  ID %u  %s  %s\n", id, drive->type, drive->name);
		first = first && !drive;
	}
}

void print_options(struct cli *cli, const struct plan_board *board,
		   const struct seen_drives *drives)
{
	const struct overlay_form *form = plan_form(board);
	json_t *devices = json_put_array(cli->json, "devices");

	json_put_number(cli->json, "slot", board->slot);
	json_put_text(cli->json, "form", form->title);
	json_put_flag(cli->json, "global", form->global);
	for (unsigned row = 0; row < board->overlay->row_count; row++) {
		json_t *device = json_add_object(devices);

		put_device(device, board, row);
		if (drive_at(drives, row))
			json_put_text(device, "drive", drives->ids[row].name);
	}
	cli_print_styled(cli, CLI_HEADING, "Slot %u of %s: %s\n\n", board->slot,
			 cli_machine_label(cli), form->title);
	print_grid(cli, board, form);
	print_drives(cli, drives);
}
