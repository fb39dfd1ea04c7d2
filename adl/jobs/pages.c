#include "adl/jobs/pages.h"

#include <inttypes.h>

#include "base/text.h"
#include "ui/json.h"
#include "ui/table.h"

#define HEX_PER_LINE 16

/* False if the drive has no such form of the page. */
static bool value_in(const struct mode_set *set, enum mode_control control,
		     const struct mode_field *field, uint32_t *value)
{
	struct mode_page page;

	mode_set_page(set, control, field->page, &page);
	*value = mode_field_get(field, &page);
	return page.size > 0;
}

static void put_field(json_t *object, const struct mode_set *set, const struct mode_field *field)
{
	static const char *const keys[MODE_CONTROL_COUNT] = {
		[MODE_CURRENT] = "value",
		[MODE_DEFAULT] = "default",
		[MODE_SAVED] = "saved",
	};
	uint32_t value;

	json_put_text(object, "name", field->name);
	json_put_number(object, "bits", field->bits);
	json_put_flag(object, "changeable", mode_field_is_changeable(field, set));
	for (enum mode_control control = 0; control < MODE_CONTROL_COUNT; control++)
		if (keys[control] && value_in(set, control, field, &value))
			json_put_number(object, keys[control], value);
}

void pages_put(const struct job *job, const struct mode_set *set)
{
	const struct disk_identity *id = &job->disk->id;
	json_t *pages = json_put_array(job->json, "pages");
	struct mode_page page;

	for (size_t offset = 0; mode_next_page(&set->replies[MODE_CURRENT], &offset, &page);) {
		json_t *object = json_add_object(pages);
		const struct mode_field *field = NULL;
		struct buffer hex = { 0 };
		json_t *fields;

		text_add_hex(&hex, page.bytes, page.size);
		json_put_number(object, "code", page.code);
		json_put_text(object, "name", mode_page_name(id, page.code));
		json_put_flag(object, "savable", page.savable);
		json_put_text(object, "bytes", buffer_text(&hex));
		buffer_free(&hex);
		fields = json_put_array(object, "fields");
		while ((field = mode_next_field(id, &page, field)))
			put_field(json_add_object(fields), set, field);
	}
}

static void add_value(struct table *table, const struct mode_set *set, enum mode_control control,
		      const struct mode_field *field)
{
	uint32_t value;

	if (!value_in(set, control, field, &value))
		table_cell(table, "-");
	else if (field->bits == 1)
		table_cell(table, "%s", value ? "yes" : "no");
	else
		table_cell(table, "%" PRIu32, value);
}

static void print_bytes(struct cli *cli, const struct mode_page *page)
{
	cli_print(cli, "Page %02Xh, not decoded:", page->code);
	for (size_t i = 0; i < page->size; i++)
		cli_print(cli, "%s %02X", i % HEX_PER_LINE ? "" : "\n ", page->bytes[i]);
	cli_print(cli, "\n");
}

static size_t add_page(struct table *table, const struct disk_identity *id,
		       const struct mode_set *set, const struct mode_page *page, bool all)
{
	const struct mode_field *field = NULL;
	size_t count = 0;

	while ((field = mode_next_field(id, page, field))) {
		const bool changeable = mode_field_is_changeable(field, set);

		if (!changeable && !all)
			continue;
		if (count++ == 0)
			table_cell(table, "%02Xh %s", page->code, mode_page_name(id, page->code));
		else
			table_cell(table, "%s", "");
		table_cell(table, "%s%s%s%s%s", field->name, *field->standard ? " (" : "",
			   field->standard, *field->standard ? ")" : "",
			   all && changeable ? " *" : "");
		add_value(table, set, MODE_CURRENT, field);
		add_value(table, set, MODE_SAVED, field);
		add_value(table, set, MODE_DEFAULT, field);
	}
	return count;
}

size_t pages_print(const struct job *job, const struct mode_set *set, bool all)
{
	const struct mode_reply *current = &set->replies[MODE_CURRENT];
	const struct disk_identity *id = &job->disk->id;
	struct table *table = NULL;
	struct mode_page page;
	size_t count = 0;

	for (size_t offset = 0; mode_next_page(current, &offset, &page);) {
		if (!table && mode_next_field(id, &page, NULL))
			table = table_new("Page\tField\t>Now\t>Saved\t>Default");
		count += add_page(table, id, set, &page, all);
	}
	if (table)
		table_print(table, job->cli, 0);
	if (all && count)
		cli_print(job->cli, "* `adl modes` can change it.\n");
	for (size_t offset = 0; all && mode_next_page(current, &offset, &page);)
		if (!mode_next_field(id, &page, NULL))
			print_bytes(job->cli, &page);
	return count;
}
