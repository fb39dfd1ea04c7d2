/* The limits of the stored formats, checked before anything is written. */
#include <inttypes.h>

#include "nvram/lists.h"
#include "nvram/store.h"

#define LAST_IRQ 15
#define LAST_DMA 7

static bool within(size_t count, size_t limit, const char *what, struct error *err)
{
	return count <= limit ||
	       error_set(err, ERROR_BAD_NEWS, "it has %zu %s, and the firmware can store %zu",
			 count, what, limit);
}

static bool check_counts(const struct nvram_function *function, struct error *err)
{
	if (!within(function->selection_count, NVRAM_MAX_SELECTIONS, "selection bytes", err) ||
	    !within(nvram_type_size(function), NVRAM_MAX_TYPE, "characters of type text", err))
		return false;
	if (function->free_form)
		return within(function->data_size, NVRAM_MAX_DATA, "bytes of free-form data", err);
	return within(function->memory_count, NVRAM_MAX_MEMORY, "memory ranges", err) &&
	       within(function->irq_count, NVRAM_MAX_IRQS, "IRQs", err) &&
	       within(function->dma_count, NVRAM_MAX_DMAS, "DMA channels", err) &&
	       within(function->port_count, NVRAM_MAX_PORTS, "port ranges", err);
}

static bool check_memory(const struct nvram_memory *memory, struct error *err)
{
	if (memory->address % NVRAM_MEMORY_ADDRESS_UNIT != 0)
		return error_set(err, ERROR_BAD_NEWS,
				 "its memory at %" PRIX32 "h does not start on a multiple of 256",
				 memory->address);
	if (memory->size == 0 || memory->size > NVRAM_MEMORY_PER_ENTRY ||
	    memory->size % NVRAM_MEMORY_SIZE_UNIT != 0)
		return error_set(err, ERROR_BAD_NEWS,
				 "its memory range of %" PRIu32
				 " bytes is not a whole number of KiB from 1 KiB to 64 MiB",
				 memory->size);
	return true;
}

static bool check_resources(const struct nvram_function *function, struct error *err)
{
	for (size_t i = 0; i < function->memory_count; i++)
		if (!check_memory(&function->memory[i], err))
			return false;
	for (size_t i = 0; i < function->irq_count; i++)
		if (function->irqs[i].line > LAST_IRQ)
			return error_set(err, ERROR_BAD_NEWS, "there is no IRQ %u",
					 function->irqs[i].line);
	for (size_t i = 0; i < function->dma_count; i++)
		if (function->dmas[i].channel > LAST_DMA)
			return error_set(err, ERROR_BAD_NEWS, "there is no DMA channel %u",
					 function->dmas[i].channel);
	for (size_t i = 0; i < function->port_count; i++) {
		const struct nvram_ports *ports = &function->ports[i];

		if (ports->count == 0 || ports->count > NVRAM_PORTS_PER_ENTRY)
			return error_set(
				err, ERROR_BAD_NEWS,
				"its range at %Xh has %u ports, and an entry holds 1 to %d",
				ports->first, ports->count, NVRAM_PORTS_PER_ENTRY);
	}
	return true;
}

static bool check_writes(const struct nvram_function *function, struct error *err)
{
	size_t bytes = 0;

	if (!within(function->write_count, NVRAM_LIST_ROOM, "port writes", err))
		return false;
	for (size_t i = 0; i < function->write_count; i++) {
		const struct nvram_write *write = &function->writes[i];

		if (write->width != 1 && write->width != 2 && write->width != 4)
			return error_set(err, ERROR_BAD_NEWS, "its write to %Xh is %u bytes wide",
					 write->port, write->width);
		if ((uint64_t)(write->value | write->mask) >> (8 * write->width) != 0)
			return error_set(err, ERROR_BAD_NEWS,
					 "its write to %Xh does not fit in %u bits", write->port,
					 8U * write->width);
		bytes += nvram_write_size(write);
	}
	return within(bytes, NVRAM_MAX_WRITE_BYTES, "bytes of port writes", err);
}

static bool check_function(const struct nvram_function *function, struct error *err)
{
	return check_counts(function, err) &&
	       (function->free_form ||
		(check_resources(function, err) && check_writes(function, err)));
}

static bool check_record(const struct nvram_record *record, struct error *err)
{
	struct buffer packed = { 0 };
	bool ok;

	if (!within(record->function_count, NVRAM_MAX_FUNCTIONS, "functions", err))
		return false;
	for (size_t i = 0; i < record->function_count; i++)
		if (!check_function(&record->functions[i], err))
			return error_prefix(err, "function %zu", i);
	nvram_record_pack(record, &packed);
	ok = within(packed.size, UINT16_MAX, "bytes", err);
	buffer_free(&packed);
	return ok;
}

bool nvram_record_check(const struct nvram_record *record, struct error *err)
{
	char id[EISA_ID_TEXT_SIZE];

	if (check_record(record, err))
		return true;
	eisa_id_format(record->id, id);
	return error_prefix(err, "the record for slot %u (%s) cannot be stored", record->slot, id);
}

bool nvram_store_check(const struct nvram_store *store, struct error *err)
{
	for (size_t i = 0; i < store->record_count; i++) {
		const struct nvram_record *record = &store->records[i];

		if (record->slot >= NVRAM_SLOTS)
			return error_set(err, ERROR_BAD_NEWS,
					 "there is a record for slot %u, and the last slot is %d",
					 record->slot, NVRAM_SLOTS - 1);
		if (nvram_store_find(store, record->slot) != record)
			return error_set(err, ERROR_BAD_NEWS,
					 "there are two records for slot %u, and a machine can "
					 "store only one",
					 record->slot);
		if (!nvram_record_check(record, err))
			return false;
	}
	return true;
}
