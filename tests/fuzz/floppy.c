/* The input becomes the content of the floppy's files, under a seal that fits it. */
#include <stdlib.h>
#include <zlib.h>

#include "base/bytes.h"
#include "base/fat12.h"
#include "host/floppy_file.h"
#include "tests/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const names[] = { MACHINE_FILE, PENDING_FILE, RESULT_FILE };
	static struct buffer image;
	struct floppy_machine machine;
	struct floppy_outcome outcome;
	struct buffer file = { 0 };
	struct error err;
	uint32_t number;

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
	floppy_outcome_read(&outcome, &number, &image, &err);
	buffer_free(&file);
	return 0;
}
