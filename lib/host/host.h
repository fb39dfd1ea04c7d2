/*
 * The machine that we are pointed at: its ports, its bus-master memory, its INT 15h and its clock.
 * Drivers know nothing else. host_open picks one of the ways in methods.h; the caller owns the
 * result, and holds the machine's lock until host_close.
 */
#ifndef HOST_HOST_H
#define HOST_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/eisa_id.h"
#include "base/error.h"

#define HOST_SLOTS 16

struct host;

/* A board that the user named in a machine file, whether or not its ID can be read. */
struct host_board {
	unsigned slot;
	char id[EISA_ID_TEXT_SIZE];
	char file_prefix; /* the first character of its CFG file's name, if that was given */
	unsigned cable;	  /* the same for adapters on one SCSI cable; 0 if the file does not tell */
	uint8_t drives;	  /* bit n: the file gives it a drive with SCSI ID n */
	uint8_t disks;	  /* and that drive is a disk */
	uint8_t removable;
	uint8_t stopped; /* and waits for START UNIT */
	uint16_t port;	 /* of an ISA adapter that is in no slot; else 0 */
};

struct host_info {
	const char *name;    /* for people: "bench" */
	const char *key;     /* its address: the file, or the line or floppy and the system board */
	bool simulated;	     /* for labels and refusals only; no driver may look */
	bool eisa;	     /* known to be EISA, so that slot ports may be touched */
	bool has_ports;	     /* host_run works */
	bool has_bios;	     /* host_bios works */
	bool ata_ports;	     /* no operating system owns the standard ATA ports */
	bool kernel_scsi;    /* the running kernel's SCSI devices belong to this machine */
	bool by_cable;	     /* each call is a round trip of some milliseconds */
	bool deferred;	     /* a floppy: what is stored takes effect when it is next booted */
	bool nvram_in_state; /* simulated, and an earlier run wrote its NVRAM */
	uint32_t base_kib;   /* memory fitted below 1 MiB, and above it; 0 if unknown */
	uint32_t extended_kib;
	const struct host_board *boards;
	size_t board_count;
	const struct host_board *isa_boards; /* a machine file's adapters that are in no slot */
	size_t isa_board_count;
	const uint16_t *isa_ports; /* ISA adapters that the user named */
	size_t isa_port_count;
	uint16_t isa_irqs; /* bit n: the user gave IRQ n to one of them */
	uint16_t isa_dmas;
};

struct host *host_open(const char *spec, struct error *err);
void host_close(struct host *host); /* accepts NULL */
const struct host_info *host_info(const struct host *host);

/* Adds a port that the user has named since to isa_ports, as far as there is room. */
void host_note_isa_port(struct host *host, uint16_t port);

/* Leaves a warning if `text`, which the user gave as a port up to `max`, could be hex. */
void host_note_port_text(struct host *host, const char *text, uint16_t max);

/* Each such warning once, in the form of an error message; then NULL. The host owns it. */
const char *host_take_warning(struct host *host);

enum host_op_kind {
	HOST_IN,	 /* result = port */
	HOST_OUT,	 /* port = value */
	HOST_POLL_UNTIL, /* read into result until (result & mask) == value, for time_us at most */
	HOST_POLL_WHILE, /* the same, until (result & mask) != value */
	HOST_DELAY,	 /* wait time_us */
	HOST_IN_BLOCK,	 /* read the port again and again, to fill `size` bytes at `to` */
	HOST_READ,	 /* `size` bytes of bus-master memory at `address`, into `to` */
	HOST_WRITE, /* `size` bytes at `from`, into bus-master memory; zeros if `from` is NULL */
};

struct host_op {
	enum host_op_kind kind;
	uint8_t width; /* of a port access: 1, 2 or 4 bytes */
	uint16_t port;
	uint32_t value;
	uint32_t mask;
	uint32_t time_us;
	uint32_t address;
	uint32_t size;
	void *to;
	const void *from;
	uint32_t result;
	/*
	 * By cable only: how long the machine's own timer says that it waited, in this poll or
	 * delay and those before it in the same frame. The line's time is not in it.
	 */
	uint64_t waited_us;
};

/*
 * Performs a batch in order, as one round trip. A poll always reads once; one that runs out of time
 * ends the batch, which is not an error: *done is then its index, and otherwise `count`. So a poll
 * with no time is a guard for what follows it. False means that the machine itself was lost.
 */
bool host_run(struct host *host, struct host_op *ops, size_t count, size_t *done,
	      struct error *err);

/*
 * Fails as the last host_run that failed since the previous call did. It tells a lost machine from
 * a failed board, for a caller that goes on after either.
 */
bool host_take_failure(struct host *host, struct error *err);

/* Single byte accesses, each a round trip. */
bool host_in(struct host *host, uint16_t port, uint8_t *value, struct error *err);
bool host_out(struct host *host, uint16_t port, uint8_t value, struct error *err);

/*
 * Reserves bus-master memory, below 16 MiB and aligned to 16 bytes, until host_release: `want`
 * bytes if they are there, otherwise what is left, and an error if that is less than `least`.
 */
bool host_reserve(struct host *host, uint32_t least, uint32_t want, uint32_t *address,
		  uint32_t *size, struct error *err);

/* What host_reserve could still give. */
bool host_memory_left(struct host *host, uint32_t *size, struct error *err);

/*
 * Ends a reservation that no board can write to any more. Its memory is free again at once if it is
 * the highest, and otherwise when all have ended.
 */
void host_release(struct host *host, uint32_t address, uint32_t size);

/*
 * A driver calls this before it writes to the board that owns these ports. It is refused where a
 * kernel driver holds the board.
 */
bool host_claim(struct host *host, uint16_t first, uint16_t count, struct error *err);

/* Reads a slot's ID; *present is false for an empty slot or an ISA board. EISA machines only. */
bool host_slot_id(struct host *host, unsigned slot, uint8_t id[EISA_ID_BYTES], bool *present,
		  struct error *err);

struct host_registers {
	uint16_t ax, bx, cx, dx, si, di;
	bool carry;
};

/*
 * INT 15h. If `size` is not 0, DS:SI points at a copy of `data`, which is copied back afterwards.
 * An error from the BIOS is in `carry` and AH, and is not a failure of this call.
 */
bool host_bios(struct host *host, struct host_registers *registers, uint8_t *data, size_t size,
	       struct error *err);

/* The machine's clock, in microseconds from an arbitrary start. All waiting goes through it. */
uint64_t host_now(struct host *host);
void host_sleep(struct host *host, uint64_t microseconds);

#endif
