#include "ecu/screens/changes.h"

#include <string.h>

void changes_add(struct page *page, const struct diff *diff)
{
	for (size_t i = 0; i < diff->count; i++) {
		const struct change *change = &diff->changes[i];
		struct buffer text = { 0 };

		if (i == 0 || change->slot != change[-1].slot ||
		    strcmp(change->id, change[-1].id) != 0)
			page_add(page, CLI_HEADING, "Slot %u: %s\n", change->slot, change->board);
		change_describe(change, &text);
		page_add(page, CLI_PLAIN, "  -\t%s\n", buffer_text(&text));
		buffer_free(&text);
	}
}
