/* What the tests of lib/cam share: a transport on a simulated machine, and common requests. */
#ifndef TESTS_SUPPORT_CAM_RIG_H
#define TESTS_SUPPORT_CAM_RIG_H

#include "cam/cam.h"

#define CAM_RIG_BLOCK 512

/*
 * Closes the last transport, and opens another. `boards` is the inside of a machine file, or NULL
 * if no machine may be asked for; `trace` is a name in the scratch folder, or NULL.
 */
struct cam *cam_rig_open(const char *boards, const char *trace);
void cam_rig_close(void);

struct cam_device *cam_rig_device(const char *spec, enum cam_access access);

/* The same, with the UNIT ATTENTION of power-on cleared. */
struct cam_device *cam_rig_ready_device(const char *spec, enum cam_access access);

/* READ(10), WRITE(10) or VERIFY; and a six-byte command that reads `size` bytes, if any. */
struct ccb cam_rig_blocks(uint8_t opcode, uint32_t first, uint32_t count, uint8_t *data);
struct ccb cam_rig_short(uint8_t opcode, uint8_t size, uint8_t *data);

#endif
