#include "nvram/floppy.h"

#include "base/bytes.h"
#include "base/fat12.h"
#include "host/floppy_file.h"
#include "nvram/bios.h"

static const char *const file_names[] = {
	[NVRAM_FLOPPY_MACHINE] = MACHINE_FILE,
	[NVRAM_FLOPPY_BACKUP] = BACKUP_FILE,
	[NVRAM_FLOPPY_REPLACED] = REPLACED_FILE,
	[NVRAM_FLOPPY_PENDING] = PENDING_FILE,
};

bool nvram_is_floppy(const uint8_t *data, size_t size)
{
	struct buffer file = { 0 };
	struct error missing;
	bool found = false;

	for (size_t i = 0; i < ARRAY_SIZE(file_names) && !found; i++)
		found = fat12_read(data, size, file_names[i], &file, &missing);
	buffer_free(&file);
	return found;
}

bool nvram_is_floppy_file(const uint8_t *data, size_t size)
{
	size_t zeros = 0;

	while (zeros < size && data[zeros] == 0)
		zeros++;
	if (zeros == size)
		return size == JOB_FILE_SIZE; /* not yet written */
	/* The version keeps out a text that starts with "EISA". */
	return size >= SEAL_SIZE && get_le(data + SEAL_MAGIC, 4) == SEAL_MAGIC_VALUE &&
	       get_le(data + SEAL_VERSION, 4) <= UINT8_MAX;
}

static bool decode_machine(struct nvram_image *image, const struct buffer *file, struct error *err)
{
	struct host *host = floppy_replay(file, err);
	enum nvram_state state = NVRAM_VALID;
	const bool ok = host && (nvram_read(host, &image->store, &state, err) ||
				 error_set(err, ERROR_INPUT, "%s", err->message));

	image->incomplete = state == NVRAM_CORRUPT;
	host_close(host);
	return ok;
}

static bool decode_job(struct nvram_image *image, const struct buffer *file, struct error *err)
{
	struct floppy_job job;

	if (!floppy_job_decode(&job, &image->incomplete, file, err))
		return false;
	image->store.major = (uint8_t)(job.version >> 8);
	image->store.minor = (uint8_t)job.version;
	for (unsigned slot = 0; slot < FLOPPY_RECORDS; slot++) {
		const struct floppy_record *packed = &job.records[slot];
		struct nvram_record record;

		if (packed->size == 0)
			continue;
		if (!nvram_record_unpack(&record, slot, packed->data, packed->size, err)) {
			nvram_store_free(&image->store);
			return false;
		}
		*nvram_store_add(&image->store) = record;
	}
	return true;
}

static bool is_unsettled(const uint8_t *data, size_t size)
{
	struct floppy_outcome outcome;
	struct buffer copy = { 0 };
	struct error unread;
	bool unsettled;

	buffer_add(&copy, data, size);
	unsettled = floppy_outcome_read(&outcome, &copy, &unread) && outcome.unsettled;
	buffer_free(&copy);
	return unsettled;
}

bool nvram_floppy_decode(struct nvram_image *image, const uint8_t *data, size_t size,
			 enum nvram_floppy_part part, struct error *err)
{
	struct buffer file = { 0 };
	bool ok = fat12_read(data, size, file_names[part], &file, err);

	*image = (struct nvram_image){ .kind = NVRAM_IMAGE_FLOPPY };
	if (ok && part == NVRAM_FLOPPY_MACHINE) {
		image->unsettled = is_unsettled(data, size);
		ok = decode_machine(image, &file, err);
	} else if (ok) {
		ok = decode_job(image, &file, err) || error_prefix(err, "%s", file_names[part]);
	}
	buffer_free(&file);
	return ok;
}

bool nvram_floppy_file_decode(struct nvram_image *image, const uint8_t *data, size_t size,
			      struct error *err)
{
	struct buffer file = { 0 };
	bool ok;

	*image = (struct nvram_image){ .kind = NVRAM_IMAGE_FLOPPY_FILE };
	buffer_add(&file, data, size);
	ok = size >= MACHINE_FILE_SIZE ? decode_machine(image, &file, err)
				       : decode_job(image, &file, err);
	buffer_free(&file);
	return ok;
}

bool nvram_image_decode_part(struct nvram_image *image, const struct buffer *file,
			     enum nvram_floppy_part part, struct error *err)
{
	if (part == NVRAM_FLOPPY_MACHINE)
		return nvram_image_decode(image, file->data, file->size, err);
	if (nvram_is_floppy(file->data, file->size))
		return nvram_floppy_decode(image, file->data, file->size, part, err);
	return error_set(err, ERROR_INPUT,
			 "it is not the image of a boot floppy, so it has no %s in it; leave out "
			 "the option",
			 file_names[part]);
}

const char *nvram_floppy_caveat(const struct nvram_image *image)
{
	if (image->unsettled)
		return "the floppy's last write did not finish, so these records may be damaged or "
		       "out of date; its backup has those from before";
	if (image->incomplete)
		return "the NVRAM could not all be read when this was copied, so records may be "
		       "missing";
	return NULL;
}
