/* adl list: the adapters, from their registers alone. */
#include <stdlib.h>

#include "adl/adapter.h"
#include "adl/commands.h"
#include "adl/controllers.h"
#include "ui/json.h"
#include "ui/table.h"

static void add_cell(struct table *table, bool known, bool hex, unsigned number)
{
	if (!known)
		table_cell(table, "-");
	else
		table_cell(table, hex ? "%Xh" : "%u", number);
}

static void print_boards(struct cli *cli, const struct aha_board *boards, size_t count)
{
	struct table *table = table_new("Adapter\tModel\tMode\t>SCSI ID\t>IRQ\t>DMA\tPort\tBIOS");

	for (const struct aha_board *board = boards; board < boards + count; board++) {
		table_cell(table, "%s", board->address);
		table_cell(table, "%s", aha_model_name(board->model));
		table_cell(table, "%s", aha_mode_name(board->mode));
		add_cell(table, aha_check_usable(board, NULL), false, board->scsi_id);
		add_cell(table, board->irq != 0, false, board->irq);
		add_cell(table, board->dma >= 0, false, (unsigned)board->dma);
		add_cell(table, board->port != 0, true, board->port);
		add_cell(table, board->bios_address != 0, true, board->bios_address);
	}
	table_print(table, cli, 2);
}

static const char *where_else(const struct host_info *info, bool has_others)
{
	if (info->kernel_scsi)
		return "No AHA-174x can be reached here. `adl inventory` shows the drives that "
		       "Linux has found.";
	if (!info->has_ports)
		return "Adapters cannot be reached this way. Boot the machine from the floppy, and "
		       "use -M serial:DEVICE.";
	if (has_others)
		return "No adapter that adl can drive was found. An ISA board is looked for only "
		       "where you name its port, as in -M serial:DEVICE,0x330.";
	return "No adapter was found. If a slot holds one, try `adl diagnose SLOT`. An ISA board "
	       "is looked for only where you name its port, as in `adl diagnose 0x330` or -M "
	       "serial:DEVICE,0x330.";
}

static bool run(struct cli *cli, struct error *err)
{
	struct host *host = cli_host(cli, err);
	struct aha_board *boards;
	struct controller *controllers;
	size_t count, controller_count;

	if (!host || !controllers_find(host, &controllers, &controller_count, err))
		return false;
	if (!aha_find(host, &boards, &count, err)) {
		free(controllers);
		return false;
	}

	const char *advice = where_else(host_info(host), controller_count > 0);
	json_t *adapters = json_put_array(cli->json, "adapters");

	cli_print_styled(cli, CLI_HEADING, "Adapters of %s\n", cli_machine_label(cli));
	json_put_text(cli->json, "advice", count ? NULL : advice);
	if (count > 0)
		print_boards(cli, boards, count);
	else
		cli_paragraph(cli, 2, "%s", advice);
	for (size_t i = 0; i < count; i++) {
		json_t *entry = json_add_object(adapters);
		struct error problem;
		const bool usable = aha_check_usable(&boards[i], &problem);

		adapter_put_json(entry, &boards[i]);
		json_put_text(entry, "problem", usable ? NULL : problem.message);
		if (!usable)
			cli_warn(cli, "%s", problem.message);
	}
	adapter_warn_empty_ports(cli, host);
	controllers_show(cli, host, controllers, controller_count);
	free(controllers);
	free(boards);
	return true;
}

const struct command command_list = {
	.name = "list",
	.arguments = "",
	.summary = "list the SCSI adapters",
	.description = "Shows every AHA-174x in a slot, configured or not, and the ISA adapters "
		       "that are named: in a machine file, or after the machine, as in -M "
		       "serial:DEVICE,0x330. It also names the disk controllers that adl cannot "
		       "drive. It resets no bus and sends nothing to a drive.",
	.examples = "adl -M demo list",
	.run = run,
};
