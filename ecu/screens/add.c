/* Adding a board: a search of the library of CFG files. */
#include <stdlib.h>

#include "base/text.h"
#include "ecu/screens/editor.h"
#include "ui/screen/pager.h"
#include "ui/screen/search.h"

#define DETAIL_ROWS 4

struct search {
	const struct cfg_entry *entries;
	size_t entry_count;
	bool system; /* it is for slot 0 */
	size_t *matches;
	struct tui_field query;
	struct tui_list list;
};

static void match(struct search *search)
{
	search->list.count = search->list.cursor = 0;
	for (size_t i = 0; i < search->entry_count; i++) {
		const struct cfg_entry *entry = &search->entries[i];

		if (!entry->hidden && entry->is_system == search->system &&
		    cfg_entry_matches(entry, search->query.text))
			search->matches[search->list.count++] = i;
	}
}

static const struct cfg_entry *entry_at(const struct search *search, size_t index)
{
	return &search->entries[search->matches[index]];
}

static void draw_row(void *context, size_t index, struct tui_area row)
{
	const struct cfg_entry *entry = entry_at(context, index);

	tui_cell(&row, EISA_ID_TEXT_SIZE - 1, CLI_PLAIN, "%s", entry->id);
	tui_cell(&row, 8, CLI_DIM, "%s", cfg_slot_kind_name(entry->slot_kind));
	tui_print(&row, entry->broken ? CLI_BAD : CLI_PLAIN, "%s%s",
		  entry->broken ? "(has errors) " : "", entry->name);
	tui_print(&row, CLI_DIM, "  %s", entry->maker);
}

static void draw(void *context, struct tui_area body)
{
	struct search *search = context;
	const struct tui_area details = tui_frame(tui_take_bottom(&body, DETAIL_ROWS + 1), NULL);
	struct page page = { 0 };

	tui_search_draw(&search->query, &search->list, tui_frame(body, NULL),
			"Search by ID, maker or name:", "No board in the library matches.");
	if (search->list.count)
		page_add(&page, CLI_PLAIN, "From %s\n",
			 entry_at(search, search->list.cursor)->path);
	page_add(&page, CLI_DIM,
		 "Not here? `ecu library add` takes CFG files, ZIPs and floppy images, and `ecu "
		 "library describe` adds a plain ISA card.");
	tui_page_draw(&page, details);
	page_free(&page);
}

static bool handle(void *context, const struct tui_event *event)
{
	struct search *search = context;

	if (!tui_search_handle(&search->query, event->key))
		return tui_list_handle(&search->list, event);
	match(search);
	return false;
}

/* Sets `id`, which the search starts with. */
static bool pick(struct editor *editor, unsigned slot, char id[EISA_ID_TEXT_SIZE])
{
	static const struct tui_binding keys[] = {
		{ TUI_ENTER, "Add", "put the selected board in the slot" },
		{ TUI_CTRL('U'), "Clear", "empty the search" },
		{ 0 },
	};
	struct search search = { .system = slot == 0,
				 .list = { .draw_row = draw_row, .context = &search } };
	char *title = mem_printf("Add a board to slot %u", slot);
	struct tui_view view = {
		.title = title,
		.help = "Type any words from the board's ID, maker, name or category.",
		.keys = keys,
		.escape_label = "Cancel",
		.takes_text = true,
		.draw = draw,
		.handle = handle,
		.context = &search,
	};

	search.entries =
		cfg_library_list(workspace_library(editor->workspace), &search.entry_count);
	search.matches = mem_alloc(search.entry_count, sizeof(*search.matches));
	tui_field_set(&search.query, id);
	match(&search);

	const bool picked = tui_run(&view);

	if (picked)
		text_copy(id, EISA_ID_TEXT_SIZE, entry_at(&search, search.list.cursor)->id);
	free(search.matches);
	free(title);
	return picked;
}

static unsigned first_empty(const struct editor *editor, unsigned otherwise)
{
	for (unsigned slot = 1; slot < PLAN_SLOTS; slot++)
		if (editor_has_slot(editor, slot) && !editor_board(editor, slot))
			return slot;
	return otherwise;
}

unsigned screen_add(struct editor *editor, unsigned slot)
{
	const enum slot_state state = workspace_slot(editor->workspace, slot).state;
	const bool sound = state == SLOT_STORED || state == SLOT_CHANGED || state == SLOT_NEW;
	const unsigned to = sound ? first_empty(editor, slot) : slot;
	struct slot_status status = workspace_slot(editor->workspace, to);
	const struct edit edits[] = {
		{ .kind = EDIT_REMOVE, .slot = to },
		{ .kind = EDIT_ADD, .slot = to, .id = status.present_id },
	};
	const bool replacing = editor_board(editor, to) != NULL;

	if (sound && replacing)
		tui_say(CLI_PLAIN, "Every slot is taken: remove a board first.");
	else if (pick(editor, to, status.present_id) &&
		 editor_apply(editor, edits + !replacing, replacing ? 2 : 1))
		return to;
	return slot;
}
