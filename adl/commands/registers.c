/* adl registers: a board's registers, in words. */
#include "aha/registers.h"
#include "adl/adapter.h"
#include "adl/bus.h"
#include "adl/commands.h"
#include "ui/json.h"
#include "ui/table.h"

static void show(struct cli *cli, const struct aha_board *board, const struct registers *registers)
{
	json_t *list = json_put_array(cli->json, "registers");
	struct table *table = table_new(">Port\tName\tValue\tMeaning");

	for (size_t i = 0; i < registers->count; i++) {
		const struct register_value *value = &registers->values[i];
		json_t *entry = json_add_object(list);

		json_put_text(entry, "name", value->name);
		json_put_number(entry, "port", value->port);
		json_put_number(entry, "value", value->value);
		json_put_text(entry, "meaning", value->meaning);
		table_cell(table, "%Xh", value->port);
		table_cell(table, "%s", value->name);
		table_cell(table, "%02Xh", value->value);
		table_cell(table, "%s", value->meaning);
	}
	adapter_print_heading(cli, board);
	table_print(table, cli, 2);
	if (board->slot || board->model == AHA_SILENT)
		return;
	cli_print(cli, "It reports board ID %02Xh, SCSI ID %u, IRQ %u", board->inquiry[0],
		  board->scsi_id, board->irq);
	if (board->dma >= 0)
		cli_print(cli, ", DMA %d", board->dma);
	cli_print(cli, ".\n");
}

static bool run(struct cli *cli, struct error *err)
{
	struct aha_board board;
	struct host *host = adapter_named(cli, &board, err);
	struct registers registers = { 0 };
	const bool ok = host && registers_read(host, &board, &registers, err);

	if (ok)
		show(cli, &board, &registers);
	arena_free(&registers.arena);
	return ok;
}

const struct command command_registers = {
	.name = "registers",
	.arguments = "ADAPTER",
	.summary = "decode an adapter's registers",
	.description =
		"Reads the ID, configuration and status registers, and says what each means. "
		"It changes none, and works on a board that is unconfigured or silent.",
	.examples = "adl -M demo registers 3",
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
	.complete = bus_complete_adapter,
};
