/* The folder FILE.xml.state. Its files are named OWNER.PART, and each is replaced atomically. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/lock.h"
#include "base/text.h"
#include "sim/chassis.h"

#define STATE_MARK "eisautils machine state "
#define STATE_VERSION 1
#define STATE_FILE_LIMIT ((size_t)1 << 20)

static bool is_known_version(const char *folder, const char *text, struct error *err)
{
	const char *number = text + (text_starts_with(text, STATE_MARK) ? strlen(STATE_MARK) : 0);
	unsigned long version = number == text ? 0 : strtoul(number, NULL, 10);

	if (version > STATE_VERSION)
		return error_set(err, ERROR_FAILED,
				 "%s is in format %lu, from a later eisautils, and was left alone; "
				 "upgrade, or move that folder away to start with a new machine",
				 folder, version);
	return version == STATE_VERSION ||
	       error_set(err, ERROR_FAILED,
			 "%s/version is damaged, and was left alone; move that folder away to "
			 "start with a new machine",
			 folder);
}

static bool check_version(const char *folder, struct error *err)
{
	char *path = mem_printf("%s/version", folder);
	struct buffer text = { 0 };
	bool ok;

	if (file_exists(path)) {
		ok = file_read(path, STATE_FILE_LIMIT, &text, err) &&
		     is_known_version(folder, buffer_text(&text), err);
	} else {
		buffer_printf(&text, STATE_MARK "%d\n", STATE_VERSION);
		ok = file_write(path, text.data, text.size, err);
	}
	buffer_free(&text);
	free(path);
	return ok;
}

struct lock *sim_state_open(const char *folder, const char *machine, struct error *err)
{
	char *path = mem_printf("%s/lock", folder);
	struct lock *lock = NULL;

	if (file_make_directory(folder, err))
		lock = lock_take(path, machine, err);
	free(path);
	if (!lock && err && err->kind != ERROR_REFUSED)
		error_format(err, ERROR_FAILED,
			     "%s; a simulated machine keeps its state beside its file, so copy the "
			     "file to a folder that you can write to",
			     err->message);
	if (lock && !check_version(folder, err)) {
		lock_release(lock);
		return NULL;
	}
	return lock;
}

static char *state_path(const struct sim_chassis *chassis, const char *owner, const char *part)
{
	return mem_printf("%s/%s.%s", chassis->state, owner, part);
}

static void note_trouble(struct sim_chassis *chassis, const struct error *err)
{
	if (chassis->trouble.kind == ERROR_NONE)
		error_format(&chassis->trouble, ERROR_FAILED,
			     "the simulated machine cannot keep its state: %s", err->message);
}

bool sim_state_load(struct sim_chassis *chassis, const char *owner, const char *part,
		    struct buffer *out)
{
	char *path = state_path(chassis, owner, part);
	bool found = file_exists(path);
	struct error err;

	if (found && !file_read(path, STATE_FILE_LIMIT, out, &err))
		note_trouble(chassis, &err);
	free(path);
	return found;
}

void sim_state_save(struct sim_chassis *chassis, const char *owner, const char *part,
		    const void *data, size_t size)
{
	char *path = state_path(chassis, owner, part);
	struct error err;

	if (!file_write(path, data, size, &err))
		note_trouble(chassis, &err);
	free(path);
}

bool sim_fault_unspent(struct sim_chassis *chassis, const char *owner,
		       const struct sim_faults *faults, enum sim_fault fault)
{
	char *path = state_path(chassis, owner, sim_fault_name(fault));
	bool listed = sim_fault_listed(faults, fault);
	bool spent = file_exists(path);

	if (spent && !listed)
		unlink(path);
	free(path);
	return listed && !spent;
}

void sim_fault_spend(struct sim_chassis *chassis, const char *owner, enum sim_fault fault)
{
	sim_state_save(chassis, owner, sim_fault_name(fault), "", 0);
}
