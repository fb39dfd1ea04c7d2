/*
 * Inside lib/cam: what a kind of path supplies (CAM calls it a SIM), and what the transport layer
 * gives it in return. A device has one request under way at a time; the rest wait in its queue.
 */
#ifndef CAM_PATH_H
#define CAM_PATH_H

#include <sys/stat.h>

#include "base/mem.h"
#include "cam/cam.h"

struct cam_path;

struct cam_methods {
	/* Waits up to `wait_us` for a request on this path to end, and gives that to cam_finish. */
	void (*poll)(struct cam_path *path, uint64_t wait_us);

	/* The rest are optional. This begins device->active: false if it has ended already. */
	bool (*start)(struct cam_device *device);
	bool (*abort)(struct cam_device *device);
	enum ccb_status (*reset)(struct cam_device *device, enum cam_event kind);
	bool (*reread)(struct cam_device *device, struct error *err);
	void (*close_device)(struct cam_device *device);
	void (*close_path)(struct cam_path *path);
	uint64_t (*waited)(struct cam_path *path);
	/* Without these, time is real. */
	uint64_t (*now)(struct cam_path *path);
	void (*sleep)(struct cam_path *path, uint64_t microseconds);
};

struct cam_path {
	struct cam_path_info info;
	const struct cam_methods *methods;
	struct cam *cam;
	void *state;
	struct cam_path *next;
};

struct cam_device {
	struct cam_device_info info;
	struct cam *cam;
	struct cam_path *path;
	void *state;
	const char *key; /* the same by whatever name the device is opened */
	enum cam_access access;
	struct error failure;

	struct ccb *queue;
	struct ccb *urgent; /* cam_run's, until it has ended */
	struct ccb *active;
	bool frozen;
	bool traced;
	uint64_t asleep_since_us;
	void (*on_event)(void *context, enum cam_event event);
	void *event_context;
	struct cam_device *next;
};

struct cam_table_entry {
	const char *key;
	bool installed;
	uint8_t type;
};

struct cam {
	struct cam_options options;
	struct arena arena; /* paths, and every string */
	struct cam_path *paths;
	struct cam_device *devices;
	struct ccb *finished;
	struct cam_table_entry *table;
	size_t table_count;
	struct cam_trace *trace;
	struct cam_kernel *kernel;
	uint64_t mark_seed;
	struct error unsaved; /* the first failure to make an image durable */

	const struct cam_path_info **listed_paths;
	struct cam_place *places;
	struct cam_survey survey;
	bool surveyed;
};

/* Safety rule 8. */
#define CAM_UNTRIED_WARNING "this program has so far written only to simulated and emulated drives"

/* cam.c */
struct cam_path *cam_add_path(struct cam *cam, const struct cam_methods *methods,
			      const char *address);
struct cam_path *cam_find_path(const struct cam *cam, const struct cam_methods *methods,
			       const char *address);
/* Sets the key of a device that is being opened; fails if one with that key is open already. */
bool cam_name_device(struct cam_device *device, const char *key, struct error *err);
/* The same for a device that is a file, or a `part` of one if that is not NULL; it sets info.file
 * too. */
bool cam_name_file(struct cam_device *device, const char *file, const char *part,
		   struct stat *status, struct error *err);
void cam_list_path(struct cam *cam, const struct cam_path *path);
void cam_list_place(struct cam *cam, const struct cam_place *place);
/* Keeps the device table up to date with a request that has ended. */
void cam_learn(struct cam_device *device, const struct ccb *ccb);

/* queue.c */
void cam_finish(struct cam_device *device);
/* Tells the devices on a path of a reset; `target` is ignored if it was the bus's. */
void cam_announce(struct cam_path *path, enum cam_event event, unsigned target);
/* Drops a device's requests, and waits for the one that is under way. */
void cam_drain(struct cam_device *device);

/* The kinds of path. Each `open` fills in the device; after a failure, close_device is called. */
bool cam_adapter_matches(const char *spec);
bool cam_adapter_open(struct cam_device *device, const char *spec, struct error *err);
bool cam_adapter_survey(struct cam *cam, struct host *host, struct error *err);

bool cam_kernel_open(struct cam_device *device, const char *spec, const struct stat *status,
		     struct error *err);
void cam_kernel_survey(struct cam *cam);
void cam_kernel_free(struct cam_kernel *kernel);

bool cam_image_open(struct cam_device *device, const char *spec, struct error *err);

/* `address` picks one of the devices in the trace; it may be NULL. */
bool cam_replay_open(struct cam_device *device, const char *file, const char *address,
		     struct error *err);

#endif
