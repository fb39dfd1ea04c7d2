#include "nvram/lists.h"

#include <string.h>

#include "base/bytes.h"

/* These masks apply to an entry's first two bytes, read as one little-endian word. */
enum {
	ENTRY_MORE = 0x0080,
	ENTRY_SHARED = 0x0040,

	MEMORY_WRITABLE = 0x0001,
	MEMORY_CACHEABLE = 0x0002,
	MEMORY_WRITE_BACK = 0x0004,
	MEMORY_TYPE = 0x0018,
	MEMORY_SHARED = 0x0020,
	MEMORY_WIDTH = 0x0300,
	MEMORY_DECODE = 0x0C00,
	MEMORY_RESERVED = 0xF040,

	IRQ_LINE = 0x000F,
	IRQ_LEVEL = 0x0020,
	IRQ_RESERVED = 0xFF10,

	DMA_CHANNEL = 0x0007,
	DMA_SIZE = 0x0C00,
	DMA_TIMING = 0x3000,
	DMA_RESERVED = 0xC338,

	PORTS_COUNT = 0x001F,
	PORTS_RESERVED = 0x0020,

	WRITE_WIDTH = 0x0003,
	WRITE_MASKED = 0x0004,
	WRITE_RESERVED = 0x0078,
};

enum {
	MEMORY_ADDRESS_AT = 2,
	MEMORY_SIZE_AT = 5,
	MEMORY_ENTRY = 7,
	LINE_ENTRY = 2,
	PORT_AT = 1,
	PORTS_ENTRY = 3,
	WRITE_VALUE_AT = 3,
};

static unsigned lowest_bit(unsigned mask)
{
	return mask & (~mask + 1);
}

static unsigned field_get(unsigned word, unsigned mask)
{
	return (word & mask) / lowest_bit(mask);
}

static unsigned field(unsigned value, unsigned mask)
{
	return value * lowest_bit(mask) & mask;
}

static size_t memory_size(uint8_t first)
{
	(void)first;
	return MEMORY_ENTRY;
}

static void memory_encode(const struct nvram_function *function, size_t index, struct buffer *out)
{
	const struct nvram_memory *memory = &function->memory[index];
	uint8_t *entry = buffer_extend(out, MEMORY_ENTRY);

	put_le(entry, 2,
	       field(memory->writable, MEMORY_WRITABLE) |
		       field(memory->cacheable, MEMORY_CACHEABLE) |
		       field(memory->write_back, MEMORY_WRITE_BACK) |
		       field(memory->type, MEMORY_TYPE) | field(memory->shared, MEMORY_SHARED) |
		       field(memory->width, MEMORY_WIDTH) | field(memory->decode, MEMORY_DECODE) |
		       (memory->reserved & MEMORY_RESERVED));
	put_le(entry + MEMORY_ADDRESS_AT, 3, memory->address / NVRAM_MEMORY_ADDRESS_UNIT);
	/* 64 MiB overflows to 0, which is how it is stored. */
	put_le(entry + MEMORY_SIZE_AT, 2, memory->size / NVRAM_MEMORY_SIZE_UNIT);
}

static void memory_decode(struct nvram_function *function, const uint8_t *entry)
{
	unsigned word = get_le16(entry);
	uint32_t units = get_le16(entry + MEMORY_SIZE_AT);

	function->memory[function->memory_count++] = (struct nvram_memory){
		.address = get_le(entry + MEMORY_ADDRESS_AT, 3) * NVRAM_MEMORY_ADDRESS_UNIT,
		.size = units ? units * NVRAM_MEMORY_SIZE_UNIT : NVRAM_MEMORY_PER_ENTRY,
		.type = (enum nvram_memory_type)field_get(word, MEMORY_TYPE),
		.width = (uint8_t)field_get(word, MEMORY_WIDTH),
		.decode = (uint8_t)field_get(word, MEMORY_DECODE),
		.writable = word & MEMORY_WRITABLE,
		.cacheable = word & MEMORY_CACHEABLE,
		.write_back = word & MEMORY_WRITE_BACK,
		.shared = word & MEMORY_SHARED,
		.reserved = (uint16_t)(word & MEMORY_RESERVED),
	};
}

static size_t line_size(uint8_t first)
{
	(void)first;
	return LINE_ENTRY;
}

static void irq_encode(const struct nvram_function *function, size_t index, struct buffer *out)
{
	const struct nvram_irq *irq = &function->irqs[index];

	put_le(buffer_extend(out, LINE_ENTRY), 2,
	       field(irq->line, IRQ_LINE) | field(irq->level, IRQ_LEVEL) |
		       field(irq->shared, ENTRY_SHARED) | (irq->reserved & IRQ_RESERVED));
}

static void irq_decode(struct nvram_function *function, const uint8_t *entry)
{
	unsigned word = get_le16(entry);

	function->irqs[function->irq_count++] = (struct nvram_irq){
		.line = (uint8_t)field_get(word, IRQ_LINE),
		.level = word & IRQ_LEVEL,
		.shared = word & ENTRY_SHARED,
		.reserved = (uint16_t)(word & IRQ_RESERVED),
	};
}

static void dma_encode(const struct nvram_function *function, size_t index, struct buffer *out)
{
	const struct nvram_dma *dma = &function->dmas[index];

	put_le(buffer_extend(out, LINE_ENTRY), 2,
	       field(dma->channel, DMA_CHANNEL) | field(dma->shared, ENTRY_SHARED) |
		       field(dma->size, DMA_SIZE) | field(dma->timing, DMA_TIMING) |
		       (dma->reserved & DMA_RESERVED));
}

static void dma_decode(struct nvram_function *function, const uint8_t *entry)
{
	unsigned word = get_le16(entry);

	function->dmas[function->dma_count++] = (struct nvram_dma){
		.channel = (uint8_t)field_get(word, DMA_CHANNEL),
		.size = (uint8_t)field_get(word, DMA_SIZE),
		.timing = (uint8_t)field_get(word, DMA_TIMING),
		.shared = word & ENTRY_SHARED,
		.reserved = (uint16_t)(word & DMA_RESERVED),
	};
}

static size_t ports_size(uint8_t first)
{
	(void)first;
	return PORTS_ENTRY;
}

static void ports_encode(const struct nvram_function *function, size_t index, struct buffer *out)
{
	const struct nvram_ports *ports = &function->ports[index];
	uint8_t *entry = buffer_extend(out, PORTS_ENTRY);

	entry[0] =
		(uint8_t)(field(ports->count - 1U, PORTS_COUNT) |
			  field(ports->shared, ENTRY_SHARED) | (ports->reserved & PORTS_RESERVED));
	put_le(entry + PORT_AT, 2, ports->first);
}

static void ports_decode(struct nvram_function *function, const uint8_t *entry)
{
	function->ports[function->port_count++] = (struct nvram_ports){
		.first = get_le16(entry + PORT_AT),
		.count = (uint8_t)(field_get(entry[0], PORTS_COUNT) + 1),
		.shared = entry[0] & ENTRY_SHARED,
		.reserved = entry[0] & PORTS_RESERVED,
	};
}

size_t nvram_write_size(const struct nvram_write *write)
{
	return WRITE_VALUE_AT + (size_t)write->width * (write->masked ? 2 : 1);
}

static struct nvram_write write_shape(uint8_t first)
{
	return (struct nvram_write){
		.width = (uint8_t)(1U << field_get(first, WRITE_WIDTH)),
		.masked = first & WRITE_MASKED,
		.reserved = first & WRITE_RESERVED,
	};
}

static size_t write_size(uint8_t first)
{
	struct nvram_write write = write_shape(first);

	return write.width <= sizeof(uint32_t) ? nvram_write_size(&write) : 0;
}

static void write_encode(const struct nvram_function *function, size_t index, struct buffer *out)
{
	const struct nvram_write *write = &function->writes[index];
	uint8_t *entry = buffer_extend(out, nvram_write_size(write));

	entry[0] =
		(uint8_t)(field(write->width / 2U, WRITE_WIDTH) |
			  field(write->masked, WRITE_MASKED) | (write->reserved & WRITE_RESERVED));
	put_le(entry + PORT_AT, 2, write->port);
	put_le(entry + WRITE_VALUE_AT, write->width, write->value);
	if (write->masked)
		put_le(entry + WRITE_VALUE_AT + write->width, write->width, write->mask);
}

static void write_decode(struct nvram_function *function, const uint8_t *entry)
{
	struct nvram_write write = write_shape(entry[0]);

	write.port = get_le16(entry + PORT_AT);
	write.value = get_le(entry + WRITE_VALUE_AT, write.width);
	if (write.masked)
		write.mask = get_le(entry + WRITE_VALUE_AT + write.width, write.width);
	function->writes[function->write_count++] = write;
}

#define COUNT_AT(member) offsetof(struct nvram_function, member)

const struct nvram_list nvram_lists[NVRAM_LIST_COUNT] = {
	{ "memory ranges", NVRAM_HAS_MEMORY, 0x073, NVRAM_MAX_MEMORY *(size_t)MEMORY_ENTRY,
	  COUNT_AT(memory_count), memory_size, memory_encode, memory_decode },
	{ "IRQs", NVRAM_HAS_IRQS, 0x0B2, NVRAM_MAX_IRQS *(size_t)LINE_ENTRY, COUNT_AT(irq_count),
	  line_size, irq_encode, irq_decode },
	{ "DMA channels", NVRAM_HAS_DMAS, 0x0C0, NVRAM_MAX_DMAS *(size_t)LINE_ENTRY,
	  COUNT_AT(dma_count), line_size, dma_encode, dma_decode },
	{ "port ranges", NVRAM_HAS_PORTS, 0x0C8, NVRAM_MAX_PORTS *(size_t)PORTS_ENTRY,
	  COUNT_AT(port_count), ports_size, ports_encode, ports_decode },
	{ "port writes", NVRAM_HAS_WRITES, 0x104, NVRAM_MAX_WRITE_BYTES, COUNT_AT(write_count),
	  write_size, write_encode, write_decode },
};

static size_t count_of(const struct nvram_list *list, const struct nvram_function *function)
{
	size_t count;

	memcpy(&count, (const char *)function + list->count_offset, sizeof(count));
	return count;
}

void nvram_list_encode(const struct nvram_list *list, const struct nvram_function *function,
		       struct buffer *out)
{
	size_t count = count_of(list, function);

	for (size_t i = 0; i < count; i++) {
		size_t start = out->size;

		list->encode(function, i, out);
		if (i + 1 < count)
			out->data[start] |= ENTRY_MORE;
	}
}

bool nvram_list_decode(const struct nvram_list *list, struct nvram_function *function,
		       const uint8_t *data, size_t size, size_t *used, struct error *err)
{
	*used = 0;
	while (*used < size) {
		const uint8_t *entry = data + *used;
		size_t length = list->entry_size(entry[0]);

		if (length == 0)
			return error_set(err, ERROR_INPUT, "one of its %s has an undefined width",
					 list->name);
		if (length > size - *used)
			break;
		if (count_of(list, function) == NVRAM_LIST_ROOM)
			return error_set(err, ERROR_INPUT, "it has more than the limit of %d %s",
					 NVRAM_LIST_ROOM, list->name);
		list->decode(function, entry);
		*used += length;
		if (!(entry[0] & ENTRY_MORE))
			return true;
	}
	return error_set(err, ERROR_INPUT, "its list of %s has no end", list->name);
}

size_t nvram_type_size(const struct nvram_function *function)
{
	return function->type_size ? function->type_size : strlen(function->type);
}

void nvram_type_set(struct nvram_function *function, const uint8_t *text, size_t size)
{
	memcpy(function->type, text, size);
	function->type[size] = '\0';
	function->type_size = strlen(function->type) == size ? 0 : size;
}

uint8_t nvram_function_flags(const struct nvram_function *function)
{
	uint8_t flags = function->empty_flags;

	if (function->disabled)
		flags |= NVRAM_DISABLED;
	if (nvram_type_size(function) > 0)
		flags |= NVRAM_HAS_TYPE;
	if (function->free_form)
		return flags | NVRAM_FREE_FORM;
	for (size_t i = 0; i < NVRAM_LIST_COUNT; i++)
		if (count_of(&nvram_lists[i], function) > 0)
			flags |= nvram_lists[i].flag;
	return flags;
}

void nvram_flags_set(struct nvram_function *function, uint8_t flags)
{
	function->disabled = flags & NVRAM_DISABLED;
	function->free_form = flags & NVRAM_FREE_FORM;
	function->empty_flags = (uint8_t)(flags & ~nvram_function_flags(function));
}
