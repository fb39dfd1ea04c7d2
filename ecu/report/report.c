#include "ecu/report/report.h"

#include <time.h>

#include "cfg/draw.h"
#include "ecu/workspace/drives.h"
#include "ecu/workspace/words.h"
#include "nvram/describe.h"
#include "plan/map.h"

#define PICTURE_COLUMNS (SHEET_COLUMNS - SHEET_PART * SHEET_INDENT)

struct report {
	const struct workspace *workspace;
	const struct plan *plan;
	struct sheet sheet;
	struct buffer words;
};

/* The scratch buffer, emptied. */
static struct buffer *words(struct report *report)
{
	buffer_truncate(&report->words, 0);
	return &report->words;
}

static const char *said(const struct report *report)
{
	return buffer_text(&report->words);
}

static void add_marking(struct buffer *out, const struct plan *plan, unsigned slot)
{
	const char *marking = words_slot_marking(plan, slot);

	if (marking)
		buffer_printf(out, " (marked \"%s\")", marking);
}

static void write_slots(struct report *report)
{
	struct sheet *sheet = &report->sheet;

	sheet_heading(sheet, SHEET_SECTION, "Slots");
	sheet->methods->begin_table(sheet, "Slot\tID\tState\tBoard");
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct plan_board *board = report->plan->boards[slot];

		if (!board)
			continue;
		add_marking(words(report), report->plan, slot);
		sheet_cell(sheet, "%u", slot);
		sheet_cell(sheet, "%s", board->id);
		sheet_cell(sheet, "%s",
			   slot_state_name(workspace_slot(report->workspace, slot).state));
		sheet_cell(sheet, "%s%s", plan_board_name(board), said(report));
	}
	sheet->methods->end_table(sheet);
}

static void add_holder(struct report *report, const struct plan_map_row *row)
{
	struct buffer *out = words(report);

	buffer_add_text(out, plan_board_name(report->plan->boards[row->slot]));
	if (*row->holder)
		buffer_printf(out, ": %s", row->holder);
	if (row->resource.shared)
		buffer_add_text(out, " (may be shared)");
}

static void write_free(struct report *report, const struct plan_map *map,
		       enum cfg_resource_kind kind)
{
	struct buffer *out = words(report);

	for (size_t i = 0; i < map->row_count; i++) {
		const struct plan_resource *resource = &map->rows[i].resource;

		if (map->rows[i].use != PLAN_FREE || resource->kind != kind)
			continue;
		buffer_printf(out, "%s%s", out->size ? ", " : "",
			      plan_range_text(kind, resource->first, resource->last).text);
		if (map->rows[i].usual)
			buffer_printf(out, " (usually %s)", map->rows[i].usual);
	}
	sheet_cell(&report->sheet, "%s", plan_kind_name(kind));
	sheet_cell(&report->sheet, "%s", out->size ? said(report) : "none");
}

static void write_resources(struct report *report)
{
	struct sheet *sheet = &report->sheet;
	struct plan_map map;

	plan_map(report->plan, &map);
	sheet_heading(sheet, SHEET_SECTION, "Resources");
	sheet->methods->begin_table(sheet, "Resource\tSlot\tUsed by");
	for (size_t i = 0; i < map.row_count; i++) {
		const struct plan_resource *resource = &map.rows[i].resource;

		if (map.rows[i].use != PLAN_HELD)
			continue;
		add_holder(report, &map.rows[i]);
		sheet_cell(sheet, "%s %s", plan_kind_name(resource->kind),
			   plan_range_text(resource->kind, resource->first, resource->last).text);
		sheet_cell(sheet, "%u", map.rows[i].slot);
		sheet_cell(sheet, "%s", said(report));
	}
	sheet->methods->end_table(sheet);
	sheet->methods->begin_table(sheet, "Kind\tStill free");
	for (enum cfg_resource_kind kind = CFG_IRQ; kind <= CFG_MEMORY; kind++)
		write_free(report, &map, kind);
	sheet->methods->end_table(sheet);
	plan_map_free(&map);
}

static void write_function(struct report *report, const struct plan_function *function)
{
	struct buffer *out = words(report);
	const bool is_inner = function->cfg && function->cfg->parent;

	words_choice(out, function);
	if (function->resource_count) {
		buffer_add_text(out, out->size ? ": " : "");
		words_resources(out, function, true);
	}
	if (function->cfg && *function->cfg->connection)
		buffer_printf(out, " [%s]", function->cfg->connection);
	sheet_cell(&report->sheet, "%s%s", is_inner ? "- " : "", function->name);
	sheet_cell(&report->sheet, "%s", said(report));
}

static void write_functions(struct report *report, const struct plan_view *view)
{
	struct sheet *sheet = &report->sheet;

	if (view->function_count == 0)
		return;
	sheet->methods->begin_table(sheet, "Function\tSetting");
	for (size_t i = 0; i < view->function_count; i++) {
		const struct plan_function *function = &view->functions[i];

		if (function->resource_count ||
		    (function->cfg && function->cfg->show != CFG_SHOW_NO))
			write_function(report, function);
	}
	sheet->methods->end_table(sheet);
}

static void write_block(struct report *report, const struct cfg_block *block,
			struct cfg_bits setting)
{
	struct sheet *sheet = &report->sheet;

	cfg_block_title(block, words(report));
	sheet_heading(sheet, SHEET_PART, "%s", said(report));
	cfg_draw_block(block, setting, sheet->methods->unicode, PICTURE_COLUMNS, words(report));
	sheet->methods->picture(sheet, said(report));
	cfg_block_describe(block, setting, words(report));
	sheet_paragraph(sheet, "%s", said(report));
	if (*block->comments)
		sheet_paragraph(sheet, "%s", block->comments);
}

static void write_field(struct report *report, const struct plan_board *board,
			const struct overlay_field *field, unsigned rows)
{
	sheet_cell(&report->sheet, "%s", field->label);
	for (unsigned row = 0; row < rows; row++) {
		const struct overlay_value *value =
			overlay_get(board->overlay, field, board->block, row);

		sheet_cell(&report->sheet, "%s", value ? value->name : "?");
	}
}

/* Explains the short names that the table uses, such as `hd`. */
static void write_key(struct report *report, const struct overlay_field *field)
{
	struct buffer *out = words(report);

	for (size_t i = 0; i < field->value_count; i++)
		if (field->values[i].offered && *field->values[i].label)
			buffer_printf(out, "%s%s: %s", out->size ? "; " : "", field->values[i].name,
				      field->values[i].label);
	if (out->size)
		sheet_paragraph(&report->sheet, "(%s)", said(report));
}

static void write_options(struct report *report, const struct plan_board *board)
{
	const struct overlay_form *form = plan_form(board);
	const unsigned rows = form->global ? 1 : board->overlay->row_count;
	struct sheet *sheet = &report->sheet;
	struct buffer *headings = words(report);

	sheet_heading(sheet, SHEET_PART, "%s", form->title);
	buffer_add_text(headings, rows > 1 ? board->overlay->row_label : "Option\tValue");
	for (unsigned row = 0; rows > 1 && row < rows; row++)
		buffer_printf(headings, "\t%u", row);
	sheet->methods->begin_table(sheet, said(report));
	for (size_t i = 0; i < form->field_count; i++)
		write_field(report, board, form->fields[i], rows);
	sheet->methods->end_table(sheet);
	for (size_t i = 0; i < form->field_count; i++)
		write_key(report, form->fields[i]);
}

static bool write_drives(struct report *report, unsigned slot, struct error *err)
{
	struct sheet *sheet = &report->sheet;
	struct seen_drives drives;
	bool any = false;

	if (!workspace_drives(report->workspace, slot, &drives, err))
		return false;
	for (unsigned id = 0; id < DRIVES_IDS; id++)
		any |= drives.ids[id].present;
	if (!any)
		return true;
	sheet_heading(sheet, SHEET_PART, "Drives seen on %s", text_time(drives.time).text);
	sheet->methods->begin_table(sheet, "ID\tType\tDrive");
	for (unsigned id = 0; id < DRIVES_IDS; id++) {
		if (drives.ids[id].present) {
			sheet_cell(sheet, "%u", id);
			sheet_cell(sheet, "%s", drives.ids[id].type);
			sheet_cell(sheet, "%s", drives.ids[id].name);
		}
	}
	sheet->methods->end_table(sheet);
	return true;
}

static void write_registers(struct report *report, const struct plan_view *view)
{
	struct buffer *out = words(report);

	for (size_t i = 0; i < view->write_count; i++) {
		buffer_add_text(out, i ? "\n" : "");
		nvram_describe_write(out, &view->writes[i]);
	}
	if (view->write_count) {
		sheet_heading(&report->sheet, SHEET_PART, "Registers written at power-on");
		sheet_paragraph(&report->sheet, "%s", said(report));
	}
}

static void write_notes(struct report *report, const struct plan_board *board,
			const struct plan_view *view)
{
	const char *problem = workspace_slot(report->workspace, board->slot).file_problem;
	const char *missing = plan_missing_overlay(board);

	if (*problem)
		sheet_warning(&report->sheet, "%s", problem);
	for (size_t i = 0; i < view->warning_count; i++)
		sheet_warning(&report->sheet, "%s", view->warnings[i]);
	if (view->unknown)
		sheet_warning(&report->sheet, "%s", view->unknown);
	if (missing) {
		overlay_describe_missing(board->cfg, missing, words(report));
		sheet_warning(&report->sheet, "%s", said(report));
	}
	if (board->cfg && *board->cfg->comments)
		sheet_paragraph(&report->sheet, "%s", board->cfg->comments);
}

static bool write_board(struct report *report, const struct plan_board *board, struct error *err)
{
	const struct cfg_board *cfg = board->cfg;
	struct plan_view view;

	plan_view(report->plan, board->slot, &view);
	add_marking(words(report), report->plan, board->slot);
	sheet_heading(&report->sheet, SHEET_SECTION, "Slot %u%s: %s", board->slot, said(report),
		      plan_board_name(board));
	write_notes(report, board, &view);
	write_functions(report, &view);
	for (size_t i = 0; cfg && i < cfg->block_count; i++)
		write_block(report, &cfg->blocks[i], view.blocks[i]);
	for (size_t i = 0; cfg && i < cfg->software_count; i++) {
		sheet_heading(&report->sheet, SHEET_PART, "Software");
		sheet_paragraph(&report->sheet, "%s", view.software[i]);
	}
	if (board->overlay)
		write_options(report, board);

	const bool ok = write_drives(report, board->slot, err);

	write_registers(report, &view);
	plan_view_free(&view);
	return ok;
}

static void write_opening(struct report *report, const char *label)
{
	const struct plan_outcome *outcome = workspace_outcome(report->workspace);
	struct sheet *sheet = &report->sheet;

	sheet_heading(sheet, SHEET_TITLE, "Build sheet: %s", label);
	sheet_paragraph(sheet,
			"Made on %s. Switch the power off before moving a jumper or a board.",
			text_time(time(NULL)).text);
	if (workspace_unsaved(report->workspace))
		sheet_warning(sheet,
			      "This is the draft. The machine does not hold it until `ecu save`.");
	for (size_t i = 0; i < outcome->note_count; i++)
		sheet_warning(sheet, "%s", outcome->notes[i]);
}

bool report_write(const struct workspace *workspace, const char *label,
		  const struct sheet_methods *format, struct buffer *out, struct error *err)
{
	struct report report = { .workspace = workspace,
				 .plan = workspace_plan(workspace),
				 .sheet = { .methods = format, .out = out } };
	bool ok = true;

	if (!workspace_solved(workspace, err))
		return false;
	write_opening(&report, label);
	write_slots(&report);
	for (unsigned slot = 0; ok && slot < PLAN_SLOTS; slot++)
		if (report.plan->boards[slot])
			ok = write_board(&report, report.plan->boards[slot], err);
	write_resources(&report);
	if (format->end)
		format->end(&report.sheet);
	buffer_free(&report.words);
	return ok;
}
