/* What a way of reaching a machine supplies. Only files in lib/host include this. */
#ifndef HOST_METHODS_H
#define HOST_METHODS_H

#include "base/address.h"
#include "host/host.h"

struct host_methods {
	bool (*matches)(const char *spec);
	/* Fills host->info, the memory window and host->state. After a failure, close is not
	 * called. */
	bool (*open)(struct host *host, const char *spec, struct error *err);
	void (*close)(struct host *host);

	/* The rest are optional. */
	bool (*run)(struct host *host, struct host_op *ops, size_t count, size_t *done,
		    struct error *err);
	bool (*bios)(struct host *host, struct host_registers *registers, uint8_t *data,
		     size_t size, struct error *err);
	/* Sets up the memory window on first use, where open did not. */
	bool (*map_memory)(struct host *host, struct error *err);
	bool (*claim)(struct host *host, uint16_t first, uint16_t count, struct error *err);
	/* Without it, the slot's ports are probed. */
	bool (*slot_id)(struct host *host, unsigned slot, uint8_t id[EISA_ID_BYTES], bool *present,
			struct error *err);
	/* Without these, time is real. */
	uint64_t (*now)(struct host *host);
	void (*sleep)(struct host *host, uint64_t microseconds);
};

#define HOST_MAX_NAMED_PORTS 8

struct host {
	const struct host_methods *methods;
	struct host_info info;
	uint32_t memory_address; /* the bus-master window */
	uint32_t memory_size;
	uint32_t memory_reserved;
	unsigned memory_users;
	struct error failure; /* for host_take_failure */
	uint16_t named_ports[HOST_MAX_NAMED_PORTS];
	struct address_hint warnings[HOST_MAX_NAMED_PORTS];
	size_t warning_count;
	size_t warnings_taken;
	size_t named_port_count;
	void *state;
};

/* Takes the ISA adapters' ports that end a machine's name. `list` is "" or as in ",0x330,0x334". */
bool host_name_ports(struct host *host, const char *list, struct error *err);

/* Keeps a hint that is not empty for host_take_warning, as far as there is room. */
void host_note_hint(struct host *host, struct address_hint hint);

/* What host_slot_id does where that method is left out. */
bool host_probe_slot(struct host *host, unsigned slot, uint8_t id[EISA_ID_BYTES], bool *present,
		     struct error *err);

extern const struct host_methods host_faulty_methods;
extern const struct host_methods host_sim_methods;
extern const struct host_methods host_floppy_methods;
extern const struct host_methods host_agent_methods;
extern const struct host_methods host_local_methods;

#endif
