#include "plan/function.h"

#include <string.h>

#include "base/text.h"

#define FIRST_WORD_DMA 4
#define BYTE_RANGE (UINT8_MAX + 1)

static const uint8_t doubt_bytes[] = {
	[PLAN_SURE] = 0,
	[PLAN_UNSURE_WITHIN] = 0xFE,
	[PLAN_UNSURE] = 0xFF,
};

static size_t bytes_for(size_t range)
{
	size_t bytes = 1;

	for (size_t last = range - 1; last > UINT8_MAX; last >>= 8)
		bytes++;
	return bytes;
}

/* What does not fit is left out: stored.c then finds it again from the resources and writes. */
static void put_number(struct nvram_function *stored, uint32_t number, size_t range)
{
	for (size_t i = 0; i < bytes_for(range) && stored->selection_count < NVRAM_MAX_SELECTIONS;
	     i++)
		stored->selections[stored->selection_count++] = (uint8_t)(number >> 8 * i);
}

struct reader {
	const struct nvram_function *stored;
	size_t at;
	bool failed;
};

static uint32_t get_number(struct reader *reader, size_t range)
{
	uint32_t number = 0;

	for (size_t i = 0; i < bytes_for(range); i++, reader->at++)
		if (reader->at < NVRAM_MAX_SELECTIONS)
			number |= (uint32_t)reader->stored->selections[reader->at] << 8 * i;
	reader->failed |= number >= range || (range > 1 && reader->at > NVRAM_MAX_SELECTIONS);
	return number < range ? number : 0;
}

static void put_selection(struct nvram_function *stored, const struct cfg_function *setting,
			  const struct plan_selection *selection)
{
	const struct variant variant = variant_of(setting, selection);

	put_number(stored, selection->choice, setting->choice_count);
	if (variant.subchoice)
		put_number(stored, selection->subchoice, variant.choice->subchoice_count);
	if (variant_totals(variant))
		put_number(stored, selection->total, variant_totals(variant)->count);
	for (size_t i = 0; i < selection->candidate_count; i++)
		if (variant_group(variant, i)->candidate_count > 1)
			put_number(stored, selection->candidates[i],
				   variant_group(variant, i)->candidate_count);
}

void function_put_selections(const struct cfg_function *function,
			     const struct plan_selection *selections, struct nvram_function *stored)
{
	memset(stored->selections, 0, sizeof(stored->selections));
	stored->selection_count = 0;
	for (size_t i = 0; i < function_part_count(function); i++) {
		const struct cfg_function *part = function_part(function, i);

		if (part->choice_count > 0)
			put_selection(stored, part, &selections[part->setting]);
	}
	for (size_t i = 0; i < function_part_count(function); i++) {
		const struct cfg_function *part = function_part(function, i);

		if (part->choice_count > 0)
			put_number(stored, doubt_bytes[selections[part->setting].doubt],
				   BYTE_RANGE);
	}
	/* The firmware's block loses trailing zeros, so without them a record reads back the same.
	 */
	while (stored->selection_count > 0 && stored->selections[stored->selection_count - 1] == 0)
		stored->selection_count--;
	stored->selection_count = MAX(stored->selection_count, 1);
}

static void get_selection(struct reader *reader, const struct cfg_function *setting,
			  struct plan_selection *selection)
{
	const unsigned choice = get_number(reader, setting->choice_count);
	const size_t subchoices = setting->choices[choice].subchoice_count;
	const bool has_choice = !reader->failed;
	struct variant variant;

	selection_start(selection, setting, choice,
			subchoices ? get_number(reader, subchoices) : 0);
	variant = variant_of(setting, selection);
	if (variant_totals(variant))
		selection->total = get_number(reader, variant_totals(variant)->count);
	for (size_t i = 0; i < selection->candidate_count; i++)
		if (variant_group(variant, i)->candidate_count > 1)
			selection->candidates[i] =
				get_number(reader, variant_group(variant, i)->candidate_count);
	selection->doubt = !has_choice	    ? PLAN_UNSURE
			   : reader->failed ? PLAN_UNSURE_WITHIN
					    : PLAN_SURE;
}

static void get_doubt(struct reader *reader, struct plan_selection *selection)
{
	const uint32_t byte = get_number(reader, BYTE_RANGE);

	for (enum plan_doubt doubt = selection->doubt; doubt <= PLAN_UNSURE; doubt++)
		if (byte == doubt_bytes[doubt])
			selection->doubt = doubt;
}

void function_decode(const struct cfg_function *function, const struct nvram_function *stored,
		     struct plan_selection *selections)
{
	struct reader reader = { .stored = stored };

	for (size_t i = 0; i < function_part_count(function); i++) {
		const struct cfg_function *part = function_part(function, i);

		if (part->choice_count > 0)
			get_selection(&reader, part, &selections[part->setting]);
	}
	for (size_t i = 0; i < function_part_count(function); i++)
		if (function_part(function, i)->choice_count > 0)
			get_doubt(&reader, &selections[function_part(function, i)->setting]);
}

static void add_item(struct buffer *type, const char *item)
{
	if (item[0] == '\0')
		return;
	buffer_add_byte(type, ';');
	text_encode_cp437(item, type);
}

void function_add_type(struct buffer *type, const struct cfg_function *setting,
		       struct variant variant)
{
	if (setting->parent)
		add_item(type, setting->type);
	add_item(type, variant.choice->subtype);
	if (variant.subchoice)
		add_item(type, variant.subchoice->subtype);
}

bool function_has_type(const struct cfg_function *function, const struct nvram_function *stored)
{
	struct buffer type = { 0 };
	size_t size;
	bool has;

	text_encode_cp437(function->type, &type);
	size = MIN(type.size, NVRAM_SAFE_TYPE);
	buffer_truncate(&type, size);
	has = text_starts_with(stored->type, buffer_text(&type)) &&
	      (size == NVRAM_SAFE_TYPE || stored->type[size] == '\0' || stored->type[size] == ';');
	buffer_free(&type);
	return has;
}

bool function_has_subtype(const struct nvram_function *stored, const char *subtype)
{
	struct buffer item = { 0 };
	char type[NVRAM_MAX_TYPE + 2];
	bool has;

	add_item(&item, subtype);
	buffer_add_byte(&item, ';');
	text_format(type, sizeof(type), "%s;", stored->type);
	has = text_contains(type, buffer_text(&item));
	buffer_free(&item);
	return has;
}

static uint8_t width_code(unsigned bytes)
{
	return (uint8_t)(bytes / 2);
}

static bool too_many(size_t limit, const char *what, struct error *err)
{
	return error_set(err, ERROR_BAD_NEWS, "it needs more than the %zu %s that can be stored",
			 limit, what);
}

static bool add_ports(struct nvram_function *stored, const struct cfg_claim *claim,
		      struct error *err)
{
	for (uint64_t first = claim->first; first <= claim->last; first += NVRAM_PORTS_PER_ENTRY) {
		if (stored->port_count == NVRAM_MAX_PORTS)
			return too_many(NVRAM_MAX_PORTS, "ranges of up to 32 ports", err);
		stored->ports[stored->port_count++] = (struct nvram_ports){
			.first = (uint16_t)first,
			.count = (uint8_t)MIN(claim->last - first + 1, NVRAM_PORTS_PER_ENTRY),
			.shared = claim->resource->shared,
		};
	}
	return true;
}

/* The record counts in coarser units than a CFG file may, so a range is widened to fit them. */
static bool add_memory(struct nvram_function *stored, const struct cfg_claim *claim,
		       struct error *err)
{
	const struct cfg_resource *resource = claim->resource;

	for (uint64_t first = claim->first - claim->first % NVRAM_MEMORY_ADDRESS_UNIT;
	     first <= claim->last; first += NVRAM_MEMORY_PER_ENTRY) {
		const uint64_t units = (claim->last - first) / NVRAM_MEMORY_SIZE_UNIT + 1;

		if (stored->memory_count == NVRAM_MAX_MEMORY)
			return too_many(NVRAM_MAX_MEMORY, "memory ranges", err);
		stored->memory[stored->memory_count++] = (struct nvram_memory){
			.address = claim->unplaced ? 0 : (uint32_t)first,
			.size = (uint32_t)MIN(units * NVRAM_MEMORY_SIZE_UNIT,
					      NVRAM_MEMORY_PER_ENTRY),
			.type = (enum nvram_memory_type)resource->memory_type,
			.width = width_code(resource->width),
			.decode = (uint8_t)((resource->decode > 20) + (resource->decode > 24)),
			.writable = resource->writable,
			.cacheable = resource->cached,
			.shared = resource->shared,
		};
	}
	return true;
}

static bool add_claim(struct nvram_function *stored, const struct cfg_claim *claim,
		      struct error *err)
{
	const struct cfg_resource *resource = claim->resource;

	switch (resource->kind) {
	case CFG_IRQ:
		if (stored->irq_count == NVRAM_MAX_IRQS)
			return too_many(NVRAM_MAX_IRQS, "IRQs", err);
		stored->irqs[stored->irq_count++] = (struct nvram_irq){
			.line = (uint8_t)claim->first,
			.level = resource->level,
			.shared = resource->shared,
		};
		return true;
	case CFG_DMA:
		if (stored->dma_count == NVRAM_MAX_DMAS)
			return too_many(NVRAM_MAX_DMAS, "DMA channels", err);
		stored->dmas[stored->dma_count++] = (struct nvram_dma){
			.channel = (uint8_t)claim->first,
			.size = resource->width ? width_code(resource->width)
						: claim->first >= FIRST_WORD_DMA,
			.timing = (uint8_t)resource->timing,
			.shared = resource->shared,
		};
		return true;
	case CFG_PORT:
		return add_ports(stored, claim, err);
	case CFG_MEMORY:
		break;
	}
	return add_memory(stored, claim, err);
}

bool function_add_group(struct nvram_function *stored, const struct cfg_group *group,
			uint32_t candidate, unsigned slot, struct error *err)
{
	struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS];
	const size_t count = cfg_group_claims(group, candidate, slot, claims);

	for (size_t i = 0; i < count; i++)
		if (!add_claim(stored, &claims[i], err))
			return false;
	return true;
}

static bool add_data(struct nvram_function *stored, const struct cfg_choice *choice,
		     struct error *err)
{
	if (!choice || !choice->freeform)
		return true;
	if (stored->data_size + choice->freeform_size > NVRAM_MAX_DATA)
		return too_many(NVRAM_MAX_DATA, "bytes of free-form data", err);
	stored->free_form = true;
	memcpy(stored->data + stored->data_size, choice->freeform, choice->freeform_size);
	stored->data_size += choice->freeform_size;
	return true;
}

static bool add_setting(struct nvram_function *stored, const struct cfg_function *setting,
			const struct plan_selection *selection, unsigned slot, struct buffer *type,
			struct error *err)
{
	const struct variant variant = variant_of(setting, selection);

	function_add_type(type, setting, variant);
	if (!add_data(stored, variant.choice, err) || !add_data(stored, variant.subchoice, err))
		return false;
	for (size_t i = 0; i < selection->candidate_count; i++)
		if (!function_add_group(stored, variant_group(variant, i), selection->candidates[i],
					slot, err))
			return false;
	return true;
}

bool function_encode(const struct cfg_function *function, const struct plan_selection *selections,
		     unsigned slot, struct nvram_function *stored, struct error *err)
{
	struct buffer type = { 0 };
	bool ok = true;

	*stored = (struct nvram_function){ .disabled = function_disabled(function, selections) };
	text_encode_cp437(function->type, &type);
	for (size_t i = 0; ok && i < function_part_count(function); i++) {
		const struct cfg_function *part = function_part(function, i);

		if (part->choice_count > 0)
			ok = add_setting(stored, part, &selections[part->setting], slot, &type,
					 err);
	}
	function_put_selections(function, selections, stored);
	memcpy(stored->type, buffer_text(&type), MIN(type.size, NVRAM_SAFE_TYPE));
	buffer_free(&type);
	return ok;
}
