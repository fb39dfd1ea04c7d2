/*
 * A simulated EISA PC, seen as its processor sees it: ports, memory, INT 15h and a clock. A machine
 * file describes it (docs/machine-files.md). The caller owns the result of sim_open, and holds the
 * lock on the machine's state until sim_close.
 *
 * Time is virtual. A port access takes a microsecond, and nothing else moves the clock but
 * sim_advance and sim_advance_to_event.
 */
#ifndef SIM_MACHINE_H
#define SIM_MACHINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/address.h"
#include "base/eisa_id.h"
#include "base/error.h"

#define SIM_SLOTS 16
#define SIM_MAX_ISA_ADAPTERS 6

struct sim_machine;

/* What the file says of an adapter's SCSI bus. */
struct sim_bus {
	unsigned cable; /* counted from 1; 0 for a board that is no adapter */
	uint8_t drives; /* bit n: it lists a drive with ID n */
	uint8_t disks;
	uint8_t removable;
	uint8_t stopped; /* until START UNIT */
};

struct sim_info {
	const char *name;
	const char *path;			   /* absolute */
	char boards[SIM_SLOTS][EISA_ID_TEXT_SIZE]; /* as the file names them; "" if it does not */
	char file_prefixes[SIM_SLOTS]; /* the 1 of id="1ISA8C01", which names a CFG file; or 0 */
	struct sim_bus buses[SIM_SLOTS];
	uint16_t isa_ports[SIM_MAX_ISA_ADAPTERS];
	struct sim_bus
		isa_buses[SIM_MAX_ISA_ADAPTERS]; /* of the <adapter> at each of those ports */
	size_t isa_port_count;
	struct address_hint port_hints[SIM_MAX_ISA_ADAPTERS]; /* of the first bare ports */
	size_t port_hint_count;
	uint16_t isa_irqs; /* bit n: an <adapter> states IRQ n */
	uint16_t isa_dmas;
	bool eisa;	     /* false: an ISA PC, with no slot IDs and no INT 15h AH=D8h */
	bool nvram_in_state; /* an earlier run wrote it */
	uint32_t base_kib;
	uint32_t extended_kib;
};

/* Reads a machine file, loads what the machine remembers from PATH.state/, and powers it on. */
struct sim_machine *sim_open(const char *path, struct error *err);

/* The same for a file that is in memory. `path` need not exist, but its folder must. */
struct sim_machine *sim_open_data(const char *path, const uint8_t *data, size_t size,
				  struct error *err);

void sim_close(struct sim_machine *machine); /* accepts NULL */
const struct sim_info *sim_info(const struct sim_machine *machine);

/* `width` is 1, 2 or 4 bytes. A port that nothing decodes reads as all ones. */
uint32_t sim_in(struct sim_machine *machine, uint16_t port, unsigned width);
void sim_out(struct sim_machine *machine, uint16_t port, unsigned width, uint32_t value);

/*
 * `size` bytes of physical memory, valid until sim_close; NULL if they are not all fitted. The
 * first MiB is all RAM, with "EISA" at FFFD9h on an EISA machine.
 */
uint8_t *sim_memory(struct sim_machine *machine, uint32_t address, uint32_t size);

/* True while an adapter drives that interrupt line. */
bool sim_irq_pending(const struct sim_machine *machine, unsigned irq);

struct sim_registers {
	uint16_t ax, bx, cx, dx, si, di;
	bool carry;
};

/* INT 15h: AX = D800h-D804h, AH = 88h and AX = E801h. DS:SI points at the `size` bytes at `data`.
 */
void sim_int15(struct sim_machine *machine, struct sim_registers *registers, uint8_t *data,
	       size_t size);

/* Microseconds since sim_open. */
uint64_t sim_now(const struct sim_machine *machine);
void sim_advance(struct sim_machine *machine, uint64_t microseconds);

/* Advances to the next moment at which a port could read differently, or else to `deadline`. */
void sim_advance_to_event(struct sim_machine *machine, uint64_t deadline);

/* Off, then on: memory and registers are lost, and POST runs again. */
void sim_power_cycle(struct sim_machine *machine);

/*
 * Fails, with an ERROR_FAILED, from the moment that a driver breaks a protocol, a fault cuts the
 * power, or the state cannot be written, until the next power cycle. Without power, ports read as
 * all ones and INT 15h does nothing.
 */
bool sim_check(const struct sim_machine *machine, struct error *err);
bool sim_powered(const struct sim_machine *machine);

#endif
