#include "ecu/workspace/memory.h"

#include <inttypes.h>

#include "base/text.h"

#define KIB 1024U
/* What is left over when a machine with 1 MiB keeps the rest for base memory and its BIOS. */
#define LEAST_EXTENDED_KIB 256U

static bool read_kib(const char *text, uint32_t *kib, struct error *err)
{
	uint64_t bytes = 0;

	if (!text_parse_size(text, KIB, &bytes) || bytes / KIB > UINT32_MAX)
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is not an amount of memory; write it as 640K or 15M",
				 text);
	*kib = (uint32_t)(bytes / KIB);
	return true;
}

bool memory_read_edit(const char *base, const char *extended, struct edit *edit, char **doubt,
		      struct error *err)
{
	uint64_t bare = 0;

	*edit = (struct edit){ .kind = EDIT_MEMORY };
	*doubt = NULL;
	if (!read_kib(base, &edit->base_kib, err) || !read_kib(extended, &edit->extended_kib, err))
		return false;
	if (!text_parse_number(extended, KIB - 1, &bare) || bare == 0)
		return true;
	if (bare >= LEAST_EXTENDED_KIB) {
		*doubt = mem_printf("%s is taken as %" PRIu64 " KiB of extended memory; for MiB, "
				    "write %" PRIu64 "M",
				    extended, bare, bare);
		return true;
	}
	edit->extended_kib *= KIB;
	/* Modules come in even sizes, so an even number may well be meant as the total. */
	if (bare % 2 == 0)
		*doubt = mem_printf("%s is taken as %" PRIu64 " MiB of extended memory, not KiB; a "
				    "machine with %" PRIu64 " MiB in all has %" PRIu64 "M",
				    extended, bare, bare, bare - 1);
	else
		*doubt = mem_printf("%s is taken as %" PRIu64 " MiB of extended memory, not KiB",
				    extended, bare);
	return true;
}
