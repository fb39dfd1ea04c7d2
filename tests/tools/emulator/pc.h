/*
 * A slow PC for the agent: libx86emu's processor, the simulated machine's memory, ports, clock and
 * INT 15h, and here the rest of a BIOS, a timer and a UART with no FIFO.
 */
#ifndef TESTS_TOOLS_PC_H
#define TESTS_TOOLS_PC_H

#include <x86emu.h>

#include "base/buffer.h"
#include "sim/machine.h"

#define PC_MEMORY_SIZE 0x100000

/* What the tests count. Time is the machine's. */
struct counts {
	uint64_t requests; /* that the other end sent, without repeats */
	uint64_t bytes_in, bytes_out;
	uint64_t damaged;  /* bytes, by the noise */
	uint64_t overruns; /* bytes lost inside a frame, because the agent was late */
	uint64_t busy_us;  /* not spent waiting for the other end */
	uint64_t port_writes, slot_accesses, store_calls;
};

struct pc {
	x86emu_t *cpu;
	struct sim_machine *machine;
	uint8_t *memory;
	uint64_t instructions; /* not yet on the clock */

	struct buffer floppy;
	int floppy_fd;
	bool write_protected;
	bool forgetful; /* the floppy takes writes, and keeps none */
	const char *other_floppy;
	bool swaps_at_erase;
	bool hides_memory; /* as HIMEM does from INT 15h */
	const char *keys;
	unsigned steps_to_cut; /* sectors written and writing calls of INT 15h; 0 for never */

	uint16_t uart_base;
	int line_fd; /* a listening socket or a pty's master; -1 for no cable */
	bool drops_repeats;
	unsigned requests_to_break;
	bool loses_breaks;
	uint32_t noise_ppm;
	uint64_t random;

	struct counts counts;
};

/* Prints "[WHY]" and exits. */
_Noreturn void pc_end(struct pc *pc, const char *why);

/* Puts the instructions that have run on the clock, and returns it. */
uint64_t pc_now(struct pc *pc);

void pc_swap_floppy(struct pc *pc);

void bios_power_on(struct pc *pc);
int bios_interrupt(x86emu_t *cpu, uint8_t vector, unsigned type);

uint32_t ports_in(struct pc *pc, uint16_t port, unsigned width);
void ports_out(struct pc *pc, uint16_t port, unsigned width, uint32_t value);

uint8_t uart_in(struct pc *pc, unsigned offset);
void uart_out(struct pc *pc, unsigned offset, uint8_t value);
void uart_flush(void);
/* Waits for the other end or for standard input, unless bytes are on their way. */
void uart_idle(struct pc *pc);

#endif
