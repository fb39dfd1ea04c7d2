/* Paths, the opening of devices, and the device table. */
#include "cam/cam.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cam/opcodes.h"
#include "cam/path.h"
#include "cam/trace.h"
#include "host/host.h"

#define INQUIRY_TYPE_MASK 0x1F
#define INQUIRY_NOT_CONNECTED 0x20

struct cam *cam_open(const struct cam_options *options, struct error *err)
{
	struct cam *cam = mem_alloc(1, sizeof(*cam));

	cam->options = *options;
	if (options->trace_path && !(cam->trace = trace_open(options->trace_path, err))) {
		free(cam);
		return NULL;
	}
	return cam;
}

bool cam_close(struct cam *cam, struct error *err)
{
	if (!cam)
		return true;
	for (struct cam_device *device = cam->devices, *next; device; device = next) {
		next = device->next;
		cam_device_close(device);
	}
	for (struct cam_path *path = cam->paths; path; path = path->next)
		if (path->methods->close_path)
			path->methods->close_path(path);
	cam_kernel_free(cam->kernel);

	bool ok = trace_close(cam->trace, err);

	if (cam->unsaved.kind != ERROR_NONE)
		ok = error_set(err, cam->unsaved.kind, "%s", cam->unsaved.message);
	arena_free(&cam->arena);
	free(cam);
	return ok;
}

struct cam_path *cam_add_path(struct cam *cam, const struct cam_methods *methods,
			      const char *address)
{
	struct cam_path *path = arena_alloc(&cam->arena, 1, sizeof(*path));

	path->info = (struct cam_path_info){
		.address = arena_strdup(&cam->arena, address),
		.own_id = -1,
		.depth = 1,
		.residuals = true,
		.request_sense = true,
		.sense_limit = CCB_SENSE_SIZE,
	};
	path->methods = methods;
	path->cam = cam;
	path->next = cam->paths;
	cam->paths = path;
	return path;
}

struct cam_path *cam_find_path(const struct cam *cam, const struct cam_methods *methods,
			       const char *address)
{
	struct cam_path *path = cam->paths;

	while (path && (path->methods != methods || strcmp(path->info.address, address) != 0))
		path = path->next;
	return path;
}

void cam_list_path(struct cam *cam, const struct cam_path *path)
{
	*ARENA_APPEND(&cam->arena, cam->listed_paths, cam->survey.path_count) = &path->info;
	cam->survey.paths = cam->listed_paths;
}

void cam_list_place(struct cam *cam, const struct cam_place *place)
{
	*ARENA_APPEND(&cam->arena, cam->places, cam->survey.place_count) = *place;
	cam->survey.places = cam->places;
}

const struct cam_survey *cam_survey(struct cam *cam, struct error *err)
{
	if (cam->surveyed)
		return &cam->survey;

	struct host *host = cam->options.get_host(cam->options.context, err);

	if (!host)
		return NULL;

	const struct host_info *info = host_info(host);

	if ((info->has_ports || !info->kernel_scsi) && !cam_adapter_survey(cam, host, err))
		return NULL;
	if (info->kernel_scsi)
		cam_kernel_survey(cam);
	cam->surveyed = true;
	return &cam->survey;
}

bool cam_name_device(struct cam_device *device, const char *key, struct error *err)
{
	for (const struct cam_device *other = device->cam->devices; other; other = other->next)
		if (strcmp(other->key, key) == 0)
			return error_set(err, ERROR_INPUT,
					 "%s is named twice; name each drive once",
					 other->info.address);
	device->key = arena_strdup(&device->cam->arena, key);
	return true;
}

bool cam_name_file(struct cam_device *device, const char *file, const char *part,
		   struct stat *status, struct error *err)
{
	struct arena *arena = &device->cam->arena;

	if (stat(file, status) != 0)
		return error_errno(err, ERROR_INPUT, "%s", file);
	device->info.file = arena_strdup(arena, file);
	return cam_name_device(device,
			       arena_printf(arena, "file %ju %ju %s", (uintmax_t)status->st_dev,
					    (uintmax_t)status->st_ino, part ? part : ""),
			       err);
}

/* `spec` names no file, so it is TRACE@ADDRESS or a mistake. */
static bool open_in_trace(struct cam_device *device, const char *spec, struct error *err)
{
	const int cause = errno;

	for (const char *at = strchr(spec, '@'); at; at = strchr(at + 1, '@')) {
		const char *file = arena_strndup(&device->cam->arena, spec, (size_t)(at - spec));

		if (trace_is_one(file))
			return cam_replay_open(device, file, at + 1, err);
	}
	return error_set(err, ERROR_INPUT,
			 "%s: %s; a device is ADAPTER:ID[:LUN] (`adl inventory` lists them), a "
			 "/dev/sg* or /dev/sd* node, an image file or a trace",
			 spec, strerror(cause));
}

static bool open_by_kind(struct cam_device *device, const char *spec, struct error *err)
{
	struct stat status;

	if (cam_adapter_matches(spec))
		return cam_adapter_open(device, spec, err);
	if (stat(spec, &status) != 0)
		return open_in_trace(device, spec, err);
	if (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode))
		return cam_kernel_open(device, spec, &status, err);
	if (!S_ISREG(status.st_mode))
		return error_set(err, ERROR_INPUT,
				 "%s is %s; name a drive, an image file or a trace", spec,
				 S_ISDIR(status.st_mode) ? "a folder" : "not an ordinary file");
	if (trace_is_one(spec))
		return cam_replay_open(device, spec, NULL, err);
	return cam_image_open(device, spec, err);
}

static void free_device(struct cam_device *device)
{
	if (device->path && device->path->methods->close_device)
		device->path->methods->close_device(device);
	free(device);
}

struct cam_device *cam_device_open(struct cam *cam, const char *spec, enum cam_access access,
				   struct error *err)
{
	struct cam_device *device = mem_alloc(1, sizeof(*device));

	device->cam = cam;
	device->access = access;
	device->info.address = arena_strdup(&cam->arena, spec);
	if (!open_by_kind(device, spec, err)) {
		free_device(device);
		return NULL;
	}
	device->info.path = &device->path->info;
	device->next = cam->devices;
	cam->devices = device;
	return device;
}

void cam_device_close(struct cam_device *device)
{
	if (!device)
		return;
	cam_drain(device);

	struct cam_device **link = &device->cam->devices;

	while (*link != device)
		link = &(*link)->next;
	*link = device->next;
	free_device(device);
}

bool cam_device_reread(struct cam_device *device, struct error *err)
{
	return !device->path->methods->reread || device->path->methods->reread(device, err);
}

const struct cam_device_info *cam_device_info(const struct cam_device *device)
{
	return &device->info;
}

const char *cam_failure(const struct cam_device *device)
{
	return device->failure.message;
}

void cam_on_event(struct cam_device *device, void (*callback)(void *context, enum cam_event event),
		  void *context)
{
	device->on_event = callback;
	device->event_context = context;
}

static struct cam_table_entry *find_entry(const struct cam_device *device)
{
	const struct cam *cam = device->cam;

	for (size_t i = 0; i < cam->table_count; i++)
		if (strcmp(cam->table[i].key, device->key) == 0)
			return &cam->table[i];
	return NULL;
}

enum ccb_status cam_get_device_type(const struct cam_device *device, uint8_t *type)
{
	const struct cam_table_entry *entry = find_entry(device);

	if (!entry || !entry->installed)
		return CCB_NOT_INSTALLED;
	*type = entry->type;
	return CCB_OK;
}

void cam_set_device_type(struct cam_device *device, uint8_t type)
{
	struct cam *cam = device->cam;
	struct cam_table_entry *entry = find_entry(device);

	if (!entry)
		entry = ARENA_APPEND(&cam->arena, cam->table, cam->table_count);
	*entry = (struct cam_table_entry){ .key = device->key, .installed = true, .type = type };
}

void cam_learn(struct cam_device *device, const struct ccb *ccb)
{
	const bool identified = ccb->status == CCB_OK && ccb->cdb[0] == CAM_INQUIRY &&
				!(ccb->cdb[1] & CAM_INQUIRY_EVPD) && ccb->residual < ccb->length;

	if (identified && !(ccb->data[0] & INQUIRY_NOT_CONNECTED)) {
		cam_set_device_type(device, ccb->data[0] & INQUIRY_TYPE_MASK);
	} else if (identified || ccb->status == CCB_SELECTION_TIMEOUT) {
		struct cam_table_entry *entry = find_entry(device);

		if (entry)
			entry->installed = false;
	}
}
