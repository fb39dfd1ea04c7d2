/* Tells the guard (output/guard.h) which files a command has in use, and lets it ask. */
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "ui/invoke.h"

struct uses {
	struct arena arena;
	struct output_in_use *files;
	size_t count;
};

static void add_file(struct uses *uses, const char *path, const char *role)
{
	*ARENA_APPEND(&uses->arena, uses->files, uses->count) =
		(struct output_in_use){ path, role };
}

/* A file may be only a part of a word: faulty:seed=1:FILE.xml, or TRACE@3:0. */
static void add_word(struct uses *uses, const char *word, const char *role)
{
	for (const char *start = word; start; start = strchr(start, ':')) {
		start += *start == ':';
		for (size_t length = 1; length <= strlen(start); length++) {
			if (start[length] && start[length] != '@')
				continue;

			const char *part = arena_strndup(&uses->arena, start, length);

			if (file_exists(part))
				add_file(uses, part, role);
		}
	}
}

/* SQLite's own files beside the database come and go, so they are in use even while absent. */
static void add_database(struct uses *uses, const char *path)
{
	static const char *const endings[] = { "-journal", "-wal", "-shm" };
	char *real = file_absolute(path);

	add_file(uses, path, "the database in use");
	for (size_t i = 0; i < ARRAY_SIZE(endings); i++)
		add_file(uses, arena_printf(&uses->arena, "%s%s", real, endings[i]),
			 "a part of the database in use");
	free(real);
}

/* The CFG files and overlays that `ecu` reads are whatever lies in these folders. */
static void add_cfg_folder(struct uses *uses, const char *folder, const char *path)
{
	char *real = file_absolute(path);
	const char *name = file_name(real);
	const char *there = arena_printf(&uses->arena, "%s/%s", folder, name);

	if (file_exists(there) &&
	    (text_ends_with(name, ".cfg") ||
	     (text_ends_with(name, ".xml") && file_recognise(there).kind == FILE_OVERLAY)))
		add_file(uses, there, "a CFG file or overlay in use");
	free(real);
}

static void gather_inputs(const struct cli *cli, const char *path, struct uses *uses)
{
	static const char also_given[] = "also another of this command's files";
	char *library = file_user_data("library");

	/* The output itself is one of these words, and is told from the others by its address. */
	for (size_t i = 0; i < cli->argument_count; i++)
		if (cli->arguments[i] != path)
			add_word(uses, cli->arguments[i], also_given);
	for (size_t i = 0; i < cli->given_count; i++)
		if (cli->given[i].value != path && cli->given[i].names_file)
			add_word(uses, cli->given[i].value, also_given);
	add_cfg_folder(uses, library, path);
	for (size_t i = 0; i < cli->cfg_dir_count; i++)
		add_cfg_folder(uses, cli->cfg_dirs[i], path);
	free(library);
}

static bool confirm(void *asker, const char *warning, struct error *err)
{
	struct cli *cli = asker;

	if (!cli->screen)
		return cli_confirm(cli, warning, NULL, err);
	return cli->screen->confirm_replacing(warning) ||
	       error_set(err, ERROR_REFUSED, "not confirmed; nothing was changed");
}

/* The result lasts until uses->arena is freed. */
static struct output_context context_of(struct cli *cli, const struct output *output,
					struct uses *uses)
{
	static const char machine[] = "the machine in use";

	/* The database is only ever added to, and db_open leaves any other file untouched. */
	if (output->kind != FILE_DATABASE) {
		add_database(uses, cli->db_path);
		add_word(uses, cli->machine_spec, machine);
		if (cli->resources->host_spec)
			add_word(uses, cli->resources->host_spec, machine);
		if (cli->trace_path && output->kind != FILE_TRACE)
			add_file(uses, cli->trace_path, "the trace of this command");
		gather_inputs(cli, output->path, uses);
	}
	return (struct output_context){ uses->files, uses->count, confirm, cli };
}

bool cli_check_output(struct cli *cli, const struct output *output, struct error *err)
{
	struct uses uses = { 0 };
	const struct output_context context = context_of(cli, output, &uses);
	const bool ok = output_check(output, &context, err);

	arena_free(&uses.arena);
	return ok;
}

bool cli_write_output(struct cli *cli, const struct output *output, const void *data, size_t size,
		      struct error *err)
{
	struct uses uses = { 0 };
	const struct output_context context = context_of(cli, output, &uses);

	cli->stdout_taken = file_is_same(output->path, "/dev/stdout");

	const bool ok = output_write(output, &context, data, size, err);

	arena_free(&uses.arena);
	return ok;
}
