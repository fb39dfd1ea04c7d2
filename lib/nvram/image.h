/* Finds the stored configuration in a file, whatever kind of store it was copied from. */
#ifndef NVRAM_IMAGE_H
#define NVRAM_IMAGE_H

#include "nvram/store.h"

#define NVRAM_IMAGE_MAX_SIZE ((size_t)16 << 20)

enum nvram_image_kind {
	NVRAM_IMAGE_ESCD,
	NVRAM_IMAGE_86BOX, /* the .nvr file of an emulated EISA machine */
	NVRAM_IMAGE_AMI,   /* the same store, copied from a real one */
	NVRAM_IMAGE_FLASH,
	NVRAM_IMAGE_HP,
	NVRAM_IMAGE_FLOPPY,	 /* our boot floppy */
	NVRAM_IMAGE_FLOPPY_FILE, /* one file, copied off it */
};

struct nvram_image {
	enum nvram_image_kind kind;
	size_t offset;	   /* of the store in the file */
	size_t others;	   /* further ESCDs in a flash dump; the one with most boards is taken */
	bool bad_checksum; /* only a store that starts the file is decoded in spite of one */
	bool by_directory; /* the records are those of the EISA block of an AMI store */
	bool incomplete;   /* from a floppy: the agent could not read all of the store */
	bool unsettled; /* from a floppy: the machine's store, after a write that did not finish */
	struct nvram_store store; /* the caller frees it */
};

/* For messages: "ESCD" or "store". */
const char *nvram_image_noun(const struct nvram_image *image);

/* On failure, an ERROR_INPUT, there is nothing to free. */
bool nvram_image_decode(struct nvram_image *image, const uint8_t *data, size_t size,
			struct error *err);

#endif
