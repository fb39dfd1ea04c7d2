#include "ecu/screens/changes.h"

static void add_change(struct page *page, const char *indent, const struct change *change)
{
	struct buffer text = { 0 };

	change_describe(change, &text);
	page_add(page, CLI_PLAIN, "%s-\t%s\n", indent, buffer_text(&text));
	buffer_free(&text);
}

static void add_fields(struct page *page, const struct diff *diff, size_t change)
{
	for (size_t i = 0, listed = 0; i < diff->field_count; i++) {
		if (!diff_field_follows(diff, change, i))
			continue;
		if (listed++ == 0)
			page_add(page, CLI_DIM, "  " DIFF_FIELDS_HEADING "\n");
		add_change(page, "    ", &diff->fields[i].change);
	}
}

void changes_add(struct page *page, const struct diff *diff)
{
	for (size_t i = 0; i < diff->count; i++) {
		const struct change *change = &diff->changes[i];

		if (i == 0 || change->slot != change[-1].slot || change->kind == CHANGE_ADDED)
			page_add(page, CLI_HEADING, "Slot %u: %s\n", change->slot, change->board);
		add_change(page, "  ", change);
		add_fields(page, diff, i);
	}
}
