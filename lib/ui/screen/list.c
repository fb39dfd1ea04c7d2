#include "ui/screen/list.h"

#include "base/mem.h"

static bool can_select(const struct tui_list *list, size_t index)
{
	return index < list->count && !(list->is_heading && list->is_heading(list->context, index));
}

/* To the first row from `index` on, in that direction, that can have the cursor. */
static bool seek(struct tui_list *list, size_t index, bool down)
{
	for (; index < list->count; index = down ? index + 1 : index - 1) {
		if (can_select(list, index)) {
			list->cursor = index;
			return true;
		}
	}
	return false;
}

static void go_near(struct tui_list *list, size_t index, bool down)
{
	index = MIN(index, list->count - 1);
	if (!seek(list, index, down) && !seek(list, index, !down))
		list->cursor = 0;
}

void tui_list_settle(struct tui_list *list)
{
	go_near(list, list->cursor, true);
}

static void scroll_to_cursor(struct tui_list *list)
{
	const size_t height = (size_t)MAX(list->area.height, 1);
	size_t first = list->cursor;

	/* Headings come into view with the row under them. */
	while (first > 0 && !can_select(list, first - 1))
		first--;
	list->top = MIN(list->top, first);
	if (list->cursor >= list->top + height)
		list->top = list->cursor - height + 1;
	list->top = MIN(list->top, list->count > height ? list->count - height : 0);
}

void tui_list_draw(struct tui_list *list, struct tui_area area)
{
	list->area = area;
	tui_list_settle(list);
	scroll_to_cursor(list);
	for (size_t i = list->top; i < list->count && (int)(i - list->top) < area.height; i++) {
		const struct tui_area whole = tui_row(area, (int)(i - list->top));
		struct tui_area row = whole;
		struct tui_area margin = tui_take_left(&row, TUI_LIST_MARGIN);

		list->draw_row(list->context, i, row);
		if (i == list->cursor && !list->idle && can_select(list, i)) {
			tui_print(&margin, CLI_PLAIN, ">");
			tui_highlight(whole);
		}
	}
	tui_scroll_bar(area, list->top, list->count);
}

static bool click(struct tui_list *list, const struct tui_event *event)
{
	const size_t index = list->top + (size_t)(event->y - list->area.y);
	const bool again = index == list->cursor;

	if (!tui_contains(list->area, event->y, event->x) || !can_select(list, index))
		return false;
	list->cursor = index;
	return again;
}

bool tui_list_handle(struct tui_list *list, const struct tui_event *event)
{
	const size_t leap = (size_t)MAX(list->area.height - 1, 1);

	switch (event->key) {
	case TUI_UP:
		seek(list, list->cursor - 1, false);
		break;
	case TUI_DOWN:
		seek(list, list->cursor + 1, true);
		break;
	case TUI_TAB:
		if (!seek(list, list->cursor + 1, true))
			go_near(list, 0, true);
		break;
	case TUI_BACK_TAB:
		if (!seek(list, list->cursor - 1, false))
			go_near(list, list->count, false);
		break;
	case TUI_PAGE_UP:
		go_near(list, list->cursor - MIN(leap, list->cursor), false);
		break;
	case TUI_PAGE_DOWN:
		go_near(list, list->cursor + leap, true);
		break;
	case TUI_HOME:
		go_near(list, 0, true);
		break;
	case TUI_END:
		go_near(list, list->count, false);
		break;
	case TUI_CLICK:
		return click(list, event);
	default:
		return event->key == TUI_ENTER && can_select(list, list->cursor);
	}
	return false;
}
