#include "ui/table.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define GAP 2
#define LEAST_WRAP 24

struct column {
	size_t width;
	bool right;
};

struct table {
	struct column *columns;
	size_t column_count;
	char **cells; /* the headings come first */
	size_t cell_count;
};

struct table *table_new(const char *headings)
{
	struct table *table = mem_alloc(1, sizeof(*table));

	for (const char *next = headings;; next++) {
		ARRAY_APPEND(table->columns, table->column_count)->right = *next == '>';
		next += *next == '>';

		const size_t length = strcspn(next, "\t");

		*ARRAY_APPEND(table->cells, table->cell_count) = mem_strndup(next, length);
		next += length;
		if (!*next)
			return table;
	}
}

void table_cell(struct table *table, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = mem_vprintf(format, args);
	va_end(args);
	for (char *gap = strpbrk(text, "\t\n"); gap; gap = strpbrk(gap, "\t\n"))
		*gap = ' ';
	*ARRAY_APPEND(table->cells, table->cell_count) = text_printable(text);
	free(text);
}

/* A last cell that runs past the edge is wrapped under itself. */
static void add_last_cell(struct buffer *line, const char *cell, size_t page_width)
{
	const size_t start = text_width(buffer_text(line));
	struct buffer wrapped = { 0 };

	if (start + LEAST_WRAP > page_width || start + text_width(cell) <= page_width) {
		buffer_add_text(line, cell);
		return;
	}
	text_wrap(&wrapped, cell, start, page_width);
	buffer_add_text(line, buffer_text(&wrapped) + MIN(start, wrapped.size));
	buffer_free(&wrapped);
}

/* Appends a row with no line feed; nothing at all if its cells are empty. */
static void format_row(const struct table *table, size_t first, size_t indent, size_t page_width,
		       struct buffer *line)
{
	const size_t count = MIN(table->column_count, table->cell_count - first);

	buffer_printf(line, "%*s", (int)indent, "");
	for (size_t i = 0; i < count; i++) {
		const char *cell = table->cells[first + i];
		const int padding = (int)(table->columns[i].width - text_width(cell));

		if (table->columns[i].right)
			buffer_printf(line, "%*s%s%*s", padding, "", cell, GAP, "");
		else if (i + 1 < count)
			buffer_printf(line, "%s%*s", cell, padding + GAP, "");
		else
			add_last_cell(line, cell, page_width);
	}
	while (line->size > 0 && line->data[line->size - 1] == ' ')
		buffer_truncate(line, line->size - 1);
}

/* Sends the rows to `cli`, or else to `out`, and frees the table. */
static void finish(struct table *table, size_t indent, size_t page_width, struct cli *cli,
		   struct buffer *out)
{
	struct buffer line = { 0 };

	for (size_t i = 0; i < table->cell_count; i++) {
		struct column *column = &table->columns[i % table->column_count];

		column->width = MAX(column->width, text_width(table->cells[i]));
	}
	for (size_t i = 0; i < table->cell_count; i += table->column_count) {
		buffer_truncate(&line, 0);
		format_row(table, i, indent, page_width, &line);
		if (i == 0 && line.size == 0)
			continue;
		if (cli)
			cli_print_styled(cli, i ? CLI_PLAIN : CLI_HEADING, "%s\n",
					 buffer_text(&line));
		else
			buffer_printf(out, "%s\n", buffer_text(&line));
	}
	buffer_free(&line);
	for (size_t i = 0; i < table->cell_count; i++)
		free(table->cells[i]);
	free(table->cells);
	free(table->columns);
	free(table);
}

void table_print(struct table *table, struct cli *cli, size_t indent)
{
	finish(table, indent, cli_page_width(cli), cli, NULL);
}

void table_format(struct table *table, size_t indent, size_t columns, struct buffer *out)
{
	finish(table, indent, columns, NULL, out);
}
