/* adl firmware info: what the running microcode says of itself. */
#include "adl/adapter.h"
#include "adl/bus.h"
#include "adl/commands.h"
#include "ui/json.h"

static void show_field(struct cli *cli, const char *key, const char *label, const char *text)
{
	json_put_text(cli->json, key, text);
	if (text[0])
		cli_print(cli, "  %-9s %s\n", label, text);
}

static void show_checksum(struct cli *cli, const struct aha_board *board,
			  const struct firmware_info *info)
{
	if (!info->has_checksum) {
		json_put_text(cli->json, "checksum", NULL);
		cli_print(cli, "  Checksum  this board cannot tell; see the label on its chip\n");
		return;
	}
	adapter_put_checksum(cli->json, "checksum", info->checksum);
	cli_print(cli, "  Checksum  %04X", info->checksum);
	if (board->mode == AHA_STANDARD && aha_has(board, AHA_HAS_174X_COMMANDS))
		cli_print(cli, " (or %02X%02X: the order of the bytes is unconfirmed)",
			  info->checksum & UINT8_MAX, info->checksum >> 8);
	cli_print(cli, "\n");
}

static bool run(struct cli *cli, struct error *err)
{
	struct aha_board board;
	struct host *host = adapter_named(cli, &board, err);
	struct firmware_info info;

	if (!host || !firmware_read(host, &board, &info, err))
		return false;
	if (!info.given)
		return error_set(
			err, ERROR_FAILED,
			"adapter %s reports success, but gives no firmware information; the "
			"board in 86Box does this, and on a real one run `adl diagnose %s`",
			board.address, board.address);
	adapter_print_heading(cli, &board);
	show_field(cli, "vendor", "Vendor", info.vendor);
	show_field(cli, "product", "Product", info.product);
	show_field(cli, "type", "Type", info.kind);
	show_field(cli, "revision", "Revision", info.revision);
	show_field(cli, "date", "Date", info.date);
	show_field(cli, "time", "Time", info.time);
	show_checksum(cli, &board, &info);
	return true;
}

const struct command command_firmware_info = {
	.name = "firmware info",
	.arguments = "ADAPTER",
	.summary = "show the revision and checksum of the running microcode",
	.description =
		"Asks the adapter about the microcode of the mode that it is in. The label on "
		"a 174x's chip covers both modes, so its sum differs from this one. A 1542C, CF or "
		"CP gives the sum on its label. Older ISA boards and clones give none.",
	.examples = "adl -M demo firmware info 3",
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
	.complete = bus_complete_adapter,
};
