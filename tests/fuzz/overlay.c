/* An overlay's XML, and the use of every field of one that is accepted. */
#include <stdlib.h>

#include "plan/overlay.h"
#include "tests/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error err;
	struct overlay *overlay = overlay_parse(data, size, "X.xml", &err);

	if (!overlay)
		return 0;

	uint8_t *block = mem_dup(overlay->defaults, overlay->size);

	for (size_t i = 0; i < overlay->form_count; i++)
		overlay_conform(overlay, &overlay->forms[i], block);
	for (size_t i = 0; i < overlay->field_count; i++)
		if (!overlay_get(overlay, &overlay->fields[i], block, overlay->row_count - 1))
			abort();
	free(block);
	overlay_free(overlay);
	return 0;
}
