#include "adl/adapter.h"

#include <inttypes.h>

#include "base/text.h"
#include "ui/json.h"

struct host *adapter_named(struct cli *cli, struct aha_board *board, struct error *err)
{
	struct host *host = cli_host(cli, err);

	if (!host || !aha_locate(host, cli->arguments[0], board, err))
		return NULL;
	adapter_put_json(cli->json, board);
	return host;
}

void adapter_warn_empty_ports(struct cli *cli, struct host *host)
{
	const struct host_info *info = host_info(host);
	struct error problem;

	for (size_t i = 0; i < info->isa_port_count; i++)
		if (!aha_check_port(host, info->isa_ports[i], &problem) &&
		    problem.kind == ERROR_INPUT)
			cli_warn(cli, "%s", problem.message);
}

static void put_if(json_t *object, const char *key, bool known, uint64_t number)
{
	if (known)
		json_put_number(object, key, number);
	else
		json_put_text(object, key, NULL);
}

void adapter_put_json(json_t *object, const struct aha_board *board)
{
	json_put_text(object, "address", board->address);
	json_put_text(object, "model", aha_model_name(board->model));
	json_put_text(object, "mode", aha_mode_name(board->mode));
	json_put_text(object, "id", board->slot ? board->id : NULL);
	put_if(object, "scsi_id", aha_check_usable(board, NULL), board->scsi_id);
	put_if(object, "irq", board->irq != 0, board->irq);
	put_if(object, "dma", board->dma >= 0, (uint64_t)board->dma);
	put_if(object, "port", board->port != 0, board->port);
	put_if(object, "bios_address", board->bios_address != 0, board->bios_address);
}

void adapter_print_heading(struct cli *cli, const struct aha_board *board)
{
	cli_print_styled(cli, CLI_HEADING, "Adapter %s of %s: %s, %s%s\n", board->address,
			 cli_machine_label(cli), aha_model_name(board->model),
			 aha_mode_name(board->mode),
			 board->mode == AHA_UNCONFIGURED ? "" : " mode");
}

void adapter_put_checksum(json_t *object, const char *key, uint16_t checksum)
{
	json_object_set_new(object, key, json_sprintf("%04X", checksum));
}

static void show_identity(struct cli *cli, const struct microcode *code)
{
	bool exact;
	const struct microcode_rom *rom = microcode_identify(code->checksum, code->crc32, &exact);

	json_put_text(cli->json, "known", rom ? rom->name : NULL);
	json_put_flag(cli->json, "known_by_crc32", rom && exact);
	json_put_flag(cli->json, "made_up", code->made_up);
	if (code->made_up)
		cli_print(cli, "  Known as  made-up code, for simulated machines only\n");
	else if (rom)
		cli_print(cli, "  Known as  %s%s\n", rom->name,
			  exact	       ? ""
			  : rom->crc32 ? " by its sum, but the CRC-32 differs"
				       : ", by its sum alone");
	else
		cli_print(cli, "  Known as  none of the ROMs that adl knows\n");
}

void adapter_show_microcode(struct cli *cli, const char *path, const struct microcode *code)
{
	const uint32_t last = code->first + (code->size - 1);
	json_t *range = json_put_array(cli->json, "range");

	json_add_number(range, code->first);
	json_add_number(range, last);
	json_put_text(cli->json, "file", path);
	json_put_text(cli->json, "format", code->hex ? "hex" : "raw");
	json_put_number(cli->json, "size", code->size);
	json_put_number(cli->json, "gap_size", code->gap_size);
	adapter_put_checksum(cli->json, "checksum", code->checksum);
	json_object_set_new(cli->json, "crc32", json_sprintf("%08" PRIx32, code->crc32));

	cli_print_styled(cli, CLI_HEADING, "%s: %s\n", path, code->hex ? "Intel HEX" : "raw image");
	cli_print(cli, "  Size      %" PRIu32 " bytes", code->size);
	if (code->gap_size)
		cli_print(cli, ", of which %" PRIu32 " are gaps, counted as %02Xh", code->gap_size,
			  MICROCODE_FILL);
	cli_print(cli, "\n  Range     %04" PRIX32 "h-%04" PRIX32 "h\n", code->first, last);
	cli_print(cli, "  Checksum  %04X\n", code->checksum);
	cli_print(cli, "  CRC-32    %08" PRIx32 "\n", code->crc32);
	show_identity(cli, code);
}

const char *adapter_untried(const struct host *host)
{
	return host_info(host)->simulated ? "" : " This has never been tried on a real board.";
}
