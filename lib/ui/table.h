/* Aligned columns of text on standard output. */
#ifndef UI_TABLE_H
#define UI_TABLE_H

#include "base/buffer.h"
#include "ui/cli.h"

struct table;

/* Headings are parted by tabs; one that starts with '>' is aligned to the right. */
struct table *table_new(const char *headings);

/* Adds the next cell; a row ends when it is full. */
void table_cell(struct table *table, const char *format, ...) PRINTF_LIKE(2, 3);

/* Prints the table and frees it. Headings that are all empty are left out. */
void table_print(struct table *table, struct cli *cli, size_t indent);

/* The same, but the lines are appended to `out`, for a page of this many columns. */
void table_format(struct table *table, size_t indent, size_t columns, struct buffer *out);

#endif
