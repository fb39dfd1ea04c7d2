#include "ecu/print/library.h"

#include <stdlib.h>

#include "base/text.h"
#include "cfg/card.h"
#include "ecu/print/slot_json.h"
#include "ecu/workspace/words.h"
#include "ui/json.h"
#include "ui/table.h"

static const char *const origins[] = {
	[CFG_FROM_DIRECTORY] = "cfg-dir",
	[CFG_FROM_USER] = "library",
	[CFG_FROM_BUILTIN] = "built-in",
};

static void add_json(json_t *boards, const struct cfg_entry *entry)
{
	json_t *board = json_add_object(boards);

	json_put_text(board, "id", entry->id);
	json_put_text(board, "add_as", *entry->typed.text ? entry->typed.text : NULL);
	json_put_text(board, "name", entry->name);
	json_put_text(board, "maker", entry->maker);
	json_put_text(board, "category", entry->category);
	json_put_text(board, "slot", cfg_slot_kind_name(entry->slot_kind));
	json_put_text(board, "path", entry->path);
	json_put_text(board, "origin", origins[entry->origin]);
	json_put_flag(board, "broken", entry->broken);
	json_put_flag(board, "hidden", entry->hidden);
}

static void add_row(struct table *table, const struct cfg_entry *entry)
{
	const bool names_maker = text_contains(entry->name, entry->maker);

	table_cell(table, "%s", *entry->typed.text ? entry->typed.text : entry->id);
	table_cell(table, "%s", entry->is_system ? "system" : cfg_slot_kind_name(entry->slot_kind));
	table_cell(table, "%s", origins[entry->origin]);
	table_cell(table, "%s%s%s%s%s%s", entry->name, names_maker ? "" : " (",
		   names_maker ? "" : entry->maker, names_maker ? "" : ")",
		   entry->broken ? " [unusable: see `ecu check`]" : "",
		   *entry->typed.text ? "" : " [hidden by the one above]");
}

void print_card(struct cli *cli, size_t indent, const struct cfg_board *card, json_t *object)
{
	const struct cfg_choice *choice = &card->settings[0]->choices[0];
	struct plan_function all = { 0 };
	struct buffer text = { 0 };

	for (size_t i = 0; i < choice->group_count; i++) {
		struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS];
		const size_t count = cfg_group_claims(&choice->groups[i], 0, 0, claims);

		for (size_t j = 0; j < count; j++)
			*ARRAY_APPEND(all.resources, all.resource_count) =
				(struct plan_resource){ .kind = claims[j].resource->kind,
							.first = claims[j].first,
							.last = claims[j].last };
	}
	if (object)
		print_resources_json(object, &all);
	words_resources(&text, &all, false);
	cli_paragraph(cli, indent, "%s uses %s.", card->name, buffer_text(&text));
	buffer_free(&text);
	free(all.resources);
}

void print_card_hint(struct cli *cli, const char *term)
{
	const struct address_hint hint = cfg_card_hint(term);

	if (*hint.text)
		cli_warn(cli, "%s", hint.text);
}

size_t print_library(struct cli *cli, struct cfg_library *library, const char *query)
{
	json_t *boards = json_put_array(cli->json, "boards");
	struct table *table = NULL;
	size_t count;
	const struct cfg_entry *entries = cfg_library_list(library, &count);

	for (size_t i = 0; i < count; i++) {
		if (!cfg_entry_matches(&entries[i], query))
			continue;
		if (!table)
			table = table_new("ID\tSlot\tFrom\tBoard");
		add_json(boards, &entries[i]);
		add_row(table, &entries[i]);
	}
	if (table)
		table_print(table, cli, 0);
	return json_array_size(boards);
}
