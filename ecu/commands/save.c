#include "ecu/workspace/save.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ecu/commands.h"
#include "ecu/draft.h"
#include "ecu/print/diff.h"
#include "ecu/print/problems.h"
#include "ecu/workspace/live.h"
#include "ui/json.h"

static bool read_version(const char *text, struct nvram_store *records, struct error *err)
{
	const char *dot = strchr(text, '.');
	char *front = mem_strndup(text, strcspn(text, "."));
	uint64_t major = 0;
	uint64_t minor = 0;
	const bool ok = dot && text_parse_number(front, UINT8_MAX, &major) &&
			text_parse_number(dot + 1, UINT8_MAX, &minor);

	free(front);
	records->major = (uint8_t)major;
	records->minor = (uint8_t)minor;
	return ok ||
	       error_set(err, ERROR_INPUT,
			 "\"%s\" is not a version; give two numbers up to 255, as in 2.50", text);
}

static void review(struct cli *cli, const struct save *save)
{
	if (save->diff.count > 0)
		cli_print(cli, "Changes to %s\n\n", cli_machine_label(cli));
	print_diff(cli, &save->diff, true);
	if (save->diff.count > 0)
		cli_print(cli, "\n");
	if (!save->writes)
		return;
	for (size_t i = 0; i < save->warning_count; i++)
		cli_warn(cli, "%s", save->warnings[i]);
}

static bool confirm(struct cli *cli, const struct save *save, struct error *err)
{
	char *warning = mem_printf(
		save->deferred ? "This leaves the new records on %s. Booted from it, the machine "
				 "will ask, then erase and rewrite its NVRAM."
			       : "This erases and rewrites the NVRAM of %s. What can be read of it "
				 "is first backed up in the history.",
		cli_machine_label(cli));
	const bool agreed = cli_confirm(cli, warning, NULL, err);

	free(warning);
	return agreed;
}

static void announce(struct cli *cli, const struct save *save)
{
	json_put_flag(cli->json, "written", save->writes && !save->deferred);
	json_put_flag(cli->json, "waiting", save->writes && save->deferred);
	if (save->number > 0) {
		json_put_number(cli->json, "number", save->number);
		json_put_number(cli->json, "id", (uint64_t)save->id);
	}
	if (save->unresolved)
		cli_warn(cli,
			 "the machine held all this when it last ran this floppy, so nothing was "
			 "written, and no save waits on it. If save %u was applied from a copy of "
			 "the "
			 "image, the machine holds that instead: boot this floppy to see",
			 save->unresolved);
	else if (!save->writes)
		cli_paragraph(cli, 0, "%s holds all this already, so nothing was written.",
			      cli_machine_label(cli));
	else if (save->deferred)
		cli_paragraph(cli, 0,
			      "Save %u is on the floppy, and is not yet applied. Boot the machine "
			      "from it, then bring it back to hear the outcome.",
			      save->number);
	else
		cli_paragraph(cli, 0,
			      "Saved as number %u: %zu record%s written and read back. The boards "
			      "take them at the next power-on.",
			      save->number, save->records.record_count,
			      text_plural(save->records.record_count));
}

static bool withdraw(struct cli *cli, struct workspace *workspace, struct error *err)
{
	if (!save_withdraw(workspace, err))
		return false;
	cli_print(cli, "The save is off the floppy. The draft is as it was.\n");
	return true;
}

static bool confirm_live(struct cli *cli, unsigned slot, struct error *err)
{
	char *warning = mem_printf("This sets the registers of the board in slot %u of %s, and "
				   "whatever it is doing is "
				   "lost. The change lasts until the next boot.%s",
				   slot, cli_machine_label(cli),
				   host_info(cli_host(cli, err))->simulated
					   ? ""
					   : " It has never been tried on real hardware.");
	const bool agreed = cli_confirm(cli, warning, NULL, err);

	free(warning);
	return agreed;
}

static void announce_live(struct cli *cli, unsigned slot, const struct live *live)
{
	json_put_number(cli->json, "writes", live->write_count);
	json_put_number(cli->json, "unverified", live->unverified);
	json_put_number(cli->json, "skipped", live->skipped);
	if (live->bios_address) {
		json_put_number(cli->json, "resident_bios", live->bios_address);
		cli_paragraph(cli, 0, "The board's resident BIOS stays at %05Xh, with its RAM.",
			      (unsigned)live->bios_address);
	}
	if (live->skipped)
		cli_warn(cli,
			 "%zu write%s to ports outside the slot, which only POST makes, left out",
			 live->skipped, text_plural(live->skipped));
	cli_paragraph(
		cli, 0,
		"Slot %u: %zu register%s written, and %zu read back the same. This lasts until "
		"the next boot; the NVRAM is as it was.",
		slot, live->write_count, text_plural(live->write_count),
		live->write_count - live->unverified);
}

static bool save_live(struct cli *cli, const struct workspace *workspace, struct error *err)
{
	struct host *host = cli_host(cli, err);
	struct live live = { 0 };
	unsigned slot;
	const bool ok = draft_slot(cli_option(cli, "live"), &slot, err) &&
			live_prepare(workspace, host, slot, &live, err) &&
			confirm_live(cli, slot, err) && live_commit(host, &live, err);

	if (ok)
		announce_live(cli, slot, &live);
	live_free(&live);
	return ok;
}

static bool work(struct cli *cli, struct workspace *workspace, struct error *err)
{
	const char *version = cli_option(cli, "utility-version");
	struct save save;
	bool ok;

	if (cli_flag(cli, "withdraw"))
		return withdraw(cli, workspace, err);
	if (cli_option(cli, "live"))
		return save_live(cli, workspace, err);
	print_conflict_json(cli, workspace_outcome(workspace));
	ok = save_prepare(workspace, &save, err) &&
	     (!version || read_version(version, &save.records, err));
	if (ok)
		review(cli, &save);
	ok = ok && (!save.writes || confirm(cli, &save, err)) &&
	     save_commit(workspace, &save, cli_progress(cli), err);
	if (ok)
		announce(cli, &save);
	save_free(&save);
	return ok;
}

static bool run(struct cli *cli, struct error *err)
{
	return draft_run(cli, work, err);
}

static const struct command_option options[] = {
	{ "utility-version", "M.N", "the version to give the BIOS, if it refuses ours" },
	{ "withdraw", NULL, "take a save that is not yet applied off the floppy" },
	{ "live", "SLOT", "only set this board's registers, until the next boot" },
	{ NULL, NULL, NULL },
};

const struct command command_save = {
	.name = "save",
	.summary = "write the draft to the machine",
	.description =
		"Shows what will change, and asks. It then backs up the whole NVRAM in the "
		"history, erases it, writes every record and reads them all back. On a mismatch "
		"the old content is put back. Records that you did not edit go back unchanged.\n\n"
		"For a machine that is reached by floppy, the records are left on the floppy, and "
		"applied when it is next booted.",
	.examples = "ecu save\necu save --yes\necu -M eisa.img save",
	.options = options,
	.run = run,
};
