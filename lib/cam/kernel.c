/*
 * Paths through the Linux kernel's drivers. SG_IO blocks, and is the only call that both kinds of
 * node have, so each device has a thread that does nothing but make it.
 */
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
#include "cam/holders.h"
#include "cam/node.h"
#include "cam/path.h"
#include "cam/sgio.h"
#include "cam/sysfs.h"

#define QUEUE_DEPTH 2
#define LONGEST_WAIT_US 3600000000U
#define RESET_NO_ESCALATE 0x100 /* SG_SCSI_RESET_NO_ESCALATE, which the C library lacks */
#define USB_SINGLE_TAIL 8	/* as in Linux's sd driver: some card readers fail otherwise */

struct cam_kernel {
	sem_t ended; /* posted once for each request, whichever path it is on */
};

struct worker {
	struct cam_kernel *kernel;
	const struct sgio_driver *driver;
	struct sgio_experience experience;
	struct node node;
	pthread_t thread;
	bool has_thread;

	/* The worker's from a post of `go` until it sets `done`. */
	sem_t go;
	atomic_bool done;
	bool stop;
	struct sg_io_hdr header;
	int error;
};

static void *work(void *context)
{
	struct worker *worker = context;

	for (;;) {
		if (sem_wait(&worker->go) != 0)
			continue;
		if (worker->stop)
			return NULL;
		worker->error = ioctl(worker->node.fd, SG_IO, &worker->header) == 0 ? 0 : errno;
		atomic_store(&worker->done, true);
		sem_post(&worker->kernel->ended);
	}
}

static bool start(struct cam_device *device)
{
	struct worker *worker = device->state;

	if (device->active->cdb_length > worker->driver->cdb_limit) {
		device->active->status = CCB_UNSUPPORTED;
		return false;
	}
	sgio_encode(device->active, &worker->header);
	sgio_spare_copy(&worker->experience, &worker->header);
	sem_post(&worker->go);
	return true;
}

static enum ccb_status refusal(struct cam_device *device, int error)
{
	const bool forbidden = error == EPERM || error == EACCES;

	error_format(&device->failure, ERROR_FAILED, "the kernel says: %s%s", strerror(error),
		     forbidden ? "; run as root" : "");
	if (error == EAGAIN || error == EBUSY || error == ENOMEM || error == EDOM)
		return CCB_BUSY;
	return forbidden || error == EINVAL ? CCB_INVALID : CCB_NO_ADAPTER;
}

static void collect(struct cam_device *device)
{
	struct worker *worker = device->state;
	struct ccb *ccb = device->active;

	if (worker->error)
		ccb->status = refusal(device, worker->error);
	else
		sgio_decode(worker->driver, &worker->header, ccb);
	sgio_learn(&worker->experience, &worker->header, ccb);
	if (ccb->status == CCB_BUS_RESET)
		cam_announce(device->path, CAM_EVENT_BUS_RESET, 0);
	cam_finish(device);
}

static void poll(struct cam_path *path, uint64_t wait_us)
{
	const struct timespec deadline =
		clock_timespec(clock_now_us() + MIN(wait_us, LONGEST_WAIT_US));

	if (sem_clockwait(&path->cam->kernel->ended, CLOCK_MONOTONIC, &deadline) != 0)
		return;
	for (struct cam_device *device = path->cam->devices; device; device = device->next) {
		struct worker *worker = device->state;

		if (device->path->methods == path->methods && atomic_exchange(&worker->done, false))
			collect(device);
	}
}

static enum ccb_status reset(struct cam_device *device, enum cam_event kind)
{
	const struct worker *worker = device->state;
	int request = (kind == CAM_EVENT_BUS_RESET ? SG_SCSI_RESET_BUS : SG_SCSI_RESET_DEVICE) |
		      RESET_NO_ESCALATE;

	if (ioctl(worker->node.fd, SG_SCSI_RESET, &request) == 0)
		return CCB_OK;
	/* EIO: the driver has no handler for it, or that failed. */
	return errno == EIO ? CCB_UNSUPPORTED : refusal(device, errno);
}

static bool reread(struct cam_device *device, struct error *err)
{
	const struct worker *worker = device->state;

	return node_reread(&worker->node, err);
}

static void close_device(struct cam_device *device)
{
	struct worker *worker = device->state;

	if (worker->has_thread) {
		worker->stop = true;
		sem_post(&worker->go);
		pthread_join(worker->thread, NULL);
	}
	node_close(&worker->node, worker->has_thread && device->access == CAM_WRITE);
	sem_destroy(&worker->go);
	free(worker);
}

static const struct cam_methods methods = {
	.start = start,
	.poll = poll,
	.reset = reset,
	.reread = reread,
	.close_device = close_device,
};

void cam_kernel_free(struct cam_kernel *kernel)
{
	if (kernel)
		sem_destroy(&kernel->ended);
	free(kernel);
}

/* In the worst case each page of a buffer is a segment, and its two ends share one more. */
static uint32_t limit_by_segments(const char *segments_text, uint32_t bytes)
{
	uint64_t segments;

	if (!text_parse_number(segments_text, UINT16_MAX, &segments) || segments < 2)
		return bytes;
	return (uint32_t)MIN(bytes, (segments - 1) * (uint64_t)sysconf(_SC_PAGESIZE));
}

static struct cam_path *path_through(struct cam *cam, const char *host)
{
	struct cam_path *path = cam_find_path(cam, &methods, host);

	if (path)
		return path;

	const char *folder = arena_printf(&cam->arena, NODE_HOSTS "/%s", host);
	const char *name = sysfs_read(&cam->arena, folder, "proc_name");
	const struct sgio_driver *driver = sgio_find_driver(name);

	path = cam_add_path(cam, &methods, host);
	path->info.kind = CAM_PATH_KERNEL;
	path->info.model = name;
	path->info.write_warning = CAM_UNTRIED_WARNING;
	path->info.max_transfer = limit_by_segments(sysfs_read(&cam->arena, folder, "sg_tablesize"),
						    driver->max_transfer);
	path->info.depth = QUEUE_DEPTH;
	path->info.residuals = driver->residuals;
	path->info.request_sense = driver->request_sense;
	path->info.sense_limit = driver->sense_limit;
	path->info.usb_bridge = sgio_is_usb_bridge(name);
	path->info.single_tail = path->info.usb_bridge ? USB_SINGLE_TAIL : 0;
	return path;
}

void cam_kernel_survey(struct cam *cam)
{
	const struct sysfs_list hosts = sysfs_list(&cam->arena, NODE_HOSTS);
	const struct sysfs_list devices = sysfs_list(&cam->arena, NODE_DEVICES);

	for (size_t i = 0; i < hosts.count; i++)
		cam_list_path(cam, path_through(cam, hosts.names[i]));
	for (size_t i = 0; i < devices.count; i++) {
		struct node_identity identity;

		if (!node_identify(&cam->arena, devices.names[i], &identity))
			continue;

		struct cam_path *path = path_through(cam, identity.host);
		const char *node = identity.generic ? identity.generic : identity.block;

		if (node)
			cam_list_place(cam, &(struct cam_place){
						    arena_printf(&cam->arena, "/dev/%s", node),
						    &path->info, identity.target, identity.lun });
		else
			path->info.problem = arena_printf(
				&cam->arena, "SCSI device %s has no node; run `modprobe sg`",
				identity.name);
	}
}

/* Signals are for the main thread: here one would cut a command short. */
static bool start_thread(struct worker *worker, struct error *err)
{
	sigset_t all;
	sigset_t before;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	errno = pthread_create(&worker->thread, NULL, work, worker);
	worker->has_thread = errno == 0;
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return worker->has_thread || error_errno(err, ERROR_FAILED, "cannot start a thread");
}

static const char *note_on(struct arena *arena, const struct node_identity *identity,
			   const struct sgio_driver *driver)
{
	const char *point = identity->block ? holders_mount_point(arena, identity->block) : NULL;

	if (!point)
		return driver->note;
	return arena_printf(arena, "it is mounted on %s, so its data may change as it is read%s%s",
			    point, driver->note ? "; " : "", driver->note ? driver->note : "");
}

bool cam_kernel_open(struct cam_device *device, const char *spec, const struct stat *status,
		     struct error *err)
{
	struct cam *cam = device->cam;
	struct node_identity identity;

	if (!node_trace_back(&cam->arena, spec, status, &identity, err) ||
	    !cam_name_device(device, identity.name, err))
		return false;
	if (!cam->kernel) {
		cam->kernel = mem_alloc(1, sizeof(*cam->kernel));
		sem_init(&cam->kernel->ended, 0, 0);
	}

	struct worker *worker = mem_alloc(1, sizeof(*worker));
	struct cam_path *path = path_through(cam, identity.host);

	worker->kernel = cam->kernel;
	worker->driver = sgio_find_driver(path->info.model);
	sem_init(&worker->go, 0, 0);
	device->state = worker;
	device->path = path;
	device->info.target = identity.target;
	device->info.lun = identity.lun;
	device->info.note = note_on(&cam->arena, &identity, worker->driver);
	device->info.file = identity.block ? arena_printf(&cam->arena, "/dev/%s", identity.block)
					   : device->info.address;
	if (!node_open(&worker->node, &cam->arena, spec, S_ISBLK(status->st_mode), &identity,
		       device->access == CAM_WRITE, err))
		return false;
	path->info.max_transfer = node_max_transfer(&worker->node, path->info.max_transfer);
	return start_thread(worker, err);
}
