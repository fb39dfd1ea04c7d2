#include "tests/support/unit.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"

static struct arena paths;
static char *scratch;

void assert_error(const struct error *err, enum error_kind kind, const char *words)
{
	if (err->kind != kind || !strstr(err->message, words))
		fail_msg("wanted error %d with \"%s\", got %d: %s", kind, words, err->kind,
			 err->message);
}

const char *unit_source(const char *name)
{
	const char *root = getenv("EISAUTILS_SOURCE");

	return arena_printf(&paths, "%s/%s", root ? root : ".", name);
}

const char *unit_sample(const char *name)
{
	const char *folder = unit_source("../shared/samples");

	if (!file_is_directory(folder)) {
		print_message("the vendors' samples are not in %s\n", folder);
		skip();
	}
	return arena_printf(&paths, "%s/%s", folder, name);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	(void)status;
	(void)type;
	(void)walk;
	return remove(path);
}

static void remove_scratch(void)
{
	nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *unit_scratch(const char *name)
{
	if (!scratch) {
		const char *parent = getenv("TMPDIR");

		scratch = arena_printf(&paths, "%s/eisautils-XXXXXX", parent ? parent : "/tmp");
		require(mkdtemp(scratch));
		atexit(remove_scratch);
	}
	return arena_printf(&paths, "%s/%s", scratch, name);
}

const char *unit_write(const char *name, const char *text)
{
	const char *path = unit_scratch(name);
	FILE *file = fopen(path, "w");

	require(file && fputs(text, file) >= 0 && fclose(file) == 0);
	return path;
}

unsigned unit_rounds(unsigned usual)
{
	const char *text = getenv("EISAUTILS_ROUNDS");
	uint64_t rounds;

	return text && text_parse_number(text, UINT_MAX, &rounds) ? (unsigned)rounds : usual;
}
