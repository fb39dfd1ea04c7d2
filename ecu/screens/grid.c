/* An overlay's form: for the AHA-174x, the options of each SCSI ID (manual, figures 3-5 and 3-6).
 */
#include "base/text.h"
#include "ecu/screens/editor.h"
#include "ecu/workspace/drives.h"
#include "ui/screen/dialog.h"
#include "ui/screen/pager.h"

#define LEAST_CELL 5
#define MOST_CELL 10
#define LEAST_HELP_ROWS 4

struct grid {
	struct editor *editor;
	unsigned slot;
	struct seen_drives drives;
	int field;
	int column;

	/* As last drawn. A window too small for them all shows the cells from these on. */
	int first_field;
	int first_column;
	struct tui_area cells;
	int cell_width;
};

static const struct plan_board *board_of(const struct grid *grid)
{
	return editor_board(grid->editor, grid->slot);
}

static int column_count(const struct grid *grid)
{
	return plan_form(board_of(grid))->global ? 1 : (int)board_of(grid)->overlay->row_count;
}

static const struct overlay_field *field_at(const struct grid *grid, int index)
{
	return plan_form(board_of(grid))->fields[index];
}

static const struct overlay_value *value_at(const struct grid *grid, int field, int column)
{
	const struct plan_board *board = board_of(grid);

	return overlay_get(board->overlay, field_at(grid, field), board->block, (unsigned)column);
}

static bool is_named(const struct grid *grid, int column)
{
	return column_count(grid) == DRIVES_IDS && column < DRIVES_IDS &&
	       grid->drives.ids[column].present;
}

static int named_count(const struct grid *grid)
{
	int count = 0;

	for (int column = 0; column < DRIVES_IDS; column++)
		count += is_named(grid, column);
	return count;
}

/* The part of a row that lies over a column's cells; empty if that column is out of view. */
static struct tui_area over_column(const struct grid *grid, struct tui_area row, int column)
{
	tui_take_left(&row,
		      grid->cells.x - row.x + (column - grid->first_column) * grid->cell_width);
	return tui_take_left(&row, column < grid->first_column ? 0 : grid->cell_width - 1);
}

/* Each name ends at a line that runs down to its ID. The highest ID comes first, so none cross. */
static void draw_drives(const struct grid *grid, struct tui_area area)
{
	const bool unicode = terminal_is_unicode();

	for (int column = DRIVES_IDS - 1; column >= grid->first_column && area.height; column--) {
		if (!is_named(grid, column))
			continue;

		const struct seen_drive *drive = &grid->drives.ids[column];
		struct tui_area row = tui_take_top(&area, 1);
		struct tui_area corner = over_column(grid, row, column);
		const int width = (int)(text_width(drive->name) + text_width(drive->type)) + 5;
		struct tui_area before = tui_take_left(&row, corner.width ? corner.x - row.x : 0);
		struct tui_area name = tui_take_right(&before, width);

		tui_print(&name, column == grid->column ? CLI_HEADING : CLI_PLAIN, "%s",
			  drive->name);
		tui_print(&name, CLI_DIM, " (%s) %s", drive->type, unicode ? "\u2500" : "-");
		tui_print(&corner, CLI_DIM, "%s", unicode ? "\u2510" : ".");
		for (int below = 0; below < area.height; below++) {
			struct tui_area line = over_column(grid, tui_row(area, below), column);

			tui_print(&line, CLI_DIM, "%s", unicode ? "\u2502" : "|");
		}
	}
}

static void draw_headings(const struct grid *grid, struct tui_area row)
{
	const bool single = column_count(grid) == 1;

	for (int column = 0; !single && column < column_count(grid); column++) {
		struct tui_area cell = over_column(grid, row, column);

		tui_print(&cell, CLI_HEADING, "%d", column);
	}
	tui_print(&row, CLI_HEADING, "%s%s", single ? "Every " : "",
		  board_of(grid)->overlay->row_label);
}

static void draw_field(const struct grid *grid, int field, struct tui_area row)
{
	const struct overlay *overlay = board_of(grid)->overlay;

	for (int column = 0; column < column_count(grid); column++) {
		const struct overlay_value *value = value_at(grid, field, column);
		const bool usual = value == overlay_get(overlay, field_at(grid, field),
							overlay->defaults, (unsigned)column);
		const struct tui_area whole = over_column(grid, row, column);
		struct tui_area cell = whole;

		tui_print(&cell, usual ? CLI_PLAIN : CLI_WARNING, "%s", value ? value->name : "?");
		if (field == grid->field && column == grid->column)
			tui_highlight(whole);
	}
	row.width = grid->cells.x - row.x - 1;
	tui_print(&row, field == grid->field ? CLI_HEADING : CLI_PLAIN, "%s",
		  field_at(grid, field)->label);
}

static void draw_help(const struct grid *grid, struct tui_area area)
{
	const struct overlay_field *field = field_at(grid, grid->field);
	const struct overlay_value *value = value_at(grid, grid->field, grid->column);
	struct page page = { 0 };

	if (value && *value->label)
		page_add(&page, CLI_HEADING, "%s: %s. ", value->name, value->label);
	page_add(&page, CLI_PLAIN, "%s\n", field->help);
	if (value && *value->warning)
		page_add(&page, CLI_WARNING, "%s\n", value->warning);
	if (grid->drives.time)
		page_add(&page, CLI_DIM, "The drives are as adl saw them at %.16s.\n",
			 text_time(grid->drives.time).text);
	else if (column_count(grid) == DRIVES_IDS)
		page_add(&page, CLI_DIM, "After `adl inventory`, the drives are named here.\n");
	tui_page_draw(&page, tui_frame(area, field->label));
	page_free(&page);
}

static int scrolled(int first, int cursor, int shown)
{
	return MAX(MIN(first, cursor), cursor - MAX(shown, 1) + 1);
}

static void draw(void *context, struct tui_area body)
{
	struct grid *grid = context;

	/* An undo may have taken the board away, or changed its form. */
	if (!board_of(grid) || !board_of(grid)->overlay)
		return;

	const struct overlay_form *form = plan_form(board_of(grid));
	const int fields = (int)form->field_count;
	const int spare_rows = body.height - fields - named_count(grid) - 3;
	int label_width = 0;

	grid->field = MIN(grid->field, fields - 1);
	grid->column = MIN(grid->column, column_count(grid) - 1);
	for (int i = 0; i < fields; i++)
		label_width = MAX(label_width, (int)text_width(form->fields[i]->label) + 2);
	if (spare_rows + named_count(grid) >= LEAST_HELP_ROWS - 1)
		draw_help(grid, tui_take_bottom(&body, MAX(spare_rows, LEAST_HELP_ROWS - 1)));

	struct tui_area inside = tui_frame(body, form->title);
	const struct tui_area names = tui_take_top(&inside, inside.height - fields - 1);
	const struct tui_area headings = tui_take_top(&inside, 1);

	grid->cells = inside;
	tui_take_left(&grid->cells, MIN(label_width, inside.width / 2));
	grid->cell_width = MAX(LEAST_CELL, MIN(grid->cells.width / column_count(grid), MOST_CELL));
	grid->first_field = scrolled(inside.height < fields ? grid->first_field : 0, grid->field,
				     inside.height);
	grid->first_column = scrolled(0, grid->column, grid->cells.width / grid->cell_width);
	draw_drives(grid, names);
	draw_headings(grid, headings);
	for (int i = grid->first_field; i < fields; i++)
		draw_field(grid, i, tui_take_top(&inside, 1));
}

static bool accepts_warning(const struct overlay_value *value)
{
	enum {
		BACK,
		CHOOSE
	};
	struct page page = { 0 };

	page_add(&page, CLI_WARNING, "%s\n", value->warning);

	const int answer = tui_ask(&(struct tui_dialog){
		.title = "Warning",
		.page = &page,
		.buttons = { [BACK] = "Back", [CHOOSE] = "Choose it" },
	});

	page_free(&page);
	return answer == CHOOSE;
}

static void set(struct grid *grid, int row, const struct overlay_value *value)
{
	const struct edit edit = {
		.kind = EDIT_OPTION,
		.slot = grid->slot,
		.row = column_count(grid) == 1 ? OVERLAY_ALL_ROWS : row,
		.key = field_at(grid, grid->field)->key,
		.value = value ? value->name : NULL,
	};

	if (value && (!*value->warning || accepts_warning(value)))
		editor_apply(grid->editor, &edit, 1);
}

/* A flag's other value, or what the user picks from a list; NULL if that is nothing. */
static const struct overlay_value *pick(const struct grid *grid)
{
	const struct overlay_field *field = field_at(grid, grid->field);
	const struct overlay_value *now = value_at(grid, grid->field, grid->column);
	struct tui_menu menu = { .title = field->label };
	const struct overlay_value *picked = NULL;
	size_t *indexes = NULL;
	size_t count = 0;

	if (field->kind == OVERLAY_FLAG)
		return &field->values[now == &field->values[0]];
	for (size_t i = 0; i < field->value_count; i++) {
		const struct overlay_value *value = &field->values[i];

		if (!value->offered)
			continue;
		if (value == now)
			menu.cursor = count;
		*ARENA_APPEND(&menu.arena, indexes, count) = i;
		tui_menu_add(&menu, "(%c) %s", value == now ? '*' : ' ', value->name)->note =
			value->label;
	}
	if (indexes && tui_menu_run(&menu))
		picked = &field->values[indexes[menu.cursor]];
	tui_menu_free(&menu);
	return picked;
}

/* True if the cell that was selected already is clicked. */
static bool click(struct grid *grid, const struct tui_event *event, int *place)
{
	const int column = grid->first_column + (event->x - grid->cells.x) / grid->cell_width;
	const int field = grid->first_field + event->y - grid->cells.y;
	const int before = *place;

	if (!tui_contains(grid->cells, event->y, event->x) || column >= column_count(grid))
		return false;
	*place = field * column_count(grid) + column;
	return *place == before;
}

/* True if the selected cell is to be changed. */
static bool move(struct grid *grid, const struct tui_event *event)
{
	const uint32_t key = event->key;
	const int columns = column_count(grid);
	const int count = (int)plan_form(board_of(grid))->field_count * columns;
	int place = grid->field * columns + grid->column;
	const bool again = key == TUI_CLICK && click(grid, event, &place);

	place += key == TUI_UP	    ? -columns
		 : key == TUI_DOWN  ? columns
		 : key == TUI_LEFT  ? -(grid->column > 0)
		 : key == TUI_RIGHT ? grid->column < columns - 1
		 : key == TUI_HOME  ? -grid->column
		 : key == TUI_END   ? columns - 1 - grid->column
				    : 0;
	if (key == TUI_TAB || key == TUI_BACK_TAB)
		place = (place + (key == TUI_TAB ? 1 : count - 1)) % count;
	if (place >= 0 && place < count) {
		grid->field = place / columns;
		grid->column = place % columns;
	}
	return again || key == TUI_ENTER || key == ' ';
}

static bool handle(void *context, const struct tui_event *event)
{
	struct grid *grid = context;

	if (move(grid, event))
		set(grid, grid->column, pick(grid));
	else if (event->key == 'a')
		set(grid, OVERLAY_ALL_ROWS, value_at(grid, grid->field, grid->column));
	else
		editor_handle(grid->editor, event->key, grid->slot);
	return !board_of(grid) || !board_of(grid)->overlay;
}

void screen_grid(struct editor *editor, unsigned slot)
{
	static const struct tui_binding keys[] = {
		{ TUI_ENTER, "Change", "switch between yes and no, or list the values" },
		{ 'a', "Copy to all", "give every column the selected value" },
		EDITOR_KEY_SAVE,
		EDITOR_KEYS_UNDO,
		EDITOR_KEY_RESOURCES,
		{ 0 },
	};
	struct grid grid = { .editor = editor, .slot = slot };
	char title[128];
	struct tui_view view = {
		.title = title,
		.help = "These options are stored with the board's record, for its BIOS to find at "
			"power-on. Values that are not the usual ones are coloured, or bold.",
		.keys = keys,
		.draw = draw,
		.handle = handle,
		.context = &grid,
	};
	struct error err;

	text_format(title, sizeof(title), "Slot %u: %s", slot, board_of(&grid)->overlay->title);
	if (!workspace_drives(editor->workspace, slot, &grid.drives, &err))
		tui_say_error(&err);
	tui_run(&view);
}
