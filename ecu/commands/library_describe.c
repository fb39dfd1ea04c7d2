#include "cfg/card.h"
#include "ecu/commands.h"
#include "ecu/print/library.h"
#include "ui/cli.h"
#include "ui/json.h"

static bool run(struct cli *cli, struct error *err)
{
	struct cfg_library *library = cfg_library_open(cli->cfg_dirs, cli->cfg_dir_count, err);
	struct cfg_board *card =
		library ? cfg_card_make(library, cli->arguments, cli->argument_count, err) : NULL;
	struct cfg_kept kept;
	const bool ok = card && cfg_library_keep(library, card, &kept, err);

	if (ok) {
		json_put_text(cli->json, "id", card->id);
		json_put_text(cli->json, "name", card->name);
		json_put_text(cli->json, "path", kept.path);
		cli_paragraph(cli, 0, "%s is in your library as %s.", card->name, card->id);
		print_card(cli, 0, card, cli->json);
		cli_paragraph(cli, 0, "Put it in a slot with `ecu add SLOT %s`.", card->id);
		for (size_t i = 0; i < cli->argument_count; i++)
			print_card_hint(cli, cli->arguments[i]);
	}
	cfg_board_free(card);
	cfg_library_close(library);
	return ok;
}

static void complete(struct cli *cli, struct completion *completion)
{
	static const char *const keys[] = { "name", "irq", "dma", "port", "memory" };

	(void)cli;
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		completion_offer(completion, "%s=", keys[i]);
}

const struct command command_library_describe = {
	.name = "library describe",
	.arguments = "KEY=VALUE...",
	.summary = "describe a plain ISA card by its resources",
	.description = "Writes a CFG file for an ISA card that has none, so that other boards keep "
		       "out of its way. Give what its jumpers are set to: irq=N, dma=N, "
		       "port=FIRST-LAST and memory=FIRST-LAST, each as often as needed, and "
		       "name=TEXT if you like. Write an address as 0x300, 300h or 832K; a bare "
		       "number is decimal. The card gets an ID for `ecu add`.",
	.examples = "ecu library describe name='Sound card' irq=5 dma=1 port=0x220-0x22F\n"
		    "ecu library describe memory=0xD0000-0xD3FFF",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.run = run,
	.complete = complete,
};
