#include "host/floppy.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/fat12.h"
#include "base/fat12_format.h"
#include "base/file.h"
#include "base/lock.h"
#include "base/text.h"
#include "host/floppy_boot.h"
#include "host/floppy_file.h"
#include "host/int15.h"
#include "host/methods.h"

#define MAX_IMAGE_SIZE ((size_t)4 << 20)

struct floppy {
	char *path;
	char key[sizeof("floppy:01234567:ABC0123")];
	struct lock *lock;
	struct buffer image;
	struct floppy_machine machine;
	struct floppy_outcome outcome;
};

static bool floppy_matches(const char *spec)
{
	return text_ends_with(spec, ".img") || text_ends_with(spec, ".ima");
}

static void floppy_close(struct host *host)
{
	struct floppy *floppy = host->state;

	floppy_machine_free(&floppy->machine);
	buffer_free(&floppy->image);
	lock_release(floppy->lock);
	free(floppy->path);
	free(floppy);
}

static bool read_outcome(struct floppy *floppy, struct error *err)
{
	return floppy_outcome_read(&floppy->outcome, &floppy->image, err);
}

static bool load(struct floppy *floppy, const char *spec, struct error *err)
{
	if (!file_read(spec, MAX_IMAGE_SIZE, &floppy->image, err))
		return false;
	floppy->lock = lock_take_named(floppy->path, spec, err);
	if (!floppy->lock)
		return false;
	return (floppy_machine_read(&floppy->machine, &floppy->image, err) &&
		read_outcome(floppy, err)) ||
	       error_prefix(err, "%s", spec);
}

static bool floppy_open(struct host *host, const char *spec, struct error *err)
{
	struct floppy *floppy = mem_alloc(1, sizeof(*floppy));
	char board[EISA_ID_TEXT_SIZE];

	host->state = floppy;
	floppy->path = file_absolute(spec);
	if (!load(floppy, spec, err)) {
		floppy_close(host);
		return false;
	}
	/* Not the path: the floppy may be read back under another name each time. */
	eisa_id_format(floppy->machine.ids[0], board);
	text_format(floppy->key, sizeof(floppy->key), "floppy:%08X:%s",
		    get_le(floppy->image.data + BPB_SERIAL, 4), board);
	host->info = (struct host_info){ .name = file_name(floppy->path),
					 .key = floppy->key,
					 .eisa = floppy->machine.eisa,
					 .has_bios = true,
					 .deferred = true,
					 .base_kib = floppy->machine.base_kib,
					 .extended_kib = floppy->machine.extended_kib };
	return true;
}

static bool floppy_slot_id(struct host *host, unsigned slot, uint8_t id[EISA_ID_BYTES],
			   bool *present, struct error *err)
{
	const struct floppy *floppy = host->state;

	if (slot >= FLOPPY_SLOTS)
		return error_set(err, ERROR_INPUT, "there is no slot %u; give 0 to %u", slot,
				 FLOPPY_SLOTS - 1);
	memcpy(id, floppy->machine.ids[slot], EISA_ID_BYTES);
	*present = !(id[0] & SLOT_NO_ID);
	return true;
}

static uint8_t read_function(const struct floppy_slot *slot, unsigned index, uint8_t *data,
			     size_t size)
{
	if (index >= slot->summary.dx >> 8U)
		return INT15_BAD_FUNCTION;
	if (!slot->functions[index].status && size)
		memcpy(data, slot->functions[index].block, MIN(size, FLOPPY_BLOCK_SIZE));
	return slot->functions[index].status;
}

static uint8_t read_id(const struct floppy_machine *machine, unsigned slot,
		       struct host_registers *registers)
{
	if (slot >= FLOPPY_SLOTS)
		return INT15_BAD_SLOT;
	registers->di = get_le16(machine->ids[slot]);
	registers->si = get_le16(machine->ids[slot] + 2);
	return machine->ids[slot][0] & SLOT_NO_ID ? INT15_EMPTY : 0;
}

static uint8_t replay(const struct floppy_machine *machine, struct host_registers *registers,
		      uint8_t *data, size_t size)
{
	const unsigned slot = registers->cx & UINT8_MAX;

	if (registers->ax == INT15_READ_ID && machine->eisa)
		return read_id(machine, slot, registers);
	if (registers->ax != INT15_READ_SLOT && registers->ax != INT15_READ_FUNCTION)
		return INT15_UNSUPPORTED;
	if (slot >= FLOPPY_STORE_SLOTS)
		return INT15_BAD_SLOT;
	if (machine->slots[slot].status)
		return machine->slots[slot].status;
	if (registers->ax == INT15_READ_FUNCTION)
		return read_function(&machine->slots[slot], registers->cx >> 8U, data, size);
	*registers = machine->slots[slot].summary;
	return 0;
}

static bool floppy_bios(struct host *host, struct host_registers *registers, uint8_t *data,
			size_t size, struct error *err)
{
	const struct floppy *floppy = host->state;

	if (registers->ax == INT15_ERASE || registers->ax == INT15_WRITE_SLOT)
		return error_set(err, ERROR_FAILED,
				 "the machine of %s is written only by booting it from the floppy",
				 host->info.name);

	const uint8_t status = replay(&floppy->machine, registers, data, size);

	registers->ax = (uint16_t)(status << 8 | (registers->ax & UINT8_MAX));
	registers->carry = status != 0;
	return true;
}

const struct host_methods host_floppy_methods = {
	.matches = floppy_matches,
	.open = floppy_open,
	.close = floppy_close,
	.bios = floppy_bios,
	.slot_id = floppy_slot_id,
};

struct host *floppy_replay(const struct buffer *file, struct error *err)
{
	struct floppy *floppy = mem_alloc(1, sizeof(*floppy));
	struct host *host = mem_alloc(1, sizeof(*host));

	host->methods = &host_floppy_methods;
	host->state = floppy;
	host->info = (struct host_info){ .name = MACHINE_FILE, .key = "", .has_bios = true };
	if (floppy_machine_decode(&floppy->machine, file, err))
		return host;
	host_close(host);
	return NULL;
}

static bool file_holds(const char *path, const struct buffer *image)
{
	struct buffer found = { 0 };
	const bool same = file_read(path, MAX_IMAGE_SIZE, &found, NULL) &&
			  found.size == image->size &&
			  memcmp(found.data, image->data, found.size) == 0;

	buffer_free(&found);
	return same;
}

/* In place, and not by renaming a new file, since an emulator may have this one open. */
static bool write_changes(const struct floppy *floppy, const struct buffer *image,
			  struct error *err)
{
	const int fd = open(floppy->path, O_WRONLY | O_CLOEXEC);
	bool ok = fd >= 0;

	if (!ok && (errno == EACCES || errno == EROFS))
		return error_set(err, ERROR_FAILED,
				 "%s is write-protected; let it be written to, and save again",
				 floppy->path);
	for (size_t at = 0; ok && at < image->size; at += FAT12_SECTOR_SIZE) {
		const size_t size = MIN(FAT12_SECTOR_SIZE, image->size - at);

		if (memcmp(image->data + at, floppy->image.data + at, size) != 0)
			ok = file_write_at(fd, image->data + at, size, at);
	}
	if (!ok || fsync(fd) != 0)
		ok = error_errno(err, ERROR_FAILED, "cannot write %s", floppy->path);
	if (fd >= 0)
		close(fd);
	return ok;
}

static bool replace_job(struct floppy *floppy, const struct floppy_job *job, uint32_t number,
			struct error *err)
{
	struct buffer image = { 0 };

	if (!file_holds(floppy->path, &floppy->image))
		return error_set(err, ERROR_REFUSED,
				 "%s has changed since it was opened; start `ecu` again",
				 floppy->path);
	buffer_add(&image, floppy->image.data, floppy->image.size);

	bool ok = floppy_job_write(&image, job, number, &floppy->machine, err) &&
		  write_changes(floppy, &image, err);

	if (ok && !file_holds(floppy->path, &image))
		ok = error_set(err, ERROR_FAILED,
			       "%s reads back differently from what was written; copy it to "
			       "another disk, and save again",
			       floppy->path);
	if (ok)
		memcpy(floppy->image.data, image.data, image.size);
	buffer_free(&image);
	return ok && read_outcome(floppy, err);
}

bool floppy_can_apply(const struct host *host, struct error *err)
{
	const char *problem = floppy_boot_problem(floppy_image(host));

	return !problem ||
	       error_set(err, ERROR_REFUSED,
			 "%s cannot boot the agent, so a save would never be applied: %s. Make "
			 "another with `ecu floppy`, and boot the machine from it; the draft and "
			 "the history stay with the machine",
			 host->info.name, problem);
}

bool floppy_stage(struct host *host, const struct floppy_job *job, struct error *err)
{
	return replace_job(host->state, job, job->number, err);
}

bool floppy_unstage(struct host *host, struct error *err)
{
	struct floppy *floppy = host->state;

	return floppy->outcome.state == FLOPPY_IDLE ||
	       replace_job(floppy, NULL, floppy->outcome.number, err);
}

void floppy_outcome(const struct host *host, struct floppy_outcome *outcome)
{
	const struct floppy *floppy = host->state;

	*outcome = floppy->outcome;
}

const struct buffer *floppy_image(const struct host *host)
{
	const struct floppy *floppy = host->state;

	return &floppy->image;
}
