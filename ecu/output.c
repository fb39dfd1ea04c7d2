#include "ecu/output.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/text.h"

#define HEAD_SIZE 64

static bool holds_other_data(const char *path, const char *const *marks)
{
	char head[HEAD_SIZE];
	struct stat status;

	if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
		return false;

	FILE *file = fopen(path, "rbe");

	if (!file)
		return true;

	const size_t size = fread(head, 1, sizeof(head), file);

	fclose(file);
	while (*marks && !memmem(head, size, *marks, strlen(*marks)))
		marks++;
	return !*marks;
}

bool output_write(struct cli *cli, const char *path, const struct buffer *content,
		  const char *const *marks, struct error *err)
{
	char warning[ERROR_MESSAGE_SIZE];

	if (file_is_same(path, cli->machine_spec) || file_is_same(path, cli->db_path))
		return error_set(err, ERROR_REFUSED,
				 "%s is the machine or the database in use; name another file",
				 path);
	if (!cli->screen && holds_other_data(path, marks)) {
		text_format(
			warning, sizeof(warning),
			"%s exists, and is another kind of file. All that it holds will be lost.",
			path);
		if (!cli_confirm(cli, warning, NULL, err))
			return false;
	}
	return file_write(path, content->data, content->size, err);
}
