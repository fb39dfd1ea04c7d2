/* What `ecu library add` is given: archives and floppy images, also inside each other. */
#include "cfg/gather.h"
#include "tests/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct cfg_gathering gathering = { 0 };
	struct error err;

	cfg_gather_data(&gathering, "DISK.ZIP", data, size, &err);
	cfg_gathering_free(&gathering);
	return 0;
}
