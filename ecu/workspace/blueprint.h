/*
 * A new machine file in the making. It borrows the library, owns the rest, and ends with
 * blueprint_free. Nothing is written until blueprint_write.
 */
#ifndef ECU_WORKSPACE_BLUEPRINT_H
#define ECU_WORKSPACE_BLUEPRINT_H

#include "cfg/library.h"

#define BLUEPRINT_SLOTS 16
#define BLUEPRINT_PORTS 6
#define BLUEPRINT_IDS 7 /* the adapter has the eighth */

/* At most one of these is set. */
struct blueprint_disk {
	uint32_t blocks;
	char *image;
};

struct blueprint_slot {
	struct cfg_board *board; /* NULL if it is empty */
	struct cfg_name name;	 /* for the machine file */
	bool is_plain_card;	 /* its file has yet to go into the library */
	struct blueprint_disk disks[BLUEPRINT_IDS];
};

/* An ISA SCSI adapter, which is in no slot. */
struct blueprint_adapter {
	uint16_t port;
	const char *model;
	struct blueprint_disk disks[BLUEPRINT_IDS];
};

struct blueprint {
	struct cfg_library *library;
	struct blueprint_slot slots[BLUEPRINT_SLOTS];
	struct blueprint_adapter adapters[BLUEPRINT_PORTS];
	size_t adapter_count;
};

/* `what` names a file (cfg_name_read), or is a plain card's terms (cfg/card.h) parted by commas. */
bool blueprint_add_board(struct blueprint *blueprint, unsigned slot, const char *what,
			 struct error *err);

bool blueprint_add_adapter(struct blueprint *blueprint, unsigned port, const char *model,
			   struct error *err);

/* Whether the slot's board is one that the simulator can give disks to. */
bool blueprint_has_adapter(const struct blueprint *blueprint, unsigned slot);

/* `place` is a slot or a port. `what` is a size, such as 200M, or the path of an image. */
bool blueprint_add_disk(struct blueprint *blueprint, unsigned place, unsigned id, const char *what,
			struct error *err);

/* Never overwrites `path`. Plain cards go into the user's library. */
bool blueprint_write(struct blueprint *blueprint, const char *name, const char *path,
		     struct error *err);

void blueprint_free(struct blueprint *blueprint);

#endif
