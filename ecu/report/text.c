/* A sheet as plain text, for any printer. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ecu/report/sheet.h"
#include "ui/table.h"

static void heading(struct sheet *sheet, enum sheet_level level, const char *text)
{
	const size_t width = MIN(text_width(text), SHEET_COLUMNS);

	buffer_add_text(sheet->out, level == SHEET_TITLE  ? ""
				    : level == SHEET_PART ? "\n"
							  : "\n\n");
	text_wrap(sheet->out, text, level == SHEET_PART ? SHEET_INDENT : 0, SHEET_COLUMNS);
	buffer_add_byte(sheet->out, '\n');
	if (level != SHEET_PART) {
		memset(buffer_extend(sheet->out, width), level == SHEET_TITLE ? '=' : '-', width);
		buffer_add_byte(sheet->out, '\n');
	}
	sheet->indent = level * SHEET_INDENT;
	sheet->after_heading = true;
}

/* What stands under a part's heading is one piece; elsewhere a blank line parts the pieces. */
static void begin_piece(struct sheet *sheet)
{
	if (!sheet->after_heading && sheet->indent < SHEET_PART * SHEET_INDENT)
		buffer_add_byte(sheet->out, '\n');
	sheet->after_heading = false;
}

static void paragraph(struct sheet *sheet, bool is_warning, const char *text)
{
	char *marked = mem_printf("%s%s", is_warning ? "Warning: " : "", text);

	begin_piece(sheet);
	text_wrap(sheet->out, marked, sheet->indent, SHEET_COLUMNS);
	buffer_add_byte(sheet->out, '\n');
	free(marked);
}

static void picture(struct sheet *sheet, const char *lines)
{
	char *text = text_printable(lines);

	begin_piece(sheet);
	text_wrap(sheet->out, text, sheet->indent, SIZE_MAX);
	free(text);
}

static void begin_table(struct sheet *sheet, const char *headings)
{
	begin_piece(sheet);
	sheet->table = table_new(headings);
}

static void cell(struct sheet *sheet, const char *text)
{
	table_cell(sheet->table, "%s", text);
}

static void end_table(struct sheet *sheet)
{
	table_format(sheet->table, sheet->indent, SHEET_COLUMNS, sheet->out);
}

const struct sheet_methods sheet_text = {
	.heading = heading,
	.paragraph = paragraph,
	.picture = picture,
	.begin_table = begin_table,
	.cell = cell,
	.end_table = end_table,
};
