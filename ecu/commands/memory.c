#include <inttypes.h>
#include <stdlib.h>

#include "base/text.h"
#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/workspace/memory.h"
#include "ui/json.h"

#define KIB 1024U

static void print_sizes(struct cli *cli, const char *key, const char *heading, uint32_t base_kib,
			uint32_t extended_kib)
{
	json_t *object = json_put_object(cli->json, key);

	json_put_number(object, "base_kib", base_kib);
	json_put_number(object, "extended_kib", extended_kib);
	if (base_kib == 0)
		cli_print(cli, "%s: not given\n", heading);
	else
		cli_print(cli, "%s: %" PRIu32 " KiB base, %" PRIu32 " KiB extended (%s in all)\n",
			  heading, base_kib, extended_kib,
			  text_size(((uint64_t)extended_kib + KIB) * KIB).text);
}

static bool set_sizes(struct cli *cli, struct workspace *workspace, struct error *err)
{
	struct edit edit;
	char *doubt;
	bool done;

	if (!memory_read_edit(cli->arguments[0], cli->arguments[1], &edit, &doubt, err))
		return false;
	done = draft_edit(cli, workspace, &edit, 1, err);
	if (done && doubt)
		cli_warn(cli, "%s", doubt);
	free(doubt);
	return done;
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const struct host_info *machine = workspace_machine(workspace);

	if (cli->argument_count == 1)
		return error_set(err, ERROR_INPUT,
				 "give both base and extended memory, as in `ecu memory 640K 15M`");
	if (cli->argument_count > 0 && !set_sizes(cli, workspace, err))
		return false;
	cli_print_styled(cli, CLI_HEADING, "Memory of %s\n", cli_machine_label(cli));
	print_sizes(cli, "reported", "Reported by the machine", machine->base_kib,
		    machine->extended_kib);
	print_sizes(cli, "draft", "For the record of slot 0", workspace_plan(workspace)->base_kib,
		    workspace_plan(workspace)->extended_kib);
	return true;
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

const struct command command_memory = {
	.name = "memory",
	.arguments = "[BASE EXTENDED]",
	.summary = "show or correct the amount of memory fitted",
	.description = "POST sizes memory from the system board's record. When that record has to "
		       "be made anew, it takes the amount that the machine reports, which a BIOS "
		       "with a blank NVRAM often gets wrong. RAM cards are placed from the top of "
		       "this amount.\n\n"
		       "BASE is the memory below 1 MiB, and EXTENDED that above: a machine with 16 "
		       "MiB has 640K and 15M. A bare number is in KiB, but an EXTENDED below 256 "
		       "is in MiB.",
	.examples = "ecu memory\necu memory 640K 31M",
	.max_arguments = 2,
	.options = draft_edit_options,
	.run = run,
};
