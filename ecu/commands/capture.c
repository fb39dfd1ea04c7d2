#include "ecu/workspace/capture.h"

#include <stdlib.h>

#include "base/file.h"
#include "base/text.h"
#include "ecu/commands.h"
#include "ui/cli.h"
#include "ui/json.h"

static bool check_name(const char *path, struct error *err)
{
	char *state = mem_printf("%s.state", path);
	bool ok = true;

	if (!text_ends_with(path, ".xml"))
		ok = error_set(err, ERROR_INPUT, "%s: a machine file's name must end in .xml",
			       path);
	else if (file_exists(state) && !file_exists(path))
		ok = error_set(err, ERROR_REFUSED,
			       "%s holds an earlier machine's NVRAM, which would hide the captured "
			       "records; remove it, or name another file",
			       state);
	free(state);
	return ok;
}

static void announce(struct cli *cli, const char *path, const struct census *census)
{
	const size_t records = census->store.record_count;

	json_put_text(cli->json, "path", path);
	json_put_number(cli->json, "records", records);
	cli_paragraph(cli, 0, "Captured %s, with %zu stored record%s. `ecu -M %s` opens the copy.",
		      cli_machine_label(cli), records, text_plural(records), path);
	if (census->state == NVRAM_CORRUPT)
		cli_warn(cli,
			 "the NVRAM is corrupt; the copy has only the records that could be read");
}

static bool run(struct cli *cli, struct error *err)
{
	const char *path = cli->arguments[0];
	const struct output output = { .path = path, .kind = FILE_MACHINE };
	struct host *host = check_name(path, err) ? cli_host(cli, err) : NULL;
	struct buffer text = { 0 };
	struct census census;
	bool ok;

	if (!host)
		return false;
	ok = census_take(&census, host, err);
	if (ok)
		capture_write(host_info(host), &census, &text);
	ok = ok && cli_write_output(cli, &output, text.data, text.size, err);
	if (ok)
		announce(cli, path, &census);
	census_free(&census);
	buffer_free(&text);
	return ok;
}

const struct command command_capture = {
	.name = "capture",
	.arguments = "FILE.xml",
	.summary = "copy a machine's boards and stored records into a machine file",
	.description =
		"The result is a simulated machine with the same slots and the same NVRAM, to plan "
		"against or to attach to a bug report. It holds what the machine has stored, not "
		"the draft, and nothing from any disk. An existing file is not overwritten.",
	.examples = "ecu -M eisa.img capture mine.xml\necu -M mine.xml show",
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
};
