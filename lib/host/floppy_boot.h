/* Whether a floppy image would start the agent, and give it the files that it works on. */
#ifndef HOST_FLOPPY_BOOT_H
#define HOST_FLOPPY_BOOT_H

#include "base/buffer.h"

/* Why it would not, or NULL. The image is a FAT12 volume. */
const char *floppy_boot_problem(const struct buffer *image);

#endif
