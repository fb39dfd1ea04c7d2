/* The list of devices. */
#include <inttypes.h>
#include <stdlib.h>

#include "adl/screens/screens.h"
#include "base/text.h"
#include "ui/json.h"
#include "ui/screen/dialog.h"
#include "ui/screen/launch.h"
#include "ui/screen/list.h"
#include "ui/screen/pager.h"
#include "ui/screen/view.h"

#define LEAST_DETAIL_ROWS 6
#define SIZE_COLUMNS 9
#define STATE_COLUMNS 10

struct devices {
	const struct cli *cli;
	const char *adapter;
	json_t *inventory;
	bool luns; /* the inventory looked above LUN 0 */
	bool *marked;
	int address_width;
	struct tui_list list;
};

static const json_t *device_at(const struct devices *screen, size_t index)
{
	return json_array_get(json_object_get(screen->inventory, "devices"), index);
}

static bool look(struct devices *screen, bool luns)
{
	const char *words[] = { "inventory", luns ? "--luns" : "--", screen->adapter, NULL };
	struct error err;
	json_t *inventory = tui_launch_quietly(screen->cli, "Devices", words, NULL, &err);

	if (!inventory)
		return tui_tell_error("No list of devices", &err);
	json_decref(screen->inventory);
	free(screen->marked);
	screen->inventory = inventory;
	screen->luns = luns;
	screen->list.count = json_array_size(json_object_get(inventory, "devices"));
	screen->marked = mem_alloc(screen->list.count, sizeof(*screen->marked));
	screen->address_width = (int)text_width("Address");
	for (size_t i = 0; i < screen->list.count; i++)
		screen->address_width =
			MAX(screen->address_width,
			    (int)text_width(json_get_text(device_at(screen, i), "address")));
	return true;
}

static void draw_row(void *context, size_t index, struct tui_area row)
{
	const struct devices *screen = context;
	const json_t *device = device_at(screen, index);
	const uint64_t bytes =
		json_get_number(device, "blocks") * json_get_number(device, "block_size");

	tui_print(&row, CLI_WARNING, "%c ", screen->marked[index] ? '*' : ' ');
	tui_cell(&row, screen->address_width, CLI_HEADING, "%s", json_get_text(device, "address"));
	tui_cell(&row, 7, CLI_PLAIN, "%s", json_get_text(device, "type"));
	tui_cell(&row, row.width - SIZE_COLUMNS - STATE_COLUMNS - 4, CLI_PLAIN, "%-8s %s",
		 json_get_text(device, "vendor"), json_get_text(device, "product"));
	tui_cell(&row, SIZE_COLUMNS, CLI_PLAIN, "%*s", SIZE_COLUMNS,
		 bytes ? text_size(bytes).text : "-");
	tui_print(&row, *json_get_text(device, "note") ? CLI_WARNING : CLI_PLAIN, "%s",
		  json_get_text(device, "state"));
}

static void describe(const json_t *device, struct page *page)
{
	if (*json_get_text(device, "note"))
		page_add_sentence(page, CLI_WARNING, json_get_text(device, "note"));
	if (json_get_number(device, "blocks"))
		page_add(page, CLI_PLAIN, "%" PRIu64 " blocks of %" PRIu64 " bytes. ",
			 json_get_number(device, "blocks"), json_get_number(device, "block_size"));
	if (*json_get_text(device, "revision"))
		page_add(page, CLI_PLAIN, "Revision %s. ", json_get_text(device, "revision"));
	if (*json_get_text(device, "serial"))
		page_add(page, CLI_PLAIN, "Serial number %s. ", json_get_text(device, "serial"));
	if (json_is_true(json_object_get(device, "write_protected")))
		page_add(page, CLI_PLAIN, "Write-protected.");
	page_add(page, CLI_PLAIN, "\n");
}

static void draw(void *context, struct tui_area body)
{
	struct devices *screen = context;
	const json_t *notices = json_object_get(screen->inventory, "notices");
	const json_t *others = json_object_get(screen->inventory, "other_controllers");
	const int spare_rows = body.height - (int)MAX(screen->list.count, 1) - 3;
	const struct tui_area under = tui_take_bottom(&body, MAX(spare_rows, LEAST_DETAIL_ROWS));
	struct tui_area inside = tui_frame(body, NULL);
	struct tui_area headings = tui_take_top(&inside, 1);
	struct page details = { 0 };

	tui_take_left(&headings, TUI_LIST_MARGIN + 2);
	tui_cell(&headings, screen->address_width, CLI_HEADING, "Address");
	tui_cell(&headings, 7, CLI_HEADING, "Type");
	tui_cell(&headings, headings.width - SIZE_COLUMNS - STATE_COLUMNS - 4, CLI_HEADING,
		 "Device");
	tui_print(&headings, CLI_HEADING, "%*s  State", SIZE_COLUMNS, "Size");
	tui_list_draw(&screen->list, inside);
	if (screen->list.count)
		describe(device_at(screen, screen->list.cursor), &details);
	else if (json_array_size(others))
		tui_print(&inside, CLI_DIM, "No device that adl can reach answers.");
	else
		tui_print(&inside, CLI_DIM,
			  "No device answers. Check the power, cable and termination.");
	for (size_t i = 0; i < json_array_size(notices); i++)
		page_add_sentence(&details, CLI_WARNING,
				  json_string_value(json_array_get(notices, i)));
	for (size_t i = 0; i < json_array_size(others); i++)
		page_add_sentence(&details, CLI_WARNING,
				  json_get_text(json_array_get(others, i), "message"));
	tui_page_draw(&details, tui_frame(under, NULL));
	page_free(&details);
}

static void open_drives(struct devices *screen)
{
	const json_t *device = device_at(screen, screen->list.cursor);
	const char **addresses = mem_alloc(screen->list.count + 1, sizeof(*addresses));
	struct buffer title = { 0 };
	size_t count = 0;

	for (size_t i = 0; i < screen->list.count; i++) {
		if (screen->marked[i]) {
			addresses[count] = json_get_text(device_at(screen, i), "address");
			buffer_printf(&title, "%s%s", count ? ", " : "", addresses[count]);
			count++;
		}
	}
	if (count == 0) {
		addresses[0] = json_get_text(device, "address");
		buffer_printf(&title, "%s, %s %s", addresses[0], json_get_text(device, "vendor"),
			      json_get_text(device, "product"));
	}
	if (screen_drive(screen->cli, buffer_text(&title), addresses) && !tui_is_leaving())
		look(screen, screen->luns);
	buffer_free(&title);
	free(addresses);
}

static bool wants_luns(void)
{
	enum {
		BACK,
		LOOK
	};
	struct page page = { 0 };

	page_add(&page, CLI_PLAIN,
		 "Some old drives hang the bus when a LUN above 0 is addressed. The bus is then "
		 "reset.");

	const int answer = tui_ask(&(struct tui_dialog){
		.title = "Look above LUN 0?",
		.page = &page,
		.buttons = { [BACK] = "Back", [LOOK] = "Look" },
	});

	page_free(&page);
	return answer == LOOK;
}

static bool handle(void *context, const struct tui_event *event)
{
	struct devices *screen = context;

	if (tui_list_handle(&screen->list, event))
		open_drives(screen);
	else if (event->key == ' ' && screen->list.count)
		screen->marked[screen->list.cursor] = !screen->marked[screen->list.cursor];
	else if (event->key == 'r' || (event->key == 'l' && wants_luns()))
		look(screen, event->key == 'l');
	else if (event->key == 'c')
		tui_launch(screen->cli, "Changes", (const char *[]){ "changes", NULL });
	return false;
}

void screen_devices(const struct cli *cli, const char *adapter)
{
	static const struct tui_binding keys[] = {
		{ TUI_ENTER, "Open", "list what can be done to this drive, or to the marked ones" },
		{ ' ', "Mark", "mark several drives, to scan or format at once" },
		{ 'r', "Refresh", "take the inventory again" },
		{ 'c', "Changes", "compare the last two inventories" },
		{ 'l', "LUNs", "look above LUN 0 too" },
		{ 0 },
	};
	struct devices screen = { cli, adapter,
				  .list = { .draw_row = draw_row, .context = &screen } };
	char *title =
		mem_printf("Devices%s%s", adapter ? " of adapter " : "", adapter ? adapter : "");
	struct tui_view view = {
		.title = title,
		.help = "What answered when this list was made. An address is the adapter, the "
			"SCSI ID and the LUN.",
		.keys = keys,
		.draw = draw,
		.handle = handle,
		.context = &screen,
	};

	if (look(&screen, false))
		tui_run(&view);
	json_decref(screen.inventory);
	free(screen.marked);
	free(title);
}
