/* Slot records as text and JSON, exactly as they are stored. */
#ifndef ECU_PRINT_RECORD_H
#define ECU_PRINT_RECORD_H

#include "nvram/record.h"
#include "ui/cli.h"

/* Appends port writes to a `writes[]` array. */
void print_writes_json(json_t *array, const struct nvram_write *writes, size_t count);

/* Adds `functions[]`, `writes[]` and the header's fields to a slot's object. */
void print_record_json(json_t *slot, const struct nvram_record *record);

/* A table of the record's functions, with their port writes and free-form data. */
void print_record(struct cli *cli, const struct nvram_record *record);

#endif
