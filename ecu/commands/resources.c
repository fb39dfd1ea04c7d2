#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/print/problems.h"
#include "layout/layout.h"
#include "plan/map.h"
#include "ui/json.h"
#include "ui/table.h"

static const char *const uses[] = {
	[PLAN_FREE] = "free",
	[PLAN_RESERVED] = "reserved",
	[PLAN_HELD] = "held",
};

static void put_row(json_t *object, const struct plan_map_row *row)
{
	json_put_text(object, "kind", layout_kind_key(row->resource.kind));
	json_put_number(object, "first", row->resource.first);
	json_put_number(object, "last", row->resource.last);
	json_put_text(object, "use", uses[row->use]);
	json_put_text(object, "holder", row->holder);
	if (row->usual)
		json_put_text(object, "usual", row->usual);
	if (row->use != PLAN_HELD)
		return;
	json_put_number(object, "slot", row->slot);
	json_put_flag(object, "shareable", row->resource.shared);
	json_put_flag(object, "pinned", row->resource.pinned);
}

static void add_row(struct table *table, const struct plan *plan, const struct plan_map_row *row)
{
	const struct plan_resource *resource = &row->resource;

	table_cell(table, "%s", plan_kind_name(resource->kind));
	table_cell(table, "%s",
		   plan_range_text(resource->kind, resource->first, resource->last).text);
	if (row->use == PLAN_HELD)
		table_cell(table, "slot %u %s", row->slot, plan->boards[row->slot]->id);
	else
		table_cell(table, "%s", uses[row->use]);
	if (row->usual)
		table_cell(table, "unless the system board has %s", row->usual);
	else
		table_cell(table, "%s%s%s", row->holder, resource->shared ? " (shareable)" : "",
			   resource->pinned ? " (pinned)" : "");
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const struct plan *plan = workspace_plan(workspace);
	json_t *rows = json_put_array(cli->json, "resources");
	enum cfg_resource_kind kind = CFG_IRQ;
	struct table *table;
	struct plan_map map;

	if (cli->argument_count > 0 && !layout_kind_parse(cli->arguments[0], &kind))
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is not a kind of resource; give irq, dma, port or memory",
				 cli->arguments[0]);
	table = table_new("Kind\tRange\tHeld by\tFor");
	plan_map(plan, &map);
	for (size_t i = 0; i < map.row_count; i++) {
		const struct plan_map_row *row = &map.rows[i];

		if ((cli->argument_count > 0 && row->resource.kind != kind) ||
		    (cli_flag(cli, "free") && row->use != PLAN_FREE))
			continue;
		put_row(json_add_object(rows), row);
		add_row(table, plan, row);
	}
	cli_print(cli, "Resources in the draft for %s\n\n", cli_machine_label(cli));
	table_print(table, cli, 0);
	plan_map_free(&map);
	return print_verdict(cli, workspace, err);
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static void complete(struct cli *cli, struct completion *completion)
{
	for (enum cfg_resource_kind kind = CFG_IRQ; kind <= CFG_MEMORY && cli->argument_count == 0;
	     kind++)
		completion_offer(completion, "%s", layout_kind_key(kind));
}

static const struct command_option options[] = {
	{ "free", NULL, "list only what is free" },
	{ NULL, NULL, NULL },
};

const struct command command_resources = {
	.name = "resources",
	.arguments = "[KIND]",
	.summary = "show who holds each IRQ, DMA channel, port and memory range",
	.description = "Prints the resource map of the draft. KIND is irq, dma, port or memory. "
		       "Free ranges are listed where ISA boards look for them: ports 100h-3FFh, "
		       "and memory A0000h-EFFFFh.",
	.examples = "ecu resources\necu resources irq --free",
	.max_arguments = 1,
	.options = options,
	.run = run,
	.complete = complete,
};
