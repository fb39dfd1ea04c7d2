#include "aha/eisa.h"

#include "base/mem.h"

#define BIOS_BASE 0xC0000U
#define BIOS_WINDOW_SIZE 0x4000U

uint16_t eisa_isa_port(unsigned portaddr)
{
	static const uint16_t ports[] = { 0, 0, 0x130, 0x134, 0x230, 0x234, 0x330, 0x334 };

	return ports[portaddr & PORTADDR_PORT];
}

void eisa_decode(struct aha_board *board)
{
	static const uint8_t irqs[] = { 9, 10, 11, 12, 0, 14, 15, 0 };
	static const uint8_t channels[] = { 0, 5, 6, 7 };
	const uint8_t *config = board->config;

	board->dma = -1;
	if (!(board->control & EBCTRL_ENABLED)) {
		board->mode = AHA_UNCONFIGURED;
		return;
	}
	board->mode = config[PORTADDR] & PORTADDR_ENHANCED ? AHA_ENHANCED : AHA_STANDARD;
	board->port = eisa_isa_port(config[PORTADDR]);
	board->scsi_id = config[SCSIDEF] & SCSIDEF_ID;
	board->irq = irqs[config[INTDEF] & INTDEF_LINE];
	if (board->mode == AHA_STANDARD)
		board->dma = channels[(config[BUSDEF] & BUSDEF_DMA) >> BUSDEF_DMA_SHIFT];
	if (config[BIOSADDR] & BIOSADDR_ENABLED)
		board->bios_address =
			BIOS_BASE + (config[BIOSADDR] & BIOSADDR_WINDOW) * BIOS_WINDOW_SIZE;
}

const char *eisa_self_test_text(uint8_t code)
{
	static const char *const texts[] = {
		[0x00] = "no error",
		[0x01] = "the microcode ROM is bad",
		[0x02] = "the RAM is bad",
		[0x03] = "the terminator power fuse is open",
		[0x04] = "the processor's peripherals are bad",
		[0x05] = "the buffer control chip is bad",
		[0x07] = "hardware failure",
		[0x08] = "the SCSI chip is bad",
	};

	return code < ARRAY_SIZE(texts) && texts[code] ? texts[code] : "not a documented code";
}
