#include "base/bundle.h"

#include <stdlib.h>
#include <string.h>

void bundle_add(struct bundle *bundle, const char *name, const uint8_t *data, size_t size)
{
	struct bundle_file *file = ARRAY_APPEND(bundle->files, bundle->file_count);

	file->name = mem_strdup(name);
	buffer_add(&file->content, data, size);
}

bool bundle_file_holds(const struct bundle_file *file, const uint8_t *data, size_t size)
{
	return file->content.size == size && memcmp(buffer_text(&file->content), data, size) == 0;
}

void bundle_free(struct bundle *bundle)
{
	for (size_t i = 0; i < bundle->file_count; i++) {
		free(bundle->files[i].name);
		buffer_free(&bundle->files[i].content);
	}
	free(bundle->files);
	buffer_free(&bundle->text);
	*bundle = (struct bundle){ 0 };
}
