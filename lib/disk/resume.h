/*
 * May an image be carried on from this drive? Its map must be of a drive of this name, size and
 * address, and the blocks that it calls copied must be what the drive holds now.
 */
#ifndef DISK_RESUME_H
#define DISK_RESUME_H

#include "disk/image.h"

/*
 * Fills the image's surface from the map, or refuses. It reads the drive, and writes nothing.
 * `size` is that of the image file.
 */
bool resume_check(struct image *image, const struct mapfile *file, uint64_t size,
		  struct error *err);

/*
 * After the reading. If retries were all that was left, and they have left nothing, the whole image
 * is compared now, since it is about to be called complete.
 */
bool resume_confirm(struct image *image, struct error *err);

#endif
