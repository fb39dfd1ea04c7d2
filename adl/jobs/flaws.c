#include "adl/jobs/flaws.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/text.h"
#include "disk/defects.h"
#include "ui/json.h"

static const struct {
	enum defect_kind kind;
	const char *key;
	const char *title;
} kinds[] = {
	{ DEFECTS_PRIMARY, "primary", "Primary list, from the factory" },
	{ DEFECTS_GROWN, "grown", "Grown list" },
};

static const char *place_name(const struct defect_list *list)
{
	return list->format == DEFECT_SECTOR ? "sector" : "byte";
}

static void put_list(json_t *object, const struct defect_list *list)
{
	json_t *entries;

	json_put_text(object, "format", defect_format_name(list->format));
	json_put_number(object, "count", list->count);
	json_put_flag(object, "cut_short", list->cut_short);
	entries = json_put_array(object, "defects");
	for (size_t i = 0; i < list->count; i++) {
		const struct defect *defect = &list->entries[i];
		json_t *entry;

		if (list->format == DEFECT_BLOCK) {
			json_add_number(entries, defect->place);
			continue;
		}
		entry = json_add_object(entries);
		json_put_number(entry, "cylinder", defect->cylinder);
		json_put_number(entry, "head", defect->head);
		json_put_number(entry, place_name(list), defect->place);
	}
}

static void add_entry(struct buffer *out, const struct defect_list *list, size_t index)
{
	const struct defect *defect = &list->entries[index];

	buffer_add_text(out, index ? ", " : "");
	if (list->format != DEFECT_BLOCK)
		buffer_printf(out, "%" PRIu32 "/%u/", defect->cylinder, defect->head);
	if (list->format != DEFECT_BLOCK && defect->place == DEFECT_WHOLE_TRACK)
		buffer_add_text(out, "all");
	else
		buffer_printf(out, "%" PRIu32, defect->place);
}

static void print_list(struct cli *cli, const char *title, const struct defect_list *list,
		       size_t limit)
{
	struct buffer entries = { 0 };

	if (text_equal(defect_format_name(list->format), "vendor")) {
		cli_print(cli, "%s: in the vendor's own format %u\n", title, list->format);
		return;
	}
	cli_print(cli, "%s: %s%zu defect%s", title, list->cut_short ? "more than " : "",
		  list->count, text_plural(list->count));
	if (list->count && list->format == DEFECT_BLOCK)
		cli_print(cli, ", by block");
	else if (list->count)
		cli_print(cli, ", as cylinder/head/%s", place_name(list));
	cli_print(cli, "\n");
	for (size_t i = 0; i < MIN(list->count, limit); i++)
		add_entry(&entries, list, i);
	if (list->count > limit)
		buffer_add_text(&entries, "; `adl defects` lists the rest");
	if (entries.size)
		cli_paragraph(cli, 2, "%s", buffer_text(&entries));
	buffer_free(&entries);
}

bool flaws_show(struct job *job, size_t limit, struct error *err)
{
	struct defect_list lists[ARRAY_SIZE(kinds)];
	bool given[ARRAY_SIZE(kinds)];
	bool any = false;

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		given[i] = defects_read(job->disk, kinds[i].kind, &lists[i], err);
		json_object_set_new(job->json, kinds[i].key, json_null());
		any |= given[i];
	}
	for (size_t i = 0; any && i < ARRAY_SIZE(kinds); i++) {
		if (!given[i]) {
			cli_paragraph(job->cli, 0, "%s: not given. %s", kinds[i].title,
				      err->message);
			continue;
		}
		put_list(json_put_object(job->json, kinds[i].key), &lists[i]);
		print_list(job->cli, kinds[i].title, &lists[i], limit);
		buffer_printf(&job->summary, "%s%zu %s",
			      job->summary.size ? ", " : "defects: ", lists[i].count, kinds[i].key);
		free(lists[i].entries);
	}
	return any;
}
