/* A sheet as one HTML page, which loads nothing and runs nothing. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ecu/report/sheet.h"

static const char head[] =
	"<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
	"<meta http-equiv=\"Content-Security-Policy\" "
	"content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
	"<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	"<style>\n"
	"body { font: 15px/1.4 system-ui, sans-serif; color: #1c2330; background: #fff;\n"
	"  max-width: 56em; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word; }\n"
	"h1 { font-size: 1.7em; margin-bottom: .3em; }\n"
	"h2 { font-size: 1.2em; margin: 1.8em 0 .5em; padding-bottom: .2em;\n"
	"  border-bottom: 2px solid #24467a; color: #24467a; break-after: avoid; }\n"
	"h3 { font-size: 1em; margin: 0 0 .4em; }\n"
	"p { margin: .4em 0; white-space: pre-wrap; }\n"
	".warning { border-left: 4px solid #c77700; background: #fff5e0; padding: .3em .7em; }\n"
	".part { display: inline-block; vertical-align: top; box-sizing: border-box;\n"
	"  max-width: 100%; margin: .8em .6em 0 0; padding: .6em .9em; break-inside: avoid;\n"
	"  border: 1px solid #c9d0db; border-radius: 6px; }\n"
	".part p { max-width: 44em; font-size: .93em; }\n"
	"table { border-collapse: collapse; width: 100%; margin: .4em 0; }\n"
	"th, td { text-align: left; vertical-align: top; padding: .2em 1em .2em .4em;\n"
	"  border-bottom: 1px solid #e1e5ec; font-variant-numeric: tabular-nums; }\n"
	"th { background: #eef1f6; }\n"
	"th:first-child:nth-last-child(2) { width: 36%; }\n"
	"td:first-child:nth-last-child(3) { white-space: nowrap; }\n"
	"tr { break-inside: avoid; }\n"
	"pre { font: 16px/1.15 'DejaVu Sans Mono', Menlo, Consolas, monospace; margin: .4em 0; }\n"
	"@media print { body { font-size: 10pt; max-width: none; margin: 0; } }\n"
	"</style>\n";

static void element(struct sheet *sheet, const char *name, const char *attributes, const char *text)
{
	buffer_printf(sheet->out, "<%s%s>", name, attributes);
	text_add_markup(sheet->out, text);
	buffer_printf(sheet->out, "</%s>\n", name);
}

static void close_to(struct sheet *sheet, enum sheet_level level)
{
	if (sheet->in_part)
		buffer_add_text(sheet->out, "</div>\n");
	sheet->in_part = false;
	if (sheet->in_section && level != SHEET_PART) {
		buffer_add_text(sheet->out, "</section>\n");
		sheet->in_section = false;
	}
}

static void heading(struct sheet *sheet, enum sheet_level level, const char *text)
{
	close_to(sheet, level);
	switch (level) {
	case SHEET_TITLE:
		buffer_add_text(sheet->out, head);
		element(sheet, "title", "", text);
		buffer_add_text(sheet->out, "</head>\n<body>\n");
		element(sheet, "h1", "", text);
		break;
	case SHEET_SECTION:
		buffer_add_text(sheet->out, "<section>\n");
		element(sheet, "h2", "", text);
		sheet->in_section = true;
		break;
	case SHEET_PART:
		buffer_add_text(sheet->out, "<div class=\"part\">\n");
		element(sheet, "h3", "", text);
		sheet->in_part = true;
		break;
	}
}

static void paragraph(struct sheet *sheet, bool is_warning, const char *text)
{
	element(sheet, "p", is_warning ? " class=\"warning\"" : "", text);
}

static void picture(struct sheet *sheet, const char *lines)
{
	element(sheet, "pre", "", lines);
}

static void begin_table(struct sheet *sheet, const char *headings)
{
	char *copy = mem_strdup(headings);
	char *rest = copy;

	sheet->column_count = 0;
	sheet->cell_count = 0;
	buffer_add_text(sheet->out, "<table>\n<thead><tr>\n");
	for (; rest; sheet->column_count++)
		element(sheet, "th", "", strsep(&rest, "\t"));
	buffer_add_text(sheet->out, "</tr></thead>\n<tbody>\n");
	free(copy);
}

static void cell(struct sheet *sheet, const char *text)
{
	if (sheet->cell_count++ % sheet->column_count == 0)
		buffer_add_text(sheet->out, "<tr>\n");
	element(sheet, "td", "", text);
	if (sheet->cell_count % sheet->column_count == 0)
		buffer_add_text(sheet->out, "</tr>\n");
}

static void end_table(struct sheet *sheet)
{
	buffer_add_text(sheet->out, "</tbody>\n</table>\n");
}

static void end(struct sheet *sheet)
{
	close_to(sheet, SHEET_TITLE);
	buffer_add_text(sheet->out, "</body>\n</html>\n");
}

const struct sheet_methods sheet_html = {
	.unicode = true,
	.heading = heading,
	.paragraph = paragraph,
	.picture = picture,
	.begin_table = begin_table,
	.cell = cell,
	.end_table = end_table,
	.end = end,
};
