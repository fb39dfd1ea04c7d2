/* Paths through our own adapter drivers (lib/aha). */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "aha/aha.h"
#include "base/text.h"
#include "cam/path.h"

#define QUEUE_DEPTH 2 /* one under way, and one to start the moment that it ends */

/* On a cable a long wait is made longer, so that a command is not cut into many round trips. */
#define LONG_WAIT_US 100000U
#define CABLE_WAIT_US 2000000U

struct adapter {
	struct host *host;
	struct aha *aha; /* NULL if it cannot be used, and then `problem` says why */
	struct error problem;
	bool lost;
	bool reset_a_device; /* the driver did; the request that comes back will show which */
};

static bool lose(struct cam_device *device)
{
	const struct adapter *adapter = device->path->state;

	device->failure = adapter->problem;
	if (device->active)
		device->active->status = CCB_NO_ADAPTER;
	return false;
}

/* Takes the result of a call to the driver. After a failure, poll ends what was under way. */
static bool holds(struct adapter *adapter, bool ok)
{
	adapter->lost = !ok;
	return ok;
}

static bool start(struct cam_device *device)
{
	struct adapter *adapter = device->path->state;

	return (!adapter->lost &&
		holds(adapter, aha_submit(adapter->aha, device->active, &adapter->problem))) ||
	       lose(device);
}

static void pass_on_events(struct cam_path *path, unsigned expected)
{
	struct adapter *adapter = path->state;
	const unsigned events = aha_take_events(adapter->aha) & ~expected;

	if (events & (AHA_EVENT_BUS_RESET | AHA_EVENT_FOREIGN_RESET))
		cam_announce(path, CAM_EVENT_BUS_RESET, 0);
	adapter->reset_a_device |= (events & AHA_EVENT_DEVICE_RESET) != 0;
}

static void end_everything(struct cam_path *path)
{
	for (struct cam_device *device = path->cam->devices; device; device = device->next) {
		if (device->path == path && device->active) {
			lose(device);
			cam_finish(device);
		}
	}
}

static void poll(struct cam_path *path, uint64_t wait_us)
{
	struct adapter *adapter = path->state;
	struct ccb *done = NULL;

	if (wait_us >= LONG_WAIT_US && host_info(adapter->host)->by_cable)
		wait_us = MAX(wait_us, CABLE_WAIT_US);
	if (adapter->lost ||
	    !holds(adapter, aha_wait(adapter->aha, wait_us, &done, &adapter->problem))) {
		end_everything(path);
		return;
	}
	pass_on_events(path, 0);
	if (!done)
		return;
	if (adapter->reset_a_device && done->status != CCB_OK && done->status != CCB_ERROR) {
		adapter->reset_a_device = false;
		cam_announce(path, CAM_EVENT_DEVICE_RESET, done->target);
	}
	cam_finish(done->device);
}

static bool abort_active(struct cam_device *device)
{
	struct adapter *adapter = device->path->state;

	return !adapter->lost &&
	       holds(adapter, aha_abort(adapter->aha, device->active, &adapter->problem));
}

static enum ccb_status reset(struct cam_device *device, enum cam_event kind)
{
	struct adapter *adapter = device->path->state;
	struct error *err = &adapter->problem;
	const bool whole_bus = kind == CAM_EVENT_BUS_RESET;

	if (adapter->lost ||
	    !holds(adapter, whole_bus ? aha_reset_bus(adapter->aha, err)
				      : aha_reset_device(adapter->aha, device->info.target, err))) {
		device->failure = *err;
		return CCB_NO_ADAPTER;
	}
	pass_on_events(device->path, whole_bus ? AHA_EVENT_BUS_RESET : AHA_EVENT_DEVICE_RESET);
	return CCB_OK;
}

static void close_path(struct cam_path *path)
{
	const struct adapter *adapter = path->state;

	aha_close(adapter->aha);
}

static uint64_t now(struct cam_path *path)
{
	const struct adapter *adapter = path->state;

	return host_now(adapter->host);
}

static void sleep_on_host(struct cam_path *path, uint64_t microseconds)
{
	const struct adapter *adapter = path->state;

	host_sleep(adapter->host, microseconds);
}

static uint64_t waited(struct cam_path *path)
{
	const struct adapter *adapter = path->state;

	return aha_waited(adapter->aha);
}

static const struct cam_methods methods = {
	.start = start,
	.poll = poll,
	.abort = abort_active,
	.reset = reset,
	.close_path = close_path,
	.waited = waited,
	.now = now,
	.sleep = sleep_on_host,
};

static const char *write_warning(struct cam_path *path, const struct aha_board *board)
{
	const char *warning = aha_write_warning(board);

	if (path->info.simulated)
		return warning;
	return warning ? arena_printf(&path->cam->arena, "%s; %s", warning, CAM_UNTRIED_WARNING)
		       : CAM_UNTRIED_WARNING;
}

static struct cam_path *path_through(struct cam *cam, struct host *host,
				     const struct aha_board *board)
{
	struct cam_path *path = cam_find_path(cam, &methods, board->address);

	if (path)
		return path;

	struct adapter *adapter = arena_alloc(&cam->arena, 1, sizeof(*adapter));

	path = cam_add_path(cam, &methods, board->address);
	path->state = adapter;
	path->info.kind = CAM_PATH_ADAPTER;
	path->info.model = aha_model_name(board->model);
	path->info.simulated = host_info(host)->simulated;
	path->info.write_warning = write_warning(path, board);
	path->info.depth = QUEUE_DEPTH;
	path->info.residuals = aha_has(board, AHA_HAS_RESIDUALS);
	adapter->host = host;
	if (aha_check_usable(board, &adapter->problem))
		adapter->aha = aha_open(host, board, &adapter->problem);
	if (!adapter->aha) {
		path->info.problem = adapter->problem.message;
		return path;
	}
	path->info.own_id = (int)aha_board(adapter->aha)->scsi_id;
	path->info.max_transfer = aha_max_transfer(adapter->aha);
	if (host_info(host)->by_cable)
		path->info.max_discard = aha_max_discard(adapter->aha);
	return path;
}

static const char *address_of(const struct cam_path *path, unsigned target, unsigned lun)
{
	return arena_printf(&path->cam->arena, "%s:%u:%u", path->info.address, target, lun);
}

static void list_places(const struct cam_path *path)
{
	for (unsigned target = 0; target < AHA_TARGETS; target++)
		for (unsigned lun = 0; lun < CAM_LUNS && (int)target != path->info.own_id; lun++)
			cam_list_place(path->cam,
				       &(struct cam_place){ address_of(path, target, lun),
							    &path->info, target, lun });
}

bool cam_adapter_survey(struct cam *cam, struct host *host, struct error *err)
{
	struct aha_board *boards;
	size_t count;

	if (!aha_find(host, &boards, &count, err))
		return false;
	for (size_t i = 0; i < count; i++) {
		const struct cam_path *path = path_through(cam, host, &boards[i]);

		cam_list_path(cam, path);
		if (!path->info.problem)
			list_places(path);
	}
	free(boards);
	return true;
}

bool cam_adapter_matches(const char *spec)
{
	return isdigit((uint8_t)spec[0]) && strchr(spec, ':') &&
	       spec[strspn(spec, "0123456789abcdefhxABCDEFHX:")] == 0;
}

/* Cuts `spec` down to the adapter's address, and reads the rest into the device. */
static bool parse(struct cam_device *device, char *spec, struct error *err)
{
	char *target_text = strchr(spec, ':');
	char *lun_text = strchr(target_text + 1, ':');
	uint64_t target = 0;
	uint64_t lun = 0;

	*target_text++ = 0;
	if (lun_text)
		*lun_text++ = 0;
	if (!text_parse_number(target_text, AHA_TARGETS - 1, &target) ||
	    (lun_text && !text_parse_number(lun_text, CAM_LUNS - 1, &lun)))
		return error_set(err, ERROR_INPUT,
				 "%s is not a device; write ADAPTER:ID[:LUN], with an ID and a LUN "
				 "from 0 to 7, as in 3:0",
				 device->info.address);
	device->info.target = (unsigned)target;
	device->info.lun = (unsigned)lun;
	return true;
}

bool cam_adapter_open(struct cam_device *device, const char *spec, struct error *err)
{
	struct cam *cam = device->cam;
	char *address = arena_strdup(&cam->arena, spec);
	struct aha_board board;
	struct host *host;

	if (!parse(device, address, err))
		return false;
	device->path = cam_find_path(cam, &methods, address);
	if (!device->path) {
		host = cam->options.get_host(cam->options.context, err);
		if (!host || !aha_locate(host, address, &board, err))
			return false;
		device->path = path_through(cam, host, &board);
	}

	const struct adapter *adapter = device->path->state;

	if (!adapter->aha)
		return error_set(err, adapter->problem.kind, "%s", adapter->problem.message);
	device->info.address = address_of(device->path, device->info.target, device->info.lun);
	if ((int)device->info.target == device->path->info.own_id)
		return error_set(
			err, ERROR_INPUT,
			"%s is the adapter's own SCSI ID; `adl inventory` lists the drives",
			device->info.address);
	return cam_name_device(device, device->info.address, err);
}
