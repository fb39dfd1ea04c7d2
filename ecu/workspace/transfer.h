/* The draft as a file, and a file as the draft. docs/stores.md describes the formats. */
#ifndef ECU_WORKSPACE_TRANSFER_H
#define ECU_WORKSPACE_TRANSFER_H

#include "ecu/workspace/edit.h"
#include "nvram/floppy.h"

enum transfer_format {
	TRANSFER_ESCD, /* the records alone; the draft must be solved */
	TRANSFER_XML,  /* everything, CFG files and overlays included */
};

bool workspace_export(const struct workspace *workspace, enum transfer_format format,
		      struct buffer *out, struct error *err);

/*
 * Replaces the draft, as one edit (see workspace_edit), with an XML export or any image that `ecu
 * dump` reads. `part` is NVRAM_FLOPPY_MACHINE, unless another part of a boot floppy is wanted.
 */
bool workspace_import(struct workspace *workspace, const char *path, enum nvram_floppy_part part,
		      unsigned leave, struct edit_result *result, struct error *err);

#endif
