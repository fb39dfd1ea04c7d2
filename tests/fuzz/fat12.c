#include "base/fat12.h"

#include <stdlib.h>
#include <string.h>

#include "tests/support/fuzz.h"

static bool visit(void *context, const struct fat12_file *file, struct error *err)
{
	size_t *left = context;

	(void)err;
	if (file->size > *left || !*file->path || *file->path == '/' || strstr(file->path, ".."))
		abort();
	*left -= file->size;
	return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const uint8_t news[] = "news";
	uint8_t *copy = mem_dup(data, size);
	struct buffer file = { 0 };
	struct error err;
	size_t left = size;

	if (fat12_walk(data, size, visit, &left, &err) != fat12_recognise(data, size))
		abort();
	fat12_read(data, size, "A.CFG", &file, &err);
	fat12_update(copy, size, "A.CFG", news, sizeof(news), &err);
	buffer_free(&file);
	free(copy);
	return 0;
}
