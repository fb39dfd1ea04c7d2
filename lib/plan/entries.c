#include "plan/entries.h"

size_t entry_count(const struct nvram_function *function, enum cfg_resource_kind kind)
{
	const size_t counts[ENTRY_KINDS] = {
		[CFG_IRQ] = function->irq_count,
		[CFG_DMA] = function->dma_count,
		[CFG_PORT] = function->port_count,
		[CFG_MEMORY] = function->memory_count,
	};

	return counts[kind];
}

void entries_clear(struct nvram_function *function)
{
	function->irq_count = function->dma_count = 0;
	function->port_count = function->memory_count = 0;
}

static unsigned irq_distance(const struct nvram_irq *a, const struct nvram_irq *b)
{
	if (a->line != b->line)
		return ENTRY_OTHER;
	return (unsigned)((a->level != b->level) + (a->shared != b->shared));
}

static unsigned dma_distance(const struct nvram_dma *a, const struct nvram_dma *b)
{
	if (a->channel != b->channel)
		return ENTRY_OTHER;
	return (unsigned)((a->size != b->size) + (a->timing != b->timing) +
			  (a->shared != b->shared));
}

static unsigned ports_distance(const struct nvram_ports *a, const struct nvram_ports *b)
{
	if (a->first != b->first || a->count != b->count)
		return ENTRY_OTHER;
	return a->shared != b->shared;
}

static unsigned memory_distance(const struct nvram_memory *a, const struct nvram_memory *b)
{
	if (a->address != b->address || a->size != b->size)
		return ENTRY_OTHER;
	return (unsigned)((a->type != b->type) + (a->width != b->width) + (a->decode != b->decode) +
			  (a->writable != b->writable) + (a->cacheable != b->cacheable) +
			  (a->shared != b->shared));
}

unsigned entry_distance(enum cfg_resource_kind kind, const struct nvram_function *a, size_t a_index,
			const struct nvram_function *b, size_t b_index)
{
	if (kind == CFG_IRQ)
		return irq_distance(&a->irqs[a_index], &b->irqs[b_index]);
	if (kind == CFG_DMA)
		return dma_distance(&a->dmas[a_index], &b->dmas[b_index]);
	if (kind == CFG_PORT)
		return ports_distance(&a->ports[a_index], &b->ports[b_index]);
	return memory_distance(&a->memory[a_index], &b->memory[b_index]);
}

unsigned entry_nearest(enum cfg_resource_kind kind, const struct nvram_function *function,
		       size_t index, const struct nvram_function *among, size_t *found)
{
	unsigned least = ENTRY_OTHER;

	for (size_t i = 0; i < entry_count(among, kind); i++) {
		const unsigned distance = entry_distance(kind, function, index, among, i);

		if (distance >= least)
			continue;
		least = distance;
		if (found)
			*found = i;
	}
	return least;
}

void entry_copy(enum cfg_resource_kind kind, struct nvram_function *to, size_t to_index,
		const struct nvram_function *from, size_t from_index)
{
	if (kind == CFG_IRQ)
		to->irqs[to_index] = from->irqs[from_index];
	else if (kind == CFG_DMA)
		to->dmas[to_index] = from->dmas[from_index];
	else if (kind == CFG_PORT)
		to->ports[to_index] = from->ports[from_index];
	else
		to->memory[to_index] = from->memory[from_index];
}
