#include "plan/writes.h"

struct writes writes_of_record(const struct nvram_record *record)
{
	struct writes list = { 0 };

	for (size_t i = 0; i < record->function_count; i++)
		for (size_t j = 0; j < record->functions[i].write_count; j++)
			*ARRAY_APPEND(list.items, list.count) = record->functions[i].writes[j];
	return list;
}

struct writes writes_of_inits(const struct inits *inits)
{
	struct writes list = { 0 };

	for (size_t i = 0; i < inits->write_count; i++)
		*ARRAY_APPEND(list.items, list.count) = inits->writes[i].write;
	return list;
}

struct writes writes_of_selections(const struct plan_board *board,
				   const struct plan_selection *selections)
{
	struct arena arena = { 0 };
	struct writes list;
	struct inits inits;

	inits_evaluate(board->cfg, selections, board->slot, &arena, &inits);
	list = writes_of_inits(&inits);
	arena_free(&arena);
	return list;
}

static bool same_port(const struct nvram_write *a, const struct nvram_write *b)
{
	return a->port == b->port && a->width == b->width;
}

size_t writes_count_like(const struct writes *list, const struct nvram_write *write)
{
	size_t count = 0;

	for (size_t i = 0; i < list->count; i++)
		count += same_port(&list->items[i], write);
	return count;
}

const struct nvram_write *writes_partner(const struct writes *list, size_t index,
					 const struct writes *other)
{
	const struct nvram_write *write = &list->items[index];
	size_t earlier = writes_count_like(&(struct writes){ list->items, index }, write);

	for (size_t i = 0; i < other->count; i++)
		if (same_port(&other->items[i], write) && earlier-- == 0)
			return &other->items[i];
	return NULL;
}

static uint32_t distance_from(const struct writes *list, const struct writes *other)
{
	uint32_t distance = 0;

	for (size_t i = 0; i < list->count; i++) {
		const struct nvram_write *write = &list->items[i];
		const struct nvram_write *partner = writes_partner(list, i, other);

		distance += partner ? (uint32_t)__builtin_popcount((write->value ^ partner->value) |
								   (write->mask ^ partner->mask))
				    : 8U * write->width + 1;
	}
	return distance;
}

uint32_t writes_distance(const struct writes *a, const struct writes *b)
{
	return distance_from(a, b) + distance_from(b, a);
}

bool writes_init_port(const struct plan_board *board, const struct plan_selection *selections,
		      const struct cfg_init *init, uint16_t *port)
{
	*port = cfg_address_resolve(init->address, board->slot);
	return init->kind == CFG_INIT_PORTADR ||
	       (init->kind == CFG_INIT_IOPORT &&
		inits_port_address(board->cfg, selections, &board->cfg->ioports[init->target],
				   board->slot, port));
}

int writes_agreement(const struct writes *list, const struct plan_board *board,
		     const struct plan_selection *selections, const struct cfg_init *init,
		     uint32_t candidate)
{
	struct cfg_bits bits;
	int agreement = 0;
	uint16_t port;

	if (!writes_init_port(board, selections, init, &port))
		return 0;
	bits = cfg_init_bits(init, candidate);
	for (size_t i = 0; i < list->count; i++) {
		const struct nvram_write *write = &list->items[i];
		const uint32_t told = (bits.ones | bits.zeros) & ~write->mask;

		if (write->port != port || told == 0)
			continue;
		if (((write->value ^ bits.ones) & told) == 0)
			return 1;
		agreement = -1;
	}
	return agreement;
}
