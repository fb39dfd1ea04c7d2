/* The input becomes the content of the floppy's files, under a seal that fits it. */
#include <stdlib.h>
#include <zlib.h>

#include "base/bytes.h"
#include "base/fat12.h"
#include "host/floppy_file.h"
#include "nvram/image.h"
#include "tests/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const names[] = { MACHINE_FILE, PENDING_FILE, RESULT_FILE };
	static struct buffer image;
	struct floppy_machine machine;
	struct floppy_outcome outcome;
	struct buffer file = { 0 };
	struct error err;
	struct nvram_image decoded;

	if (!image.size && !floppy_build(720, &image, &err))
		abort();
	put_le(buffer_extend(&file, SEAL_SIZE) + SEAL_MAGIC, 4, SEAL_MAGIC_VALUE);
	buffer_add(&file, data, size);
	put_le(file.data + SEAL_VERSION, 4, FLOPPY_FORMAT_VERSION);
	put_le(file.data + SEAL_LENGTH, 4, (uint32_t)file.size);
	put_le(file.data + SEAL_CRC, 4, (uint32_t)crc32(0, file.data + SEAL_SIZE, (unsigned)size));
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (!fat12_update(image.data, image.size, names[i], file.data, file.size, &err))
			fat12_update(image.data, image.size, names[i], NULL, 0, &err);

	floppy_machine_read(&machine, &image, &err);
	floppy_machine_free(&machine);
	floppy_outcome_read(&outcome, &image, &err);
	if (nvram_image_decode(&decoded, file.data, file.size, &err))
		nvram_store_free(&decoded.store);
	if (nvram_image_decode(&decoded, image.data, image.size, &err))
		nvram_store_free(&decoded.store);
	buffer_free(&file);
	return 0;
}
