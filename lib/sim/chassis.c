#include "sim/chassis.h"

#include <stdlib.h>

enum {
	DMA_LOW_MASK = 0x0A,
	DMA_LOW_MODE = 0x0B,
	DMA_HIGH_MASK = 0xD4,
	DMA_HIGH_MODE = 0xD6,

	DMA_CHANNEL = 0x03,
	DMA_MASKED = 0x04,
	DMA_CASCADE = 0xC0,
};

uint8_t *sim_chassis_memory(struct sim_chassis *chassis, uint32_t address, uint32_t size)
{
	if (address > chassis->memory_size || size > chassis->memory_size - address)
		return NULL;
	return chassis->memory + address;
}

void sim_violation(struct sim_chassis *chassis, const char *device, const char *format, ...)
{
	va_list args;
	char *what;

	if (chassis->trouble.kind != ERROR_NONE || !chassis->dice.rolling)
		return;
	va_start(args, format);
	what = mem_vprintf(format, args);
	va_end(args);
	error_format(&chassis->trouble, ERROR_FAILED,
		     "protocol violation on the simulated machine, at %s: %s; this is a bug in the "
		     "driver, so please report it with the machine file",
		     device, what);
	free(what);
}

void sim_lose_power(struct sim_chassis *chassis, const char *during)
{
	chassis->powered = false;
	if (chassis->trouble.kind == ERROR_NONE)
		error_format(&chassis->trouble, ERROR_FAILED,
			     "the simulated machine lost power while %s", during);
}

static uint8_t with_bit(uint8_t set, unsigned bit, bool on)
{
	return (uint8_t)(on ? set | 1U << bit : set & ~(1U << bit));
}

void sim_dma_out(struct sim_chassis *chassis, uint16_t port, uint8_t value)
{
	unsigned channel = (value & DMA_CHANNEL) + (port >= DMA_HIGH_MASK ? 4U : 0U);

	if (port == DMA_LOW_MODE || port == DMA_HIGH_MODE)
		chassis->dma_cascaded = with_bit(chassis->dma_cascaded, channel,
						 (value & DMA_CASCADE) == DMA_CASCADE);
	else if (port == DMA_LOW_MASK || port == DMA_HIGH_MASK)
		chassis->dma_unmasked =
			with_bit(chassis->dma_unmasked, channel, !(value & DMA_MASKED));
}
