/*
 * A text and the files that travel with it. A zeroed bundle is empty. It owns everything in it, and
 * ends with bundle_free.
 */
#ifndef BASE_BUNDLE_H
#define BASE_BUNDLE_H

#include "base/buffer.h"

struct bundle_file {
	char *name;
	struct buffer content;
};

struct bundle {
	struct buffer text;
	struct bundle_file *files;
	size_t file_count;
};

void bundle_add(struct bundle *bundle, const char *name, const uint8_t *data, size_t size);
bool bundle_file_holds(const struct bundle_file *file, const uint8_t *data, size_t size);
void bundle_free(struct bundle *bundle);

#endif
