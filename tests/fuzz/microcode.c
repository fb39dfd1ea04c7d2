/* Intel HEX and raw images. */
#include <stdlib.h>

#include "aha/microcode.h"
#include "tests/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct microcode code;
	struct error err;

	if (!microcode_parse("input", data, size, &code, &err))
		return 0;
	if (code.size == 0 || code.size > MICROCODE_MAX_SPAN || code.gap_size >= code.size)
		abort();
	microcode_free(&code);
	return 0;
}
