/* The stores on our boot floppy, from its image or from a file that was copied off it. */
#ifndef NVRAM_FLOPPY_H
#define NVRAM_FLOPPY_H

#include "nvram/image.h"

enum nvram_floppy_part {
	NVRAM_FLOPPY_MACHINE,  /* what the machine held when the agent last ran */
	NVRAM_FLOPPY_BACKUP,   /* what it held before the last job */
	NVRAM_FLOPPY_REPLACED, /* what it held before that backup was restored */
	NVRAM_FLOPPY_PENDING,  /* what the last job was to write */
};

bool nvram_is_floppy(const uint8_t *data, size_t size);
bool nvram_is_floppy_file(const uint8_t *data, size_t size);

/* As nvram_image_decode, for one part of a floppy's image, and for one file. */
bool nvram_floppy_decode(struct nvram_image *image, const uint8_t *data, size_t size,
			 enum nvram_floppy_part part, struct error *err);
bool nvram_floppy_file_decode(struct nvram_image *image, const uint8_t *data, size_t size,
			      struct error *err);

/* nvram_image_decode for NVRAM_FLOPPY_MACHINE. Any other part needs a floppy's image. */
bool nvram_image_decode_part(struct nvram_image *image, const struct buffer *file,
			     enum nvram_floppy_part part, struct error *err);

/* Why the records may not be a whole configuration, in the form of an error message; or NULL. */
const char *nvram_floppy_caveat(const struct nvram_image *image);

#endif
