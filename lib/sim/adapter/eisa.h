/* An AHA-174x's control and configuration registers (chapter 4). Ports are offsets in its slot. */
#ifndef SIM_ADAPTER_EISA_H
#define SIM_ADAPTER_EISA_H

#include <stdbool.h>
#include <stdint.h>

struct sim_adapter;

#define SIM_EBCTRL 0xC84
#define SIM_CDEN 0x01
#define SIM_CONFIGURATION 0xCC0

/* From SIM_CONFIGURATION. */
enum {
	SIM_PORTADDR,
	SIM_BIOSADDR,
	SIM_INTDEF,
	SIM_SCSIDEF,
	SIM_BUSDEF,
	SIM_REGISTERS = 8,
};

enum {
	SIM_ENHANCED = 0x80,  /* PORTADDR */
	SIM_CONFIGURE = 0x40, /* PORTADDR */
	SIM_BIOSEN = 0x40,    /* BIOSADDR */
	SIM_WRTPRT = 0x80,    /* BIOSADDR */
	SIM_RAMEN = 0x20,     /* BIOSADDR */
	SIM_BIOSSEL = 0x0F,   /* BIOSADDR */
	SIM_INTEN = 0x10,     /* INTDEF */
	SIM_RSTPWR = 0x10,    /* SCSIDEF */
};

struct sim_eisa {
	bool enabled;
	uint8_t registers[SIM_REGISTERS];
	bool by_hand; /* configured="...": these are loaded if POST leaves the board off */
	uint8_t hand_settings[SIM_REGISTERS];
};

uint8_t sim_eisa_in(struct sim_adapter *adapter, unsigned port);
void sim_eisa_out(struct sim_adapter *adapter, unsigned port, uint8_t value);

/* What the firmware does with the registers at the end of its self-test. */
void sim_eisa_load_settings(struct sim_adapter *adapter);

/* `port` is one of the six, or 0. */
void sim_eisa_set_by_hand(struct sim_eisa *eisa, bool enhanced, uint16_t port, unsigned irq,
			  unsigned dma, unsigned scsi_id);

/* These two are 0 for none. */
uint16_t sim_eisa_isa_port(const struct sim_eisa *eisa);
unsigned sim_eisa_irq(const struct sim_eisa *eisa);
unsigned sim_eisa_dma(const struct sim_eisa *eisa);

#endif
