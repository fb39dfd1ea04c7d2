/* The first screen: the list of adapters. */
#include <inttypes.h>
#include <stdlib.h>

#include "adl/screens/screens.h"
#include "base/text.h"
#include "ui/json.h"
#include "ui/screen/dialog.h"
#include "ui/screen/launch.h"
#include "ui/screen/list.h"
#include "ui/screen/pager.h"
#include "ui/screen/picker.h"
#include "ui/screen/view.h"

#define LEAST_HELP_ROWS 5

static void all_devices(const struct cli *cli)
{
	screen_devices(cli, NULL);
}

static void boot_order(const struct cli *cli)
{
	tui_launch(cli, "BIOS drives", (const char *[]){ "drives", NULL });
}

static void open_file(const struct cli *cli)
{
	struct tui_field path = { 0 };

	if (tui_pick_file("An image file, a trace or a device node", &path))
		screen_drive(cli, path.text, (const char *[]){ path.text, NULL });
}

/* The rows under the adapters, after a blank one. */
static const struct place {
	char key;
	const char *label;
	const char *help;
	void (*open)(const struct cli *cli);
} places[] = {
	{ 'd', "All devices", "Lists the drives of every adapter: to scan, rescue or format one.",
	  all_devices },
	{ 'b', "Why will it not boot?",
	  "Works out which disks become 80h and 81h, and checks their partition tables.",
	  boot_order },
	{ 'o', "An image file", "Works on an image file, a trace or a device node as on a drive.",
	  open_file },
	{ 'h', "History", "Lists what has been done, on every machine.", screen_history },
};

struct adapters {
	const struct cli *cli;
	json_t *listing;
	struct tui_list list;
};

static const json_t *adapter_at(const struct adapters *screen, size_t index)
{
	return json_array_get(json_object_get(screen->listing, "adapters"), index);
}

/* NULL for an adapter's row, and for the blank one. */
static const struct place *place_at(const struct adapters *screen, size_t index)
{
	const size_t first = screen->list.count - ARRAY_SIZE(places);

	return index >= first ? &places[index - first] : NULL;
}

static bool is_blank(void *context, size_t index)
{
	return !adapter_at(context, index) && !place_at(context, index);
}

static void draw_columns(struct tui_area row, enum cli_style style, const char *const *cells)
{
	static const int widths[] = { 7, 14, 12, 7, 3, 4, 6 };

	for (size_t i = 0; i < ARRAY_SIZE(widths); i++)
		tui_cell(&row, widths[i], style, "%s", cells[i]);
}

static struct phrase number_of(const json_t *adapter, const char *key, bool hex)
{
	struct phrase text = { "-" };

	if (json_is_integer(json_object_get(adapter, key)))
		text_format(text.text, sizeof(text.text), hex ? "%" PRIX64 "h" : "%" PRIu64,
			    json_get_number(adapter, key));
	return text;
}

static void draw_row(void *context, size_t index, struct tui_area row)
{
	const json_t *adapter = adapter_at(context, index);
	const struct place *place = place_at(context, index);

	if (place)
		tui_print(&row, CLI_PLAIN, "%s", place->label);
	else if (adapter)
		draw_columns(row, *json_get_text(adapter, "problem") ? CLI_WARNING : CLI_PLAIN,
			     (const char *[]){ json_get_text(adapter, "address"),
					       json_get_text(adapter, "model"),
					       json_get_text(adapter, "mode"),
					       number_of(adapter, "scsi_id", false).text,
					       number_of(adapter, "irq", false).text,
					       number_of(adapter, "port", true).text,
					       number_of(adapter, "bios_address", true).text });
	else if (index == 0)
		tui_print(&row, CLI_DIM, "No adapter that adl drives by itself was found.");
}

/* An adapter's problem is shown while the cursor is on it. */
static bool is_problem(const json_t *listing, const char *notice)
{
	const json_t *adapters = json_object_get(listing, "adapters");

	for (size_t i = 0; i < json_array_size(adapters); i++)
		if (text_equal(json_get_text(json_array_get(adapters, i), "problem"), notice))
			return true;
	return false;
}

static void add_notices(struct page *page, const json_t *listing)
{
	const json_t *others = json_object_get(listing, "other_controllers");
	const json_t *notices = json_object_get(listing, "notices");

	for (size_t i = 0; i < json_array_size(others); i++)
		page_add_sentence(page, CLI_WARNING,
				  json_get_text(json_array_get(others, i), "message"));
	for (size_t i = 0; i < json_array_size(notices); i++) {
		const char *notice = json_string_value(json_array_get(notices, i));

		if (!is_problem(listing, notice))
			page_add_sentence(page, CLI_WARNING, notice);
	}
}

static void draw(void *context, struct tui_area body)
{
	struct adapters *screen = context;
	const int spare_rows = body.height - (int)screen->list.count - 3;
	const struct tui_area under = tui_take_bottom(&body, MAX(spare_rows, LEAST_HELP_ROWS));
	struct tui_area inside = tui_frame(body, "Host adapters");
	struct tui_area headings = tui_take_top(&inside, 1);
	struct page help = { 0 };

	tui_take_left(&headings, TUI_LIST_MARGIN);
	draw_columns(
		headings, CLI_HEADING,
		(const char *[]){ "Adapter", "Model", "Mode", "SCSI ID", "IRQ", "Port", "BIOS" });
	tui_list_draw(&screen->list, inside);

	const struct place *place = place_at(screen, screen->list.cursor);
	const char *problem = json_get_text(adapter_at(screen, screen->list.cursor), "problem");
	const char *advice = json_get_text(screen->listing, "advice");

	if (*advice)
		page_add(&help, CLI_WARNING, "%s\n", advice);
	add_notices(&help, screen->listing);
	if (*problem)
		page_add_sentence(&help, CLI_WARNING, problem);
	else
		page_add(
			&help, CLI_PLAIN, "%s",
			place ? place->help
			      : "Enter opens this adapter's menu: firmware, its drives, and tests. "
				"Its mode and resources are set with ecu.");
	tui_page_draw(&help, tui_frame(under, NULL));
	page_free(&help);
}

static void look(struct adapters *screen)
{
	struct error err;

	json_decref(screen->listing);
	screen->listing = tui_launch_quietly(screen->cli, "Adapters",
					     (const char *[]){ "list", NULL }, NULL, &err);
	if (!screen->listing)
		tui_say_error(&err);
	screen->list.count = json_array_size(json_object_get(screen->listing, "adapters")) + 1 +
			     ARRAY_SIZE(places);
}

static bool handle(void *context, const struct tui_event *event)
{
	struct adapters *screen = context;
	const bool opened = tui_list_handle(&screen->list, event);
	const struct place *place = opened ? place_at(screen, screen->list.cursor) : NULL;

	for (size_t i = 0; i < ARRAY_SIZE(places); i++)
		if (event->key == (uint32_t)places[i].key)
			place = &places[i];
	if (place)
		place->open(screen->cli);
	else if (opened)
		screen_adapter(screen->cli, adapter_at(screen, screen->list.cursor));
	if ((opened && !place) || event->key == 'r')
		look(screen);
	return event->key == TUI_EXIT || event->key == 'q';
}

bool adl_screens(struct cli *cli, struct error *err)
{
	static const struct tui_binding keys[] = {
		{ TUI_ENTER, "Open", "open the selected line" },
		{ 'd', "Devices", "list the drives of every adapter" },
		{ 'b', "Boot", "see which disks the BIOS will serve" },
		{ 'h', "History", "see what has been done" },
		{ 'r', "Refresh", "look for the adapters again" },
		{ 'o', "Open a file", "work on an image file or a device node" },
		{ 0 },
	};
	struct adapters screen = {
		.cli = cli,
		.list = { .draw_row = draw_row, .is_heading = is_blank, .context = &screen },
	};
	struct tui_view view = {
		.title = "Adapters and disks",
		.help = "Pick an adapter for its firmware, its drives and its tests.\n\n"
			"Looking changes nothing. Whatever destroys data says so first, and waits "
			"until you have typed the drive's address.",
		.keys = keys,
		.draw = draw,
		.handle = handle,
		.context = &screen,
	};

	if (!cli_host(cli, err) || !tui_open(cli, err))
		return false;
	look(&screen);
	tui_say_earlier_warnings();
	tui_run(&view);
	tui_close();
	json_decref(screen.listing);
	return true;
}
