/* Every field in which two records of one board differ. */
#ifndef NVRAM_DIFFERENCE_H
#define NVRAM_DIFFERENCE_H

#include "nvram/record.h"

enum nvram_field {
	/* In the order of enum nvram_entry_kind. */
	NVRAM_FIELD_IRQS,
	NVRAM_FIELD_DMAS,
	NVRAM_FIELD_PORTS,
	NVRAM_FIELD_MEMORY,
	NVRAM_FIELD_WRITES,

	NVRAM_FIELD_STATE,
	NVRAM_FIELD_TYPE,
	NVRAM_FIELD_DATA,
	NVRAM_FIELD_SELECTIONS,
	NVRAM_FIELD_FUNCTION, /* all of one that only one of the records has */

	NVRAM_FIELD_SLOT_FLAGS,
	NVRAM_FIELD_REVISION,
	NVRAM_FIELD_CHECKSUM,
};

/* Each pair is for the first record and the second. */
struct nvram_difference {
	enum nvram_field field;
	size_t places[2];     /* of the function; SIZE_MAX where there is none */
	const char *words[2]; /* the part of the field that differs; "" for nothing */
	bool in_attributes;   /* of an entry, such as a DMA channel's timing */
};

/* Returns their number, which is 0 only if nvram_record_equal. They are kept in `arena`. */
size_t nvram_differences(const struct nvram_record *a, const struct nvram_record *b,
			 struct arena *arena, struct nvram_difference **differences);

/* "DMA", "selection bytes" */
const char *nvram_field_name(enum nvram_field field);

#endif
