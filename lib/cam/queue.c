/* Queued requests, frozen queues, aborts and resets, and waiting on several paths at once. */
#include <inttypes.h>
#include <string.h>

#include "base/bytes.h"
#include "base/clock.h"
#include "base/random.h"
#include "cam/opcodes.h"
#include "cam/path.h"
#include "cam/trace.h"

#define BUFFER_MODE_MICROCODE 0x1C /* any of these bits: WRITE BUFFER does more than a test */

/*
 * Paths that cannot be waited on together take turns. A turn is a small share of the time waited
 * so far, which bounds both the delay to the other paths and the number of turns.
 */
#define TURN_SHARE 64
#define SHORTEST_TURN_US 100
#define LONGEST_TURN_US 1000000

static uint64_t path_now(struct cam_path *path)
{
	return path->methods->now ? path->methods->now(path) : clock_now_us();
}

uint64_t cam_now(struct cam_device *device)
{
	return path_now(device->path);
}

uint64_t cam_waited(struct cam_device *device)
{
	return device->path->methods->waited ? device->path->methods->waited(device->path) : 0;
}

static void append(struct ccb **list, struct ccb *ccb)
{
	while (*list)
		list = &(*list)->next;
	ccb->next = NULL;
	*list = ccb;
}

static bool unlink_ccb(struct ccb **list, const struct ccb *ccb)
{
	while (*list && *list != ccb)
		list = &(*list)->next;
	if (!*list)
		return false;
	*list = ccb->next;
	return true;
}

/* A list of what is harmless, since no list of the harmful could be complete. */
static bool spares_medium(const struct ccb *ccb)
{
	static const uint8_t harmless[] = {
		CAM_TEST_UNIT_READY, CAM_REQUEST_SENSE,	    CAM_READ_BLOCK_LIMITS, CAM_READ_6,
		CAM_SEEK_6,	     CAM_INQUIRY,	    CAM_MODE_SELECT,	   CAM_MODE_SENSE,
		CAM_START_STOP_UNIT, CAM_READ_CAPACITY,	    CAM_READ_10,	   CAM_SEEK_10,
		CAM_VERIFY,	     CAM_SYNCHRONIZE_CACHE, CAM_READ_DEFECT_DATA,  CAM_READ_BUFFER,
	};

	if (ccb->cdb[0] == CAM_WRITE_BUFFER)
		return !(ccb->cdb[1] & BUFFER_MODE_MICROCODE);
	return memchr(harmless, ccb->cdb[0], sizeof(harmless));
}

static bool is_valid(struct cam_device *device, const struct ccb *ccb)
{
	struct error *err = &device->failure;
	const bool discards = ccb->flags & CCB_DISCARD;
	const uint32_t limit =
		discards ? device->path->info.max_discard : device->path->info.max_transfer;
	const bool has_buffer =
		discards ? ccb->direction == CCB_IN : ccb->data && ccb->direction != CCB_NO_DATA;

	if (ccb->cdb_length < CCB_SHORTEST_CDB || ccb->cdb_length > CCB_CDB_SIZE ||
	    ccb->timeout_ms == 0 || (ccb->length && !has_buffer))
		return error_set(err, ERROR_FAILED, "the request is malformed");
	if (ccb->length > limit)
		return error_set(err, ERROR_FAILED,
				 "the limit for one command is %" PRIu32 " bytes", limit);
	if (device->access == CAM_READ && !spares_medium(ccb))
		return error_set(err, ERROR_FAILED, "the device is open only for reading");
	return true;
}

/* Each request gets another mark, so data that happens to equal one passes when it is retried. */
static void put_mark(struct cam *cam, struct ccb *ccb)
{
	if (ccb->direction != CCB_IN || !ccb->data || ccb->marked > ccb->length)
		ccb->marked = 0;
	if (ccb->marked)
		put_be(ccb->mark, CCB_MARK_SIZE, (uint32_t)random_next(&cam->mark_seed));
	for (uint32_t back = 1; back <= ccb->marked; back++)
		ccb->data[ccb->length - back] = ccb->mark[back % CCB_MARK_SIZE];
}

/* Less than one whole mark may be chance. */
static uint32_t count_unmoved(const struct ccb *ccb)
{
	uint32_t count = 0;

	while (count < ccb->marked &&
	       ccb->data[ccb->length - count - 1] == ccb->mark[(count + 1) % CCB_MARK_SIZE])
		count++;
	return count < CCB_MARK_SIZE ? 0 : count;
}

/* Hands the active request back to its sender. */
static void retire(struct cam_device *device)
{
	struct ccb *ccb = device->active;

	device->active = NULL;
	ccb->finished_us = cam_now(device);
	ccb->residual = ccb->residual ? MIN(ccb->residual, ccb->length) : count_unmoved(ccb);
	ccb->sense_length = MIN(ccb->sense_length, device->path->info.sense_limit);
	cam_learn(device, ccb);
	if (!device->traced)
		trace_device(device->cam->trace, &device->info);
	device->traced = true;
	trace_command(device->cam->trace, device->info.address, ccb);
	if (ccb == device->urgent) {
		device->urgent = NULL;
		return;
	}
	ccb->frozen = (ccb->flags & CCB_FREEZE) ||
		      (ccb->status != CCB_OK && !(ccb->flags & CCB_NO_FREEZE));
	device->frozen |= ccb->frozen;
	append(&device->cam->finished, ccb);
}

static struct ccb *take_next(struct cam_device *device)
{
	struct ccb *ccb = device->queue;

	if (device->urgent || device->frozen || !ccb)
		return device->urgent;
	device->queue = ccb->next;
	return ccb;
}

static void dispatch(struct cam_device *device)
{
	while (!device->active && (device->active = take_next(device))) {
		device->active->started_us = cam_now(device);
		if (is_valid(device, device->active)) {
			device->info.commands++;
			if (!device->path->methods->start || device->path->methods->start(device))
				return;
		} else {
			device->active->status = CCB_INVALID;
		}
		retire(device);
	}
}

void cam_finish(struct cam_device *device)
{
	retire(device);
	dispatch(device);
}

static void prepare(struct cam_device *device, struct ccb *ccb)
{
	ccb->target = (uint8_t)device->info.target;
	ccb->lun = (uint8_t)device->info.lun;
	ccb->status = CCB_IN_PROGRESS;
	ccb->scsi_status = SCSI_GOOD;
	ccb->residual = 0;
	memset(ccb->sense, 0, sizeof(ccb->sense));
	ccb->sense_length = 0;
	ccb->frozen = false;
	ccb->started_us = ccb->finished_us = 0;
	ccb->device = device;
	put_mark(device->cam, ccb);
}

void cam_submit(struct cam_device *device, struct ccb *ccb)
{
	prepare(device, ccb);
	if (ccb->flags & CCB_PRIORITY) {
		ccb->next = device->queue;
		device->queue = ccb;
	} else {
		append(&device->queue, ccb);
	}
	dispatch(device);
}

void cam_release(struct cam_device *device)
{
	device->frozen = false;
	dispatch(device);
}

static bool is_busy(const struct cam_path *path)
{
	for (const struct cam_device *device = path->cam->devices; device; device = device->next)
		if (device->path == path && device->active)
			return true;
	return false;
}

static size_t count_busy(const struct cam *cam)
{
	size_t count = 0;

	for (const struct cam_path *path = cam->paths; path; path = path->next)
		count += is_busy(path);
	return count;
}

/* Gives each busy path one turn, and returns how long that took: `limit_us` at most, or about. */
static uint64_t take_turns(struct cam *cam, uint64_t waited_us, uint64_t limit_us)
{
	const size_t busy = count_busy(cam);
	const uint64_t share = MIN(MAX(waited_us / TURN_SHARE, SHORTEST_TURN_US), LONGEST_TURN_US);
	const struct ccb *const first_finished = cam->finished;
	uint64_t spent = 0;

	for (struct cam_path *path = cam->paths; path; path = path->next) {
		if (!is_busy(path))
			continue;

		const uint64_t left = limit_us - MIN(spent, limit_us);
		const uint64_t turn = busy > 1 ? MIN(share, left) : left;
		const uint64_t before = path_now(path);

		path->methods->poll(path, cam->finished == first_finished ? turn : 0);
		spent += MAX(path_now(path) - before, 1);
	}
	return spent;
}

/* Lets that much time pass on the clock of every open device, whichever of them are the same. */
static void idle(struct cam *cam, uint64_t microseconds)
{
	for (struct cam_device *device = cam->devices; device; device = device->next)
		device->asleep_since_us = cam_now(device);
	for (struct cam_device *device = cam->devices; device; device = device->next) {
		const uint64_t passed = cam_now(device) - device->asleep_since_us;

		if (passed >= microseconds)
			continue;
		if (device->path->methods->sleep)
			device->path->methods->sleep(device->path, microseconds - passed);
		else
			clock_sleep_us(microseconds - passed);
	}
}

struct ccb *cam_wait(struct cam *cam, uint64_t limit_us)
{
	for (uint64_t waited = 0; !cam->finished && (waited == 0 || waited < limit_us);) {
		if (count_busy(cam) == 0) {
			idle(cam, limit_us - waited);
			break;
		}
		waited += take_turns(cam, waited, limit_us - waited);
	}

	struct ccb *ccb = cam->finished;

	if (ccb)
		cam->finished = ccb->next;
	return ccb;
}

void cam_sleep(struct cam_device *device, uint64_t microseconds)
{
	uint64_t waited = 0;

	while (waited < microseconds && count_busy(device->cam) > 0)
		waited += take_turns(device->cam, waited, microseconds - waited);
	if (waited < microseconds)
		idle(device->cam, microseconds - waited);
}

/* Every request has a time-out that its path keeps, so this ends. */
static void wait_until_null(struct cam *cam, struct ccb *const *ccb)
{
	for (uint64_t waited = 0; *ccb;)
		waited += take_turns(cam, waited, LONGEST_TURN_US);
}

enum ccb_status cam_run(struct cam_device *device, struct ccb *ccb)
{
	prepare(device, ccb);
	device->urgent = ccb;
	dispatch(device);
	wait_until_null(device->cam, &device->urgent);
	return ccb->status;
}

enum ccb_status cam_abort(struct ccb *ccb)
{
	struct cam_device *device = ccb->device;

	if (unlink_ccb(&device->queue, ccb)) {
		ccb->status = CCB_ABORTED;
		ccb->residual = ccb->length;
		append(&device->cam->finished, ccb);
		return CCB_OK;
	}
	if (ccb == device->active && device->path->methods->abort &&
	    device->path->methods->abort(device))
		return CCB_OK;
	return CCB_ABORT_FAILED;
}

void cam_drain(struct cam_device *device)
{
	device->queue = NULL;
	if (device->active)
		cam_abort(device->active);
	wait_until_null(device->cam, &device->active);
	for (struct ccb **link = &device->cam->finished; *link;) {
		if ((*link)->device == device)
			*link = (*link)->next;
		else
			link = &(*link)->next;
	}
}

void cam_announce(struct cam_path *path, enum cam_event event, unsigned target)
{
	for (struct cam_device *device = path->cam->devices; device; device = device->next) {
		if (device->path != path ||
		    (event == CAM_EVENT_DEVICE_RESET && device->info.target != target))
			continue;
		device->info.resets++;
		trace_reset(path->cam->trace, device->info.address, event);
		if (device->on_event)
			device->on_event(device->event_context, event);
	}
}

static enum ccb_status reset(struct cam_device *device, enum cam_event kind)
{
	const struct cam_methods *methods = device->path->methods;
	const enum ccb_status status = methods->reset ? methods->reset(device, kind) : CCB_OK;

	if (status == CCB_OK)
		cam_announce(device->path, kind, device->info.target);
	return status;
}

enum ccb_status cam_reset_device(struct cam_device *device)
{
	return reset(device, CAM_EVENT_DEVICE_RESET);
}

enum ccb_status cam_reset_bus(struct cam_device *device)
{
	return reset(device, CAM_EVENT_BUS_RESET);
}
