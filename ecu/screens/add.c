/* Adding a board: a search of the library of CFG files. */
#include <stdlib.h>

#include "base/text.h"
#include "ecu/screens/editor.h"
#include "ui/screen/pager.h"
#include "ui/screen/search.h"

#define DETAIL_ROWS 4

/* What adding a board would do. It is worked out when its row is first drawn. */
struct mark {
	bool known;
	enum cli_style style;
	const char *brief; /* "" if nothing else changes */
	const char *full;
};

struct search {
	const struct editor *editor;
	unsigned slot;
	const struct cfg_entry *entries;
	struct mark *marks; /* one for each entry */
	size_t entry_count;
	size_t *matches;
	struct tui_field query;
	struct tui_list list;
	struct arena arena;
};

static void match(struct search *search)
{
	search->list.count = search->list.cursor = 0;
	for (size_t i = 0; i < search->entry_count; i++) {
		const struct cfg_entry *entry = &search->entries[i];

		if (*entry->typed.text && entry->is_system == (search->slot == 0) &&
		    cfg_entry_matches(entry, search->query.text))
			search->matches[search->list.count++] = i;
	}
}

static const struct cfg_entry *entry_at(const struct search *search, size_t index)
{
	return &search->entries[search->matches[index]];
}

static const struct mark *mark_at(struct search *search, size_t index)
{
	const struct cfg_entry *entry = entry_at(search, index);
	struct mark *mark = &search->marks[search->matches[index]];
	struct buffer brief = { 0 };
	struct buffer full = { 0 };
	struct plan_effect effect;
	struct error err;

	if (mark->known)
		return mark;
	if (workspace_whatif_add(search->editor->workspace, search->slot, entry->typed.text,
				 &effect, &err)) {
		mark->style = editor_describe(search->editor, &effect, false, &brief);
		editor_describe(search->editor, &effect, true, &full);
		mark->full = full.size
				     ? arena_printf(&search->arena, "This %s.", buffer_text(&full))
				     : "";
	} else {
		mark->style = CLI_BAD;
		buffer_add_text(&brief, entry->broken ? "" : "does not suit");
		mark->full = arena_printf(&search->arena, "No: %s.", err.message);
	}
	mark->brief = arena_strdup(&search->arena, buffer_text(&brief));
	mark->known = true;
	buffer_free(&brief);
	buffer_free(&full);
	return mark;
}

static void draw_row(void *context, size_t index, struct tui_area row)
{
	const struct cfg_entry *entry = entry_at(context, index);
	const struct mark *mark = mark_at(context, index);

	if (*mark->brief) {
		struct tui_area end =
			tui_take_right(&row, MIN((int)text_width(mark->brief) + 1, row.width / 2));

		tui_print(&end, mark->style, " %s", mark->brief);
	}
	tui_cell(&row, EISA_ID_TEXT_SIZE, CLI_PLAIN, "%s", entry->typed.text);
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
	if (search->list.count) {
		const struct mark *mark = mark_at(search, search->list.cursor);

		if (*mark->full)
			page_add(&page, mark->style, "%s\n", mark->full);
		page_add(&page, CLI_PLAIN, "From %s\n",
			 entry_at(search, search->list.cursor)->path);
	}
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

/* Sets `name`, which the search starts with. */
static bool pick(struct editor *editor, unsigned slot, struct cfg_name *name)
{
	static const struct tui_binding keys[] = {
		{ TUI_ENTER, "Add", "put the selected board in the slot" },
		{ TUI_CTRL('U'), "Clear", "empty the search" },
		{ 0 },
	};
	struct search search = { .editor = editor,
				 .slot = slot,
				 .list = { .draw_row = draw_row, .context = &search } };
	char *title = mem_printf("Add a board to slot %u", slot);
	struct tui_view view = {
		.title = title,
		.help = "Type any words from the board's ID, maker, name or category. A board that "
			"would conflict, or would move another, says so beside it.",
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
	search.marks = mem_alloc(search.entry_count, sizeof(*search.marks));
	tui_field_set(&search.query, name->text);
	match(&search);

	const bool picked = tui_run(&view);

	if (picked)
		*name = entry_at(&search, search.list.cursor)->typed;
	arena_free(&search.arena);
	free(search.marks);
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
	struct cfg_name name =
		cfg_name_short(workspace_slot(editor->workspace, to).present_id, CFG_FIRST_FOUND);
	const struct edit edits[] = {
		{ .kind = EDIT_REMOVE, .slot = to },
		{ .kind = EDIT_ADD, .slot = to, .id = name.text },
	};
	const bool replacing = editor_board(editor, to) != NULL;

	if (sound && replacing)
		tui_say(CLI_PLAIN, "Every slot is taken: remove a board first.");
	else if (pick(editor, to, &name) &&
		 editor_apply(editor, edits + !replacing, replacing ? 2 : 1))
		return to;
	return slot;
}
