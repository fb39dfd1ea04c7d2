/* The end of a boot sector, which holds the partition table. */
#include <stdlib.h>
#include <string.h>

#include "base/mem.h"
#include "disk/geometry.h"
#include "tests/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uint8_t sector[GEOMETRY_SECTOR_SIZE] = { 0 };
	struct geometry geometry;

	size = MIN(size, sizeof(sector));
	if (size > 0)
		memcpy(&sector[sizeof(sector) - size], data, size);

	const struct partition_table table = geometry_read_table(sector);

	if (geometry_infer(&table, UINT32_MAX, &geometry) && !geometry_fits(&table, geometry))
		abort();
	return 0;
}
