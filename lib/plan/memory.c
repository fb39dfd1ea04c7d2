#include "plan/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "plan/record.h"

#define MEMORY_TYPE "MEM;FITTED"
#define KIB 1024U
#define EXTENDED_START 0x100000U
#define ISA_END 0x1000000U
#define MOST_BASE_KIB 640U
/* The last MiB of the address space holds the BIOS. */
#define MOST_EXTENDED_KIB (4094U * KIB)
#define DWORD_WIDE 2
#define DECODES_32_LINES 2

bool plan_set_memory(struct plan *plan, uint32_t base_kib, uint32_t extended_kib, struct error *err)
{
	if ((base_kib < MEMORY_LEAST_BASE_KIB || base_kib > MOST_BASE_KIB) &&
	    (base_kib != 0 || extended_kib != 0))
		return error_set(err, ERROR_INPUT,
				 "a PC has from %u to %u KiB of base memory, not %" PRIu32
				 "; nearly all have %u",
				 MEMORY_LEAST_BASE_KIB, MOST_BASE_KIB, base_kib, MOST_BASE_KIB);
	if (extended_kib > MOST_EXTENDED_KIB)
		return error_set(err, ERROR_INPUT,
				 "an EISA machine can address at most %u MiB of extended memory",
				 MOST_EXTENDED_KIB / KIB);
	plan->base_kib = base_kib;
	plan->extended_kib = extended_kib;
	return true;
}

bool memory_is_listed(const struct plan *plan, const struct plan_board *board)
{
	return board->slot == 0 && plan->base_kib != 0;
}

static void add_range(struct holdings *list, uint64_t first, uint64_t end)
{
	if (first < end)
		*ARRAY_APPEND(list->items, list->count) = (struct holding){
			.resource = { CFG_MEMORY, (uint32_t)first, (uint32_t)(end - 1),
				      .ram = true },
			.place = SIZE_MAX,
		};
}

void memory_add_fitted(struct holdings *list, const struct plan *plan)
{
	add_range(list, 0, (uint64_t)plan->base_kib * KIB);
	add_range(list, EXTENDED_START, EXTENDED_START + (uint64_t)plan->extended_kib * KIB);
}

/* Adds the whole KiBs from `first` to `end` that none of `taken` covers. */
static void add_gaps(struct holdings *list, const struct holdings *taken, uint64_t first,
		     uint64_t end)
{
	while (first < end) {
		uint64_t gap_end = first < ISA_END ? MIN(end, ISA_END) : end;
		uint64_t resume = gap_end;

		for (size_t i = 0; i < taken->count; i++) {
			const struct plan_resource *held = &taken->items[i].resource;

			if (held->kind == CFG_MEMORY && held->last >= first &&
			    held->first < gap_end) {
				gap_end = held->first - held->first % KIB;
				resume = ((uint64_t)held->last / KIB + 1) * KIB;
			}
		}
		add_range(list, first, gap_end);
		first = resume;
	}
}

void memory_add_unlisted(struct holdings *list, const struct plan *plan)
{
	struct holdings fitted = { 0 };
	struct holdings taken = { 0 };

	memory_add_fitted(&fitted, plan);
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (plan->boards[slot])
			holdings_add_board(&taken, plan, plan->boards[slot]);
	for (size_t i = 0; i < fitted.count; i++)
		add_gaps(list, &taken, fitted.items[i].resource.first,
			 (uint64_t)fitted.items[i].resource.last + 1);
	free(fitted.items);
	free(taken.items);
}

bool memory_is_function(const struct nvram_function *function)
{
	return strcmp(function->type, MEMORY_TYPE) == 0;
}

static void add_functions(const struct plan *plan, struct nvram_record *record)
{
	struct nvram_function *function = NULL;
	struct holdings ranges = { 0 };

	memory_add_unlisted(&ranges, plan);
	for (size_t i = 0; i < ranges.count; i++) {
		const struct plan_resource *range = &ranges.items[i].resource;

		for (uint64_t at = range->first; at <= range->last; at += NVRAM_MEMORY_PER_ENTRY) {
			if (!function || function->memory_count == NVRAM_MAX_MEMORY) {
				function = nvram_record_add_function(record);
				text_copy(function->type, sizeof(function->type), MEMORY_TYPE);
			}
			function->memory[function->memory_count++] = (struct nvram_memory){
				.address = (uint32_t)at,
				.size = (uint32_t)MIN(range->last - at + 1, NVRAM_MEMORY_PER_ENTRY),
				.type = NVRAM_MEMORY_SYSTEM,
				.width = DWORD_WIDE,
				.decode = DECODES_32_LINES,
				.writable = true,
				.cacheable = true,
			};
		}
	}
	free(ranges.items);
}

bool memory_differs(const struct plan *plan, const struct plan_board *board)
{
	struct nvram_record held = { 0 };
	struct nvram_record wanted = { 0 };
	bool differs;

	if (!memory_is_listed(plan, board))
		return false;
	for (size_t i = 0; board->stored && i < board->stored->function_count; i++)
		if (memory_is_function(&board->stored->functions[i]))
			*nvram_record_add_function(&held) = board->stored->functions[i];
	add_functions(plan, &wanted);
	differs = !nvram_record_equal(&held, &wanted);
	nvram_record_free(&held);
	nvram_record_free(&wanted);
	return differs;
}

/* They go before our set-up functions, where record_make will carry them over. */
void memory_put(const struct plan *plan, struct nvram_record *record)
{
	struct nvram_record old = *record;

	record->functions = NULL;
	record->function_count = 0;
	for (size_t i = 0; i < old.function_count; i++)
		if (!memory_is_function(&old.functions[i]) && !record_is_setup(&old.functions[i]))
			*nvram_record_add_function(record) = old.functions[i];
	add_functions(plan, record);
	for (size_t i = 0; i < old.function_count; i++)
		if (record_is_setup(&old.functions[i]) &&
		    (old.functions[i].write_count > 0 || record->function_count == 0))
			*nvram_record_add_function(record) = old.functions[i];
	nvram_record_free(&old);
}
