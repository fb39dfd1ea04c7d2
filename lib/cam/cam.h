/*
 * The transport layer, after CAM 2.3: it routes a ccb (base/ccb.h) to a drive, whether that is
 * behind one of our adapter drivers, a Linux SCSI node, an image file or a trace. It knows no
 * policy: it never retries, and sends no command of its own.
 *
 * A `struct cam` owns its paths and devices. It is for one thread.
 */
#ifndef CAM_CAM_H
#define CAM_CAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/ccb.h"
#include "base/error.h"

#define CAM_LUNS 8

struct cam;
struct cam_device;
struct host;

struct cam_options {
	/* Called when the machine is first needed: never for a node, an image or a trace. */
	struct host *(*get_host)(void *context, struct error *err);
	/* Called for each image file that is opened. NULL, or an answer of 0, means 512. */
	uint32_t (*get_block_size)(void *context, const char *path);
	void *context;
	const char *trace_path; /* records every command and reply; NULL for none */
};

struct cam *cam_open(const struct cam_options *options, struct error *err);

/*
 * Closes the devices that are still open. False if the trace could not be written, or data written
 * to an image file could not be made durable. Accepts NULL.
 */
bool cam_close(struct cam *cam, struct error *err);

/* Paths */

enum cam_path_kind {
	CAM_PATH_ADAPTER,
	CAM_PATH_KERNEL,
	CAM_PATH_IMAGE,
	CAM_PATH_TRACE,
};

/* Path Inquiry (8.2.2). */
struct cam_path_info {
	enum cam_path_kind kind;
	const char *address;	   /* "3", "0x330", "host2", or a file's name */
	const char *model;	   /* "AHA-1740A", "sym53c8xx", "image file" */
	const char *problem;	   /* why it cannot be used, with the next step; else NULL */
	const char *write_warning; /* to show before anything is written through it; or NULL */
	int own_id;		   /* the adapter's SCSI ID; -1 if unknown */
	uint32_t max_transfer;	   /* bytes in one command */
	uint32_t max_discard;	   /* the same with CCB_DISCARD; 0 unless the path is by cable */
	unsigned depth;		   /* commands worth keeping queued for one device */
	bool residuals;		   /* ccb.residual can be believed */
	bool request_sense;	   /* REQUEST SENSE reaches the drive; some kernels fake it */
	uint8_t sense_limit;	   /* autosense is cut to this many bytes */
	bool usb_bridge;	   /* Linux spares it requests that hang many of its kind */
	uint32_t single_tail;	   /* blocks at a disk's end that must go one to a command */
	bool simulated;		   /* for labels */
};

/* Where a drive may be. `address` is a DEVICE, for cam_device_open. */
struct cam_place {
	const char *address;
	const struct cam_path_info *path;
	unsigned target;
	unsigned lun;
};

struct cam_survey {
	const struct cam_path_info *const *paths; /* those with a `problem` too */
	size_t path_count;
	const struct cam_place *places;
	size_t place_count;
};

/*
 * Finds the machine's paths, and lists in order the places to look at: each ID and LUN of each
 * usable adapter but the adapter's own ID, and each of the kernel's SCSI devices. It sends nothing
 * to any drive; skip the LUNs above 0 unless the user asked. Valid until cam_close.
 */
const struct cam_survey *cam_survey(struct cam *cam, struct error *err);

/* Devices */

enum cam_access {
	CAM_READ,  /* commands that would change the medium come back as CCB_INVALID */
	CAM_WRITE, /* exclusive: a mounted or otherwise held disk is an ERROR_REFUSED */
};

struct cam_device_info {
	const char *address; /* in full: "3:0:0", "/dev/sg1", "disk.img" */
	const char
		*file; /* the image file or block node behind it, or NULL: no output goes there */
	const char *note; /* something that the user should be told, or NULL */
	const struct cam_path_info *path;
	unsigned target;
	unsigned lun;
	uint64_t commands; /* sent since it was opened */
	uint64_t resets;   /* of the device or its bus, by anyone, since it was opened */
};

/*
 * `spec` is ADAPTER:ID[:LUN], a /dev/sg* or /dev/sd* node, a trace or an image file. Nothing is
 * sent, so an empty ID opens too. Opening a device that is already open is an ERROR_INPUT.
 */
struct cam_device *cam_device_open(struct cam *cam, const char *spec, enum cam_access access,
				   struct error *err);

/* Aborts what is outstanding; those ccbs do not come back from cam_wait. Accepts NULL. */
void cam_device_close(struct cam_device *device);

/*
 * After writes, which go past it: makes Linux read the disk's size and partitions again. On any
 * other path there is nothing to do.
 */
bool cam_device_reread(struct cam_device *device, struct error *err);

const struct cam_device_info *cam_device_info(const struct cam_device *device);

/*
 * The device table (8.2.1, 8.2.5). A successful INQUIRY enters the peripheral type, and a selection
 * time-out removes it; cam_set_device_type is for a drive that has no INQUIRY. Entries outlast
 * cam_device_close. cam_get_device_type gives CCB_OK or CCB_NOT_INSTALLED.
 */
enum ccb_status cam_get_device_type(const struct cam_device *device, uint8_t *type);
void cam_set_device_type(struct cam_device *device, uint8_t type);

/* The clock of the device's machine, in microseconds. Sleeping lets queued commands go on. */
uint64_t cam_now(struct cam_device *device);
void cam_sleep(struct cam_device *device, uint64_t microseconds);

/*
 * On a path by cable: how long its machine has waited for the adapter so far, by that machine's own
 * timer. Across one request, it grows by the time that the request took, without the cable's.
 */
uint64_t cam_waited(struct cam_device *device);

/* Requests */

/*
 * Queues a request; it always comes back, once, from cam_wait. A device's requests run in order.
 * One that fails freezes the device's queue (6.4.3.3), so that nothing more is sent until
 * cam_release. One that outlasts its time-out is taken back from the drive by abort or, failing
 * that, by resets, and is CCB_TIMEOUT whatever its status byte says.
 */
void cam_submit(struct cam_device *device, struct ccb *ccb);

/*
 * The next finished request of any device, or NULL after `limit_us`. With nothing outstanding it
 * just waits that long, so one loop can serve drives that are busy and drives that are polled.
 */
struct ccb *cam_wait(struct cam *cam, uint64_t limit_us);

/*
 * Sends one request ahead of the queue, frozen or not, and waits for it alone. It never freezes
 * the queue. Returns ccb->status.
 */
enum ccb_status cam_run(struct cam_device *device, struct ccb *ccb);

void cam_release(struct cam_device *device);

/*
 * Abort (8.3.1): CCB_OK or CCB_ABORT_FAILED. The request still comes back from cam_wait, and its
 * own status says whether it ran. One that is still queued is always aborted.
 */
enum ccb_status cam_abort(struct ccb *ccb);

/* Requests that these cut short come back as CCB_DEVICE_RESET or CCB_BUS_RESET. */
enum ccb_status cam_reset_device(struct cam_device *device);
enum ccb_status cam_reset_bus(struct cam_device *device);

/* More about the device's last CCB_NO_ADAPTER or CCB_INVALID, as an error message; else "". */
const char *cam_failure(const struct cam_device *device);

/* Asynchronous callback (6.6), with the opcodes of table 6-1. */
enum cam_event {
	CAM_EVENT_BUS_RESET = 0x01,
	CAM_EVENT_DEVICE_RESET = 0x10,
};

/* `callback` may be NULL, and must not call back into this module. */
void cam_on_event(struct cam_device *device, void (*callback)(void *context, enum cam_event event),
		  void *context);

#endif
