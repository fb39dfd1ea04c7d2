/* What the files in this folder share. */
#ifndef ECU_WORKSPACE_ADVICE_INTERNAL_H
#define ECU_WORKSPACE_ADVICE_INTERNAL_H

#include "ecu/workspace/advice.h"
#include "ecu/workspace/drives.h"

/* The message is put after "slot 3: " or "slots 3 and 5: ". */
void advice_warn(struct advice *advice, const char *topic, uint64_t slots, const char *format, ...)
	PRINTF_LIKE(4, 5);
void advice_note(struct advice *advice, const char *topic, uint64_t slots, const char *format, ...)
	PRINTF_LIKE(4, 5);

/* An AHA-174x, as the draft's port writes will leave it, whichever file they come from. */
struct adapter {
	const struct plan_board *board;
	bool differential;
	bool enhanced;
	bool translates; /* beyond the first gigabyte */
	uint32_t bios;	 /* its address; 0 if it is off */
	unsigned scsi_id;
	unsigned irq; /* 0 if none */

	unsigned cable; /* the same for adapters that the machine file puts on one; 0 if unknown */
	bool surveyed;	/* `drives` is known, from the machine file or an inventory */
	struct seen_drives drives;
};

struct adapters {
	struct adapter items[HOST_SLOTS];
	size_t count;
};

/* Those whose settings are known: a draft in conflict may leave some out. */
bool adapters_find(const struct workspace *workspace, struct adapters *adapters, struct error *err);

bool drive_is_disk(const struct seen_drive *drive);

/*
 * Corrects `drives` by the machine file's adapter in that slot or, for slot 0, at that ISA port.
 * Returns its cable, or 0 if the file does not tell.
 */
unsigned drives_add_described(const struct host_info *info, unsigned slot, uint16_t port,
			      struct seen_drives *drives);

/* NULL if the overlay has no such field, or the stored bits are none of its values. */
const struct overlay_value *adapter_option(const struct adapter *adapter, const char *key,
					   unsigned id);
bool adapter_option_is(const struct adapter *adapter, const char *key, unsigned id,
		       const char *name);

void advise_on_records(const struct workspace *workspace, struct advice *advice);
void advise_on_memory(const struct workspace *workspace, struct advice *advice);
void advise_on_resources(const struct plan *plan, struct advice *advice);
void advise_on_adapter(const struct workspace *workspace, const struct adapter *adapter,
		       struct advice *advice);
/* It reads the ATA ports and the CMOS, if the machine lets it. */
bool advise_on_boot(const struct workspace *workspace, const struct adapters *adapters,
		    struct advice *advice, struct error *err);
void advise_on_cables(const struct adapters *adapters, uint64_t cabled, struct advice *advice);

#endif
