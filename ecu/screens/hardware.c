/* A board's switches and jumpers, its notes for drivers, and what POST writes to it. */
#include <stdlib.h>
#include <string.h>

#include "cfg/draw.h"
#include "ecu/screens/editor.h"
#include "ui/screen/dialog.h"

static void add_heading(struct page *page, const char *text)
{
	page_add(page, CLI_HEADING, "%s%s\n", page->text.size ? "\n" : "", text);
}

static void add_indented(struct page *page, const char *text)
{
	while (*text) {
		const size_t length = strcspn(text, "\n");

		page_add(page, CLI_PLAIN, "  %.*s\n", (int)length, text);
		text += length + (text[length] == '\n');
	}
}

static void add_picture(struct page *page, const char *picture)
{
	static const char marks[] = { CFG_DRAW_CHANGED, '\n', '\0' };

	for (bool line_start = true; *picture;) {
		const size_t length = MAX(strcspn(picture, marks), 1);

		page_add(page, *picture == CFG_DRAW_CHANGED ? CLI_WARNING : CLI_PLAIN, "%s%.*s",
			 line_start ? "  " : "", (int)length, picture);
		line_start = *picture == '\n';
		picture += length;
	}
}

static void add_block(struct page *page, const struct cfg_block *block, struct cfg_bits setting)
{
	struct buffer text = { 0 };

	cfg_block_title(block, &text);
	add_heading(page, buffer_text(&text));
	add_indented(page, block->comments);
	buffer_truncate(&text, 0);
	cfg_draw_block(block, setting, terminal_is_unicode(), page->width, &text);
	add_picture(page, buffer_text(&text));
	buffer_free(&text);
}

static void add_writes(struct page *page, const struct plan_view *view)
{
	add_heading(page, "Registers written at power-on");
	if (view->write_count == 0)
		page_add(page, CLI_PLAIN, "  None.\n");
	for (size_t i = 0; i < view->write_count; i++) {
		const struct nvram_write *write = &view->writes[i];
		const int digits = 2 * (int)write->width;

		page_add(page, CLI_PLAIN, "  port %04Xh = %0*Xh", write->port, digits,
			 write->value);
		if (write->mask)
			page_add(page, CLI_PLAIN, ", keeping bits %0*Xh", digits, write->mask);
		page_add(page, CLI_PLAIN, "\n");
	}
}

void screen_hardware(const struct editor *editor, unsigned slot)
{
	const struct cfg_board *cfg = editor_board(editor, slot)->cfg;
	struct page page = { .width = (size_t)tui_whole_screen().width - 5 };
	char *title = mem_printf("Slot %u: switches, jumpers and registers", slot);
	struct plan_view view;

	plan_view(workspace_plan(editor->workspace), slot, &view);
	if (editor_in_conflict(editor))
		page_add(&page, CLI_BAD, "The draft is in conflict, so these may yet change.\n");
	for (size_t i = 0; i < view.warning_count; i++)
		page_add_sentence(&page, CLI_WARNING, view.warnings[i]);
	if (view.unknown)
		page_add_sentence(&page, CLI_WARNING, view.unknown);
	if (cfg && cfg->block_count == 0)
		page_add(&page, CLI_PLAIN, "This board has no switches or jumpers to set.\n");
	for (size_t i = 0; cfg && i < cfg->block_count; i++)
		add_block(&page, &cfg->blocks[i], view.blocks[i]);
	for (size_t i = 0; cfg && i < cfg->software_count; i++) {
		add_heading(&page, "Software");
		add_indented(&page, view.software[i]);
	}
	add_writes(&page, &view);
	tui_read_page(title, &page);
	plan_view_free(&view);
	page_free(&page);
	free(title);
}
