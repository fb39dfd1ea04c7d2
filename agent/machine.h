/* What kind of PC this is, what its slots hold, and how we share out its memory. */
#ifndef AGENT_MACHINE_H
#define AGENT_MACHINE_H

#include <stdbool.h>
#include <stdint.h>

/* The floppy's files are worked on in this much memory, which starts on a 64 KiB boundary. */
#define MACHINE_WORK_SIZE 0x30000

struct machine {
	bool eisa;
	uint16_t base_kib;
	uint32_t extended_kib;
	uint32_t work;	 /* 0 if there is no room */
	uint32_t buffer; /* for the cable's other end, and the bus masters that it drives */
	uint32_t buffer_size;
};

extern struct machine machine;

void machine_survey(bool under_dos);

/* The ID in port order, or all ones. On a machine that is not EISA, no port is touched. */
uint32_t machine_slot_id(unsigned slot);

#endif
