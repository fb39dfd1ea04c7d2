/* Any machine as a machine file (docs/machine-files.md) that holds its stored records. */
#ifndef ECU_WORKSPACE_CAPTURE_H
#define ECU_WORKSPACE_CAPTURE_H

#include "ecu/workspace/census.h"

void capture_write(const struct host_info *info, const struct census *census, struct buffer *out);

#endif
