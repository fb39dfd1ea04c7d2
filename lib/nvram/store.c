#include "nvram/store.h"

#include <stdlib.h>

struct nvram_record *nvram_store_add(struct nvram_store *store)
{
	return ARRAY_APPEND(store->records, store->record_count);
}

const struct nvram_record *nvram_store_find(const struct nvram_store *store, unsigned slot)
{
	for (size_t i = 0; i < store->record_count; i++)
		if (store->records[i].slot == slot)
			return &store->records[i];
	return NULL;
}

void nvram_store_free(struct nvram_store *store)
{
	for (size_t i = 0; i < store->record_count; i++)
		nvram_record_free(&store->records[i]);
	free(store->records);
	*store = (struct nvram_store){ 0 };
}

int nvram_store_difference(const struct nvram_store *a, const struct nvram_store *b)
{
	for (unsigned slot = 0; slot <= UINT8_MAX; slot++) {
		const struct nvram_record *first = nvram_store_find(a, slot);
		const struct nvram_record *second = nvram_store_find(b, slot);

		if (first && second ? !nvram_record_equal(first, second) : first != second)
			return (int)slot;
	}
	return -1;
}
