#include "sim/adapter/eisa.h"

#include "sim/adapter/adapter.h"

enum {
	HAERR = 0x02, /* EBCTRL */
	ERRST = 0x04,
	ADR = 0x07,	/* PORTADDR */
	INTSEL = 0x07,	/* INTDEF */
	INTHIGH = 0x08, /* INTDEF */
	HSCSIID = 0x07, /* SCSIDEF */
	DMA_SHIFT = 2,	/* BUSDEF */
	DMA_CODES = 4,
};

static const uint16_t isa_ports[] = { 0, 0, 0x130, 0x134, 0x230, 0x234, 0x330, 0x334 };
static const uint16_t irqs[] = { 9, 10, 11, 12, 0, 14, 15, 0 };
static const uint16_t dmas[DMA_CODES] = { 0, 5, 6, 7 };

uint16_t sim_eisa_isa_port(const struct sim_eisa *eisa)
{
	return eisa->enabled ? isa_ports[eisa->registers[SIM_PORTADDR] & ADR] : 0;
}

unsigned sim_eisa_irq(const struct sim_eisa *eisa)
{
	return irqs[eisa->registers[SIM_INTDEF] & INTSEL];
}

unsigned sim_eisa_dma(const struct sim_eisa *eisa)
{
	return dmas[(eisa->registers[SIM_BUSDEF] >> DMA_SHIFT) % DMA_CODES];
}

/* The value is in the table. */
static uint8_t code_of(const uint16_t *table, unsigned value)
{
	uint8_t code = 0;

	while (table[code] != value)
		code++;
	return code;
}

void sim_eisa_set_by_hand(struct sim_eisa *eisa, bool enhanced, uint16_t port, unsigned irq,
			  unsigned dma, unsigned scsi_id)
{
	uint8_t *settings = eisa->hand_settings;

	eisa->by_hand = true;
	settings[SIM_PORTADDR] = code_of(isa_ports, port) | (enhanced ? SIM_ENHANCED : 0);
	settings[SIM_INTDEF] = code_of(irqs, irq) | SIM_INTEN | (enhanced ? 0 : INTHIGH);
	settings[SIM_SCSIDEF] = (uint8_t)(scsi_id | SIM_RSTPWR);
	settings[SIM_BUSDEF] = (uint8_t)(code_of(dmas, dma) << DMA_SHIFT);
}

void sim_eisa_load_settings(struct sim_adapter *adapter)
{
	bool enhanced = adapter->eisa.registers[SIM_PORTADDR] & SIM_ENHANCED;

	adapter->mode = enhanced ? SIM_MODE_ENHANCED : SIM_MODE_STANDARD;
	adapter->plug.id = adapter->eisa.registers[SIM_SCSIDEF] & HSCSIID;
	sim_microcode_load(&adapter->microcode, enhanced);
	sim_enhanced_begin(adapter);
}

uint8_t sim_eisa_in(struct sim_adapter *adapter, unsigned port)
{
	if (port == SIM_EBCTRL)
		return (adapter->eisa.enabled ? SIM_CDEN : 0) | (adapter->failure ? HAERR : 0);
	if (port - SIM_CONFIGURATION < SIM_REGISTERS)
		return adapter->eisa.registers[port - SIM_CONFIGURATION];
	return sim_enhanced_in(adapter, port);
}

static void write_control(struct sim_adapter *adapter, uint8_t value)
{
	bool enable = (value & SIM_CDEN) && !(value & ERRST);

	if (enable == adapter->eisa.enabled)
		return;
	adapter->eisa.enabled = enable;
	if (!enable)
		sim_adapter_stop(adapter);
	else if (adapter->mode == SIM_MODE_OFF && !adapter->enhanced.held)
		sim_adapter_start(adapter);
}

void sim_eisa_out(struct sim_adapter *adapter, unsigned port, uint8_t value)
{
	if (port == SIM_EBCTRL)
		write_control(adapter, value);
	else if (port - SIM_CONFIGURATION < SIM_REGISTERS)
		adapter->eisa.registers[port - SIM_CONFIGURATION] = value;
	else
		sim_enhanced_out(adapter, port, value);
}
