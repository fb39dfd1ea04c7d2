/* The build sheet: all that someone at the bench needs to set a machine up as its draft says. */
#ifndef ECU_REPORT_REPORT_H
#define ECU_REPORT_REPORT_H

#include "ecu/report/sheet.h"
#include "ecu/workspace/workspace.h"

/* Appends the sheet for a solved draft. `label` names the machine: "bench (simulated)". */
bool report_write(const struct workspace *workspace, const char *label,
		  const struct sheet_methods *format, struct buffer *out, struct error *err);

#endif
