#include "nvram/describe.h"

#include <inttypes.h>

#include "nvram/lists.h"

static void add_word(struct buffer *out, bool wanted, const char *word)
{
	if (wanted)
		buffer_printf(out, "%s%s", out->size ? ", " : "", word);
}

static void add_reserved(struct buffer *out, unsigned bits)
{
	add_word(out, bits != 0, "reserved bits");
	if (bits != 0)
		buffer_printf(out, " %Xh", bits);
}

size_t nvram_entry_count(const struct nvram_function *function, enum nvram_entry_kind kind)
{
	const size_t counts[NVRAM_ENTRY_KINDS] = {
		[NVRAM_ENTRY_IRQ] = function->irq_count,
		[NVRAM_ENTRY_DMA] = function->dma_count,
		[NVRAM_ENTRY_PORTS] = function->port_count,
		[NVRAM_ENTRY_MEMORY] = function->memory_count,
		[NVRAM_ENTRY_WRITE] = function->write_count,
	};

	return function->free_form ? 0 : counts[kind];
}

static void describe_irq(const struct nvram_irq *irq, struct buffer *value,
			 struct buffer *attributes)
{
	buffer_printf(value, "%u", irq->line);
	add_word(attributes, true, irq->level ? "level" : "edge");
	add_word(attributes, irq->shared, "shared");
	add_reserved(attributes, irq->reserved);
}

static void describe_dma(const struct nvram_dma *dma, struct buffer *value,
			 struct buffer *attributes)
{
	static const char *const sizes[] = { "8-bit", "16-bit", "32-bit", "16-bit by byte count" };
	static const char *const timings[] = { "compatible timing", "type A timing",
					       "type B timing", "type C timing" };

	buffer_printf(value, "%u", dma->channel);
	add_word(attributes, true, sizes[dma->size % ARRAY_SIZE(sizes)]);
	add_word(attributes, true, timings[dma->timing % ARRAY_SIZE(timings)]);
	add_word(attributes, dma->shared, "shared");
	add_reserved(attributes, dma->reserved);
}

static void describe_ports(const struct nvram_ports *ports, struct buffer *value,
			   struct buffer *attributes)
{
	buffer_printf(value, "%Xh", ports->first);
	if (ports->count > 1)
		buffer_printf(value, "-%Xh", ports->first + ports->count - 1U);
	add_word(attributes, ports->shared, "shared");
	add_reserved(attributes, ports->reserved);
}

static void describe_memory(const struct nvram_memory *memory, struct buffer *value,
			    struct buffer *attributes)
{
	static const char *const types[] = { "system", "expanded", "virtual", "other" };
	static const char *const widths[] = { "8-bit", "16-bit", "32-bit", "reserved width" };
	static const char *const decodes[] = { "20 address lines", "24 address lines",
					       "32 address lines", "reserved decode" };

	buffer_printf(value, "%" PRIX32 "h-%" PRIX64 "h", memory->address,
		      (uint64_t)memory->address + memory->size - 1);
	add_word(attributes, true, types[memory->type % ARRAY_SIZE(types)]);
	add_word(attributes, true, memory->writable ? "RAM" : "ROM");
	add_word(attributes, true, widths[memory->width % ARRAY_SIZE(widths)]);
	add_word(attributes, true, decodes[memory->decode % ARRAY_SIZE(decodes)]);
	add_word(attributes, memory->cacheable, "cached");
	add_word(attributes, memory->write_back, "write-back");
	add_word(attributes, memory->shared, "shared");
	add_reserved(attributes, memory->reserved);
}

void nvram_describe_write(struct buffer *out, const struct nvram_write *write)
{
	const int digits = 2 * write->width;

	buffer_printf(out, "%04Xh = %0*" PRIX32 "h", write->port, digits, write->value);
	if (write->masked)
		buffer_printf(out, ", keeping %0*" PRIX32 "h", digits, write->mask);
}

void nvram_describe_entry(const struct nvram_function *function, enum nvram_entry_kind kind,
			  size_t index, struct buffer *value, struct buffer *attributes)
{
	if (kind == NVRAM_ENTRY_IRQ) {
		describe_irq(&function->irqs[index], value, attributes);
	} else if (kind == NVRAM_ENTRY_DMA) {
		describe_dma(&function->dmas[index], value, attributes);
	} else if (kind == NVRAM_ENTRY_PORTS) {
		describe_ports(&function->ports[index], value, attributes);
	} else if (kind == NVRAM_ENTRY_MEMORY) {
		describe_memory(&function->memory[index], value, attributes);
	} else {
		nvram_describe_write(value, &function->writes[index]);
		add_reserved(attributes, function->writes[index].reserved);
	}
}

void nvram_describe_state(struct buffer *out, const struct nvram_function *function)
{
	buffer_add_text(out, function->disabled ? "disabled" : "enabled");
	if (function->free_form)
		buffer_add_text(out, ", free-form");
	if (function->empty_flags)
		buffer_printf(out, ", flags %02Xh for empty fields", function->empty_flags);
}

void nvram_describe_type(struct buffer *out, const struct nvram_function *function)
{
	size_t size = nvram_type_size(function);

	while (size > 0 && function->type[size - 1] == '\0')
		size--;
	for (size_t i = 0; i < size; i++) {
		const uint8_t byte = (uint8_t)function->type[i];

		buffer_add_text(out, i == 0 ? "\"" : "");
		if (byte >= ' ' && byte <= '~' && byte != '\\')
			buffer_add_byte(out, byte);
		else
			buffer_printf(out, "\\x%02X", byte);
		buffer_add_text(out, i + 1 == size ? "\"" : "");
	}
}

void nvram_describe_bytes(struct buffer *out, const uint8_t *data, size_t size)
{
	for (size_t i = 0; i < size; i++)
		buffer_printf(out, "%s%02X", i ? " " : "", data[i]);
}

void nvram_describe_slot_flags(struct buffer *out, uint16_t flags)
{
	static const struct {
		enum nvram_slot_flag flag;
		const char *name;
	} names[] = {
		{ NVRAM_SLOT_EMBEDDED, "embedded" },
		{ NVRAM_SLOT_VIRTUAL, "virtual" },
		{ NVRAM_SLOT_NO_READABLE_ID, "no readable ID" },
		{ NVRAM_SLOT_DUPLICATE_IDS, "duplicate IDs" },
		{ NVRAM_SLOT_CAN_DISABLE, "can be disabled" },
		{ NVRAM_SLOT_IOCHECK, "IOCHKERR" },
		{ NVRAM_SLOT_LOCKED, "locked" },
		{ NVRAM_SLOT_NO_CFG, "no CFG file" },
		{ NVRAM_SLOT_INCOMPLETE, "incomplete" },
	};
	struct buffer set = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		add_word(&set, (flags & names[i].flag) != 0, names[i].name);
	buffer_printf(out, set.size ? "%04Xh (%s)" : "%04Xh", flags, buffer_text(&set));
	buffer_free(&set);
}
