#include "disk/journal.h"

#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"

/*
 * A save waits for this computer's disk, so the time between two grows with the time worked: a
 * short job pays for few, and a crash costs a long one ten seconds.
 */
#define GROWTH 3
#define SHORTEST_US 250000U
#define LONGEST_US 10000000U

static void plan_next_save(struct journal *journal)
{
	const uint64_t now = clock_now_us();
	const uint64_t interval = (now - journal->started_us) * GROWTH;

	journal->due_us = now + MIN(MAX(interval, SHORTEST_US), LONGEST_US);
}

void journal_init(struct journal *journal, const char *path, const struct surface *surface,
		  const struct mapfile_notes *notes)
{
	*journal = (struct journal){
		.path = path,
		.surface = surface,
		.notes = *notes,
		.data_fd = -1,
	};
}

bool journal_save(struct journal *journal, struct error *err)
{
	struct buffer text = { 0 };
	bool ok;

	/* Linux reports a failed write-back once: a second try would succeed, and prove nothing. */
	if (journal->data_lost || (journal->data_fd >= 0 && fdatasync(journal->data_fd) != 0)) {
		journal->data_lost = true;
		return error_errno(
			err, ERROR_FAILED,
			"the image could not be made safe on disk, so %s is left as it was",
			journal->path);
	}
	mapfile_format(&journal->notes, journal->surface, &text);
	ok = file_write(journal->path, text.data, text.size, err);
	buffer_free(&text);
	return ok;
}

bool journal_tick(struct journal *journal, struct error *err)
{
	if (!journal || clock_now_us() < journal->due_us)
		return true;
	if (journal->due_us == 0)
		journal->started_us = clock_now_us();
	else if (!journal_save(journal, journal->optional ? NULL : err) && !journal->optional)
		return false;
	plan_next_save(journal);
	return true;
}

bool journal_exists(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && (status.st_size > 0 || !S_ISREG(status.st_mode));
}
