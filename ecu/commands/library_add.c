#include <stdlib.h>

#include "base/file.h"
#include "base/text.h"
#include "cfg/gather.h"
#include "ecu/commands.h"
#include "plan/overlay.h"
#include "ui/cli.h"
#include "ui/json.h"

struct adding {
	struct cli *cli;
	struct cfg_library *library;
	json_t *added;
	json_t *present;
	json_t *skipped;
};

static void note_kept(struct adding *adding, const char *source, const char *id, const char *name,
		      const struct cfg_kept *kept)
{
	const bool is_new = kept->how != CFG_HELD_BEFORE;
	json_t *file = json_add_object(is_new ? adding->added : adding->present);

	json_put_text(file, "source", source);
	json_put_text(file, "id", id);
	json_put_text(file, "name", name);
	json_put_text(file, "path", kept->path);
	cli_print_styled(adding->cli, is_new ? CLI_GOOD : CLI_DIM, is_new ? "added  " : "present");
	cli_print(adding->cli, "  %s  %s\n", file_name(kept->path), name);
	if (*kept->typed.text)
		json_put_text(file, "add_as", kept->typed.text);
	if (kept->how == CFG_KEPT_BESIDE)
		cli_paragraph(
			adding->cli, 9,
			"The library has a different file for %s, which stays in use. For this "
			"one, type `ecu add SLOT %s`.",
			id, kept->typed.text);
}

static void note_skipped(struct adding *adding, const char *source, const struct error *cause,
			 bool is_bad_news)
{
	json_t *file = json_add_object(adding->skipped);

	json_put_text(file, "source", source);
	json_put_text(file, "reason", cause->message);
	cli_print_styled(adding->cli, is_bad_news ? CLI_BAD : CLI_DIM, "skipped");
	cli_print(adding->cli, "  %s\n", cause->message);
	adding->cli->bad_news |= is_bad_news;
}

/* NULL, with the reason, unless it is fit to use. Other programs' .CFG files are an ERROR_NONE. */
static struct cfg_board *read_found(const struct cfg_found *found, struct error *cause)
{
	if (found->problem) {
		error_format(cause, ERROR_INPUT, "%s", found->problem);
		if (!text_starts_with(found->problem, found->source))
			error_format_prefix(cause, "%s", found->source);
		return NULL;
	}

	struct cfg_board *board = cfg_parse(found->data, found->size, found->source, cause);

	if (board && cfg_board_usable(board, cause))
		return board;
	if (!board || !board->has_board)
		cause->kind = ERROR_NONE;
	cfg_board_free(board);
	return NULL;
}

static bool add_found(struct adding *adding, const struct cfg_found *found, struct error *err)
{
	struct cfg_board *board = read_found(found, err);
	struct cfg_kept kept;
	bool ok = true;

	if (board && cfg_library_keep(adding->library, board, &kept, err))
		note_kept(adding, found->source, board->id, board->name, &kept);
	else if (!board || err->kind == ERROR_REFUSED)
		note_skipped(adding, found->source, err, err->kind != ERROR_NONE);
	else
		ok = false;
	cfg_board_free(board);
	return ok;
}

static bool add_overlay(struct adding *adding, const char *path, struct error *err)
{
	struct buffer raw = { 0 };
	struct overlay *overlay = file_read(path, OVERLAY_MAX_FILE_SIZE, &raw, err)
					  ? overlay_parse(raw.data, raw.size, path, err)
					  : NULL;
	char *name = overlay ? overlay_file_name(overlay->name) : NULL;
	struct cfg_kept kept;
	const bool ok = overlay && cfg_library_keep_file(adding->library, name, raw.data, raw.size,
							 &kept, err);

	if (ok)
		note_kept(adding, path, overlay->name, overlay->title, &kept);
	free(name);
	overlay_free(overlay);
	buffer_free(&raw);
	return ok;
}

static bool is_overlay(const char *path)
{
	return text_ends_with(path, ".xml") && !file_is_directory(path);
}

/* What a folder or archive may hold without harm is wrong usage when it is named by itself. */
static bool check_named(const struct cfg_found *found, struct error *err)
{
	struct cfg_board *board = found->named ? read_found(found, err) : NULL;
	const bool ok = !found->named || board || (!found->problem && err->kind != ERROR_NONE);

	cfg_board_free(board);
	return ok || error_set(err, ERROR_INPUT, "%s", err->message);
}

/* All is read before anything is written, so that a refusal leaves the library as it was. */
static bool gather(struct cli *cli, struct cfg_gathering *gathering, struct error *err)
{
	for (size_t i = 0; i < cli->argument_count; i++) {
		const char *path = cli->arguments[i];
		const size_t before = gathering->count;

		if (is_overlay(path))
			continue;
		if (!cfg_gather(gathering, path, err))
			return false;
		if (gathering->count == before)
			return error_set(err, ERROR_INPUT,
					 "%s holds no CFG file; those have names like !ADP0001.CFG",
					 path);
		if (!check_named(&gathering->files[before], err))
			return false;
	}
	return true;
}

static bool add_all(struct adding *adding, const struct cfg_gathering *gathering, struct error *err)
{
	struct cli *cli = adding->cli;

	for (size_t i = 0; i < cli->argument_count; i++)
		if (is_overlay(cli->arguments[i]) && !add_overlay(adding, cli->arguments[i], err))
			return false;
	for (size_t i = 0; i < gathering->count; i++)
		if (!add_found(adding, &gathering->files[i], err))
			return false;

	const size_t added = json_array_size(adding->added);
	const size_t present = json_array_size(adding->present);

	cli_print(cli, "%zu added, %zu already in the library, %zu skipped\n", added, present,
		  json_array_size(adding->skipped));
	if (gathering->overlay_count)
		cli_paragraph(cli, 0, "Vendors' .OVL files are DOS programs, and were left out.");
	cli->bad_news |= added + present == 0;
	return true;
}

static bool run(struct cli *cli, struct error *err)
{
	struct cfg_gathering gathering = { 0 };
	struct adding adding = {
		.cli = cli,
		.library = cfg_library_open(NULL, 0, err),
		.added = json_put_array(cli->json, "added"),
		.present = json_put_array(cli->json, "present"),
		.skipped = json_put_array(cli->json, "skipped"),
	};
	const bool ok =
		adding.library && gather(cli, &gathering, err) && add_all(&adding, &gathering, err);

	cfg_gathering_free(&gathering);
	cfg_library_close(adding.library);
	return ok;
}

const struct command command_library_add = {
	.name = "library add",
	.arguments = "PATH...",
	.summary = "copy CFG files into your library",
	.description =
		"Takes CFG files that are loose, in a folder, in a ZIP or LHA archive, or on a "
		"FAT12 floppy image, and also an overlay written in XML. Each is checked, and "
		"named for the ID inside it. Nothing in the library is overwritten.\n\n"
		"The exit status is 1 if a file was left out for its errors.",
	.examples = "ecu library add '!TCM5090.CFG'\necu library add 3C5X9X.ZIP diskette.img",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.run = run,
};
