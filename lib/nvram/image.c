#include "nvram/image.h"

#include <string.h>

#include "nvram/ami.h"
#include "nvram/escd.h"
#include "nvram/floppy.h"
#include "nvram/hp.h"

/* A real dump has one for each PCI board and a few in the BIOS's code. */
#define MAX_SIGNATURES 256

static const uint8_t nvr_trailer[] = { 'E', 'I', 'S', 'A', 'C', 'F', 'G', 2 };

static bool is_86box(const uint8_t *data, size_t size)
{
	return size == NVRAM_AMI_SIZE + sizeof(nvr_trailer) &&
	       memcmp(data + NVRAM_AMI_SIZE, nvr_trailer, sizeof(nvr_trailer)) == 0;
}

/* BIOS code holds blank templates, so the first match is not always the live one. */
static bool search(struct nvram_image *image, const uint8_t *data, size_t size, size_t *found,
		   struct error *err)
{
	size_t signatures = 0;

	for (size_t at = 0; at < size; at++) {
		struct nvram_store store;

		if (!nvram_escd_starts(data + at, size - at))
			continue;
		if (++signatures > MAX_SIGNATURES) {
			nvram_store_free(&image->store);
			return error_set(err, ERROR_INPUT,
					 "it has more than the limit of %d ESCD signatures; cut "
					 "out the part that holds the store",
					 MAX_SIGNATURES);
		}
		if (!nvram_escd_sums(data + at, size - at) ||
		    !nvram_escd_decode(&store, data + at, size - at, NULL))
			continue;
		if (++*found > 1 && store.record_count <= image->store.record_count) {
			nvram_store_free(&store);
			continue;
		}
		nvram_store_free(&image->store);
		image->store = store;
		image->offset = at;
	}
	return true;
}

/* An ESCD that it also holds may be stale, so it is taken only where the directory is of no use. */
static bool decode_ami(struct nvram_image *image, const uint8_t *data, size_t size, size_t found,
		       struct error *err)
{
	const bool has_boards = image->store.record_count > 0;
	struct nvram_store store;

	image->kind = is_86box(data, size) ? NVRAM_IMAGE_86BOX : NVRAM_IMAGE_AMI;
	if (found > 0 && !nvram_ami_has_records(data))
		return true;
	if (!nvram_ami_decode(&store, data, err)) {
		if (has_boards)
			return true;
		nvram_store_free(&image->store);
		return error_prefix(err,
				    "it looks like the store of an AMI EISA BIOS, but is damaged");
	}
	nvram_store_free(&image->store);
	image->store = store;
	image->offset = 0;
	image->by_directory = true;
	image->bad_checksum = !nvram_ami_sums(data);
	return true;
}

const char *nvram_image_noun(const struct nvram_image *image)
{
	return image->by_directory ? "store" : "ESCD";
}

bool nvram_image_decode(struct nvram_image *image, const uint8_t *data, size_t size,
			struct error *err)
{
	size_t found = 0;

	*image = (struct nvram_image){ .kind = NVRAM_IMAGE_ESCD };
	if (size == 0)
		return error_set(err, ERROR_INPUT, "the file is empty; copy the store again");
	if (nvram_escd_starts(data, size)) {
		image->bad_checksum = !nvram_escd_sums(data, size);
		return nvram_escd_decode(&image->store, data, size, err) ||
		       error_set(err, ERROR_INPUT, "%s; copy the store again", err->message);
	}
	if (nvram_is_floppy(data, size))
		return nvram_floppy_decode(image, data, size, NVRAM_FLOPPY_MACHINE, err);
	if (nvram_is_floppy_file(data, size))
		return nvram_floppy_file_decode(image, data, size, err);
	if (!search(image, data, size, &found, err))
		return false;
	if (nvram_ami_starts(data, size) && (size == NVRAM_AMI_SIZE || is_86box(data, size)))
		return decode_ami(image, data, size, found, err);
	if (found > 0) {
		image->kind = is_86box(data, size) ? NVRAM_IMAGE_86BOX : NVRAM_IMAGE_FLASH;
		image->others = found - 1;
		return true;
	}
	if (nvram_hp_plausible(data, size)) {
		image->kind = NVRAM_IMAGE_HP;
		return nvram_hp_decode(&image->store, data, size, err) ||
		       error_prefix(err, "it looks like an HP EEPROM, but is damaged");
	}
	return error_set(err, ERROR_INPUT,
			 "there is no intact stored configuration in it; give an ESCD, a flash "
			 "dump that holds one, an AMI EISA store or 86Box .nvr file, an HP PA-RISC "
			 "EEPROM, or a boot "
			 "floppy's image or BACKUP.DAT");
}
