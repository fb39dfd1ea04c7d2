/*
 * A document of headings, paragraphs, tables and pictures, which comes out as plain text or as one
 * HTML page. Whatever text it is given stays text in both. The caller owns `out`.
 */
#ifndef ECU_REPORT_SHEET_H
#define ECU_REPORT_SHEET_H

#include "base/buffer.h"

#define SHEET_COLUMNS 78
#define SHEET_INDENT 2

enum sheet_level {
	SHEET_TITLE, /* comes first, and once */
	SHEET_SECTION,
	SHEET_PART,
};

struct sheet;

/* One for each format. */
struct sheet_methods {
	bool unicode; /* pictures may use more than ASCII */
	void (*heading)(struct sheet *sheet, enum sheet_level level, const char *text);
	void (*paragraph)(struct sheet *sheet, bool is_warning, const char *text);
	void (*picture)(struct sheet *sheet, const char *lines);
	/* Headings are parted by tabs. Cells follow, row by row, until end_table. */
	void (*begin_table)(struct sheet *sheet, const char *headings);
	void (*cell)(struct sheet *sheet, const char *text);
	void (*end_table)(struct sheet *sheet);
	void (*end)(struct sheet *sheet); /* may be NULL */
};

extern const struct sheet_methods sheet_text;
extern const struct sheet_methods sheet_html;

struct sheet {
	const struct sheet_methods *methods;
	struct buffer *out;

	/* For the methods. */
	size_t indent;
	bool after_heading;
	bool in_section;
	bool in_part;
	struct table *table;
	size_t column_count;
	size_t cell_count;
};

void sheet_heading(struct sheet *sheet, enum sheet_level level, const char *format, ...)
	PRINTF_LIKE(3, 4);
void sheet_paragraph(struct sheet *sheet, const char *format, ...) PRINTF_LIKE(2, 3);
void sheet_warning(struct sheet *sheet, const char *format, ...) PRINTF_LIKE(2, 3);
void sheet_cell(struct sheet *sheet, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
