/*
 * cam_send DEVICE STEP...
 * For the guest's tests of SG_IO. A step is "reset-device", "reset-bus", or a CDB in hex, which may
 * read 255 bytes and has one second. Prints how each ended.
 */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "cam/cam.h"

static void send(struct cam_device *device, const char *text)
{
	uint8_t data[255];
	struct ccb ccb = { .direction = CCB_IN, .data = data, .length = 255, .timeout_ms = 1000 };
	struct buffer cdb = { 0 };

	if (text_parse_hex(text, &cdb) && cdb.size && cdb.size <= CCB_CDB_SIZE) {
		memcpy(ccb.cdb, cdb.data, cdb.size);
		ccb.cdb_length = (uint8_t)cdb.size;
	}
	buffer_free(&cdb);
	cam_run(device, &ccb);
	printf("%s scsi=%02X residual=%" PRIu32 " sense=%X/%02X\n", ccb_status_name(ccb.status),
	       ccb.scsi_status, ccb.residual, ccb.sense[2], ccb.sense[12]);
}

int main(int argc, char **argv)
{
	struct error err = { .message = "name a device" };
	struct cam *cam = cam_open(&(struct cam_options){ 0 }, &err);
	struct cam_device *device = argc > 1 ? cam_device_open(cam, argv[1], CAM_READ, &err) : NULL;

	if (!device)
		fprintf(stderr, "%s\n", err.message);
	for (int i = 2; device && i < argc; i++) {
		if (text_equal(argv[i], "reset-device"))
			puts(ccb_status_name(cam_reset_device(device)));
		else if (text_equal(argv[i], "reset-bus"))
			puts(ccb_status_name(cam_reset_bus(device)));
		else
			send(device, argv[i]);
	}
	return !cam_close(cam, &err) || !device;
}
