/* adl firmware download: the refusals, the confirmation and the record round download_run. */
#include <stdlib.h>
#include <string.h>

#include "adl/adapter.h"
#include "adl/bus.h"
#include "adl/commands.h"
#include "adl/record.h"
#include "aha/download.h"
#include "base/file.h"
#include "base/text.h"
#include "ui/json.h"

static bool read_options(const struct cli *cli, struct download *download, uint16_t *label,
			 struct error *err)
{
	const char *mode = cli_option(cli, "mode");
	const char *checksum = cli_option(cli, "checksum");

	if (!mode || (!text_equal(mode, "enhanced") && !text_equal(mode, "standard")))
		return error_set(
			err, ERROR_INPUT,
			"say which mode the file is for: --mode enhanced or --mode standard");
	if (!checksum || !microcode_parse_checksum(checksum, label))
		return error_set(
			err, ERROR_INPUT,
			"give the four hex digits on the diskette's label, as in --checksum "
			"B7D6");
	download->mode = text_equal(mode, "enhanced") ? AHA_ENHANCED : AHA_STANDARD;
	download->program = cli_flag(cli, "program");
	return true;
}

static bool check_file(struct cli *cli, const struct download *download, uint16_t label,
		       struct error *err)
{
	const struct microcode *code = download->code;
	const char *path = cli->arguments[1];

	if (code->checksum != label)
		return error_set(
			err, ERROR_REFUSED,
			"the checksum of %s is %04X, not %04X, so it is damaged or another "
			"file; check the label, or get a fresh copy. Nothing was changed",
			path, code->checksum, label);
	if (!download_check_code(code, download->mode, path, err))
		return false;
	if (download->program && !cli_flag(cli, "any-layout") &&
	    !download_check_layout(code, path, err))
		return error_set(
			err, ERROR_REFUSED,
			"%s. The form of Adaptec's files is unconfirmed, so if you are sure "
			"of this one, add --any-layout. Nothing was changed",
			err->message);

	const struct host *host = cli_host(cli, err);

	return host &&
	       (!code->made_up || host_info(host)->simulated ||
		error_set(err, ERROR_REFUSED,
			  "%s is made-up code for simulated machines, and would ruin a real "
			  "board; nothing was changed",
			  path));
}

static bool confirm(struct cli *cli, const struct download *download, struct error *err)
{
	const struct aha_board *board = download->board;
	const struct microcode *code = download->code;
	const char *other_mode =
		aha_mode_name(download->mode == AHA_ENHANCED ? AHA_STANDARD : AHA_ENHANCED);
	struct buffer text = { 0 };

	buffer_printf(&text, "This %s the %s in slot %u of %s with %s-mode code. ",
		      download->program ? "programs the EEPROM of" : "loads the RAM of",
		      aha_model_name(board->model), board->slot, cli_machine_label(cli),
		      aha_mode_name(download->mode));
	buffer_add_text(
		&text,
		download->program
			? "The old microcode cannot be read out, and programming may replace "
			  "both modes' code: have both original files (standard.hex and "
			  "enhanced.hex) at hand. Do not switch off until it ends."
			: "A reset or a restart brings the old microcode back.");
	if (download->mode != board->mode)
		buffer_printf(&text,
			      " The board is in %s mode, and stays so; the other mode's code may "
			      "therefore fail its trial in RAM, and is then not programmed.",
			      aha_mode_name(board->mode));
	if (strcasestr(file_name(cli->arguments[1]), other_mode))
		buffer_printf(&text, " The file's name suggests %s mode: check --mode.",
			      other_mode);
	if (!download_check_layout(code, "", NULL))
		buffer_add_text(&text, " The file is not the 32 KiB from 8000h that is expected.");
	buffer_add_text(&text, adapter_untried(download->host));

	const bool agreed =
		cli_confirm(cli, buffer_text(&text), download->program ? "program" : NULL, err);

	buffer_free(&text);
	return agreed;
}

static char *summarize(const struct download *download)
{
	const struct firmware_info *info = &download->read_back;
	const char *done = download->programmed ? "Programmed the EEPROM" : "Loaded the RAM";

	if (download->verified)
		return mem_printf("%s; read back revision %s, checksum %04X", done, info->revision,
				  info->checksum);
	return mem_printf("%s, unverified: the file's checksum is %04X, and the board gives "
			  "%04X. A board may sum its code differently from the label, so "
			  "this is neither success nor failure",
			  done, download->code->checksum, info->checksum);
}

static void put_result(struct cli *cli, const struct download *download)
{
	json_put_text(cli->json, "code_mode", aha_mode_name(download->mode));
	json_put_flag(cli->json, "programmed", download->programmed);
	json_put_flag(cli->json, "verified", download->verified);
	if (download->needed != AHA_UNCONFIGURED)
		json_put_text(cli->json, "download_next", aha_mode_name(download->needed));
	if (download->read_back.given) {
		json_put_text(cli->json, "revision", download->read_back.revision);
		adapter_put_checksum(cli->json, "board_checksum", download->read_back.checksum);
	}
}

static bool perform(struct cli *cli, struct download *download, struct error *err)
{
	struct record record;

	download->progress = cli_progress(cli);
	if (!record_start(&record, cli, download->host, "download", download->board->address, err))
		return false;

	bool ok = download_run(download, err);

	put_result(cli, download);
	if (!ok)
		return record_failure(&record, cli->json, err);

	const char *outcome = download->verified ? "ok" : "unverified";
	char *summary = summarize(download);

	json_put_text(cli->json, "outcome", outcome);
	cli_paragraph(cli, 0, "%s.", summary);
	if (download->verified && !download->programmed)
		cli_paragraph(cli, 0,
			      "It lasts until the adapter is reset; --program makes it stay.");
	cli->bad_news = !download->verified;
	ok = record_end(&record, outcome, summary, cli->json, err);
	free(summary);
	return ok;
}

static bool run(struct cli *cli, struct error *err)
{
	struct aha_board board;
	struct microcode code;
	struct download download = { .board = &board, .code = &code };
	uint16_t label;

	if (!read_options(cli, &download, &label, err) ||
	    !microcode_read(cli->arguments[1], &code, err))
		return false;
	if (check_file(cli, &download, label, err))
		download.host = adapter_named(cli, &board, err);

	bool ok = download.host && download_check_board(&board, err);

	if (ok)
		adapter_show_microcode(cli, cli->arguments[1], &code);
	ok = ok && confirm(cli, &download, err) && perform(cli, &download, err);
	microcode_free(&code);
	return ok;
}

static void complete(struct cli *cli, struct completion *completion)
{
	if (cli->argument_count == 0)
		bus_complete_adapter(cli, completion);
	else
		completion_offer_files(completion);
}

static const struct command_option options[] = {
	{ "mode", "enhanced|standard", "the mode that the file is for" },
	{ "checksum", "XXXX", "the sum on the diskette's label" },
	{ "program", NULL, "write the EEPROM too, so that the code stays" },
	{ "any-layout", NULL, "program an image that is not 32 KiB from 8000h" },
	{ 0 },
};

const struct command command_firmware_download = {
	.name = "firmware download",
	.arguments = "ADAPTER FILE",
	.summary = "load microcode into an AHA-1740 or 1744",
	.description =
		"Loads FILE into the adapter's RAM, and reads the checksum back. Code that does "
		"not answer, or names the other mode, has failed this trial. With --program it "
		"then writes the EEPROM, resets the board and reads back again; that is refused "
		"for an image that is not 32 KiB from 8000h. --mode and "
		"--checksum are required, and a file whose sum differs from the one given is "
		"refused. So are the 1740A and 1742A, whose microcode is in an EPROM.\n\n"
		"The old microcode cannot be read out, and programming may replace both modes' "
		"code, so have both original files at hand. If the board's own sum differs from "
		"the file's, the result is \"unverified\", with status 1. None of this has been "
		"tried on a real board.\n\n"
		"The demo machine comes with a file to try, whose checksum is 09C4: "
		"~/.local/share/eisautils/demo/made-up.hex.",
	.examples =
		"adl firmware download 3 enhanced.hex --mode enhanced --checksum 1A2B\n"
		"adl firmware download 3 enhanced.hex --mode enhanced --checksum 1A2B --program",
	.min_arguments = 2,
	.max_arguments = 2,
	.options = options,
	.run = run,
	.complete = complete,
};
