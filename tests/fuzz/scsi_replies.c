/*
 * A drive that answers with the input. Its first byte chooses the work. Each reply is a byte for
 * the ending, a length, and that much data or sense. When the input ends, the path is lost.
 */
#include <stdlib.h>
#include <string.h>

#include "cam/path.h"
#include "disk/bench.h"
#include "disk/defects.h"
#include "disk/format.h"
#include "disk/io.h"
#include "disk/mode_fields.h"
#include "disk/probe.h"
#include "disk/remap.h"
#include "disk/rescue.h"
#include "disk/scan.h"
#include "tests/support/fuzz.h"

enum ending {
	ENDS_WELL,
	ENDS_SHORT,
	ENDS_WITH_SENSE,
	ENDS_BUSY,
	ENDS_IN_TIMEOUT,
	ENDS_IN_PARITY_ERROR,
	ENDINGS,
};

static struct {
	const uint8_t *next, *end;
	uint64_t now_us;
	struct cam_device *device;
} script;

static uint8_t next_byte(void)
{
	return script.next < script.end ? *script.next++ : 0;
}

static void answer(struct ccb *ccb)
{
	static const enum ccb_status statuses[ENDINGS] = {
		CCB_OK, CCB_OK, CCB_ERROR, CCB_ERROR, CCB_TIMEOUT, CCB_PARITY_ERROR,
	};
	const enum ending ending = next_byte() % ENDINGS;
	const size_t claimed = next_byte();
	const size_t length = MIN(claimed, (size_t)(script.end - script.next));
	const size_t moved = MIN(length, ccb->length);

	ccb->status = statuses[ending];
	if (ending == ENDS_WITH_SENSE) {
		ccb->scsi_status = SCSI_CHECK_CONDITION;
		ccb->sense_length = (uint8_t)MIN(length, CCB_SENSE_SIZE);
		memcpy(ccb->sense, script.next, ccb->sense_length);
	} else if (ending == ENDS_BUSY) {
		ccb->scsi_status = SCSI_BUSY;
	} else if (ccb->direction == CCB_IN) {
		memcpy(ccb->data, script.next, moved);
		ccb->residual = ending == ENDS_SHORT ? ccb->length - (uint32_t)moved : 0;
	}
	script.next += length;
}

static void serve(struct cam_path *path, uint64_t wait_us)
{
	(void)path;
	(void)wait_us;
	if (script.next == script.end)
		script.device->active->status = CCB_NO_ADAPTER;
	else
		answer(script.device->active);
	script.now_us++;
	cam_finish(script.device);
}

static uint64_t tell_time(struct cam_path *path)
{
	(void)path;
	return script.now_us;
}

static void pass_time(struct cam_path *path, uint64_t microseconds)
{
	(void)path;
	script.now_us += microseconds;
}

static void read_modes(struct disk *disk, struct error *err)
{
	struct mode_change change;
	struct mode_page page;
	struct mode_set set;

	if (!mode_set_read(disk, &set, err))
		return;
	for (size_t offset = 0; mode_next_page(&set.replies[MODE_CURRENT], &offset, &page);)
		for (const struct mode_field *field = NULL;
		     (field = mode_next_field(&disk->id, &page, field));)
			mode_field_get(field, &page);
	if (mode_change_parse(disk, &set, "wce=1", &change, err))
		mode_change_apply(disk, &change, 1, true, err);
}

static void read_defects(struct disk *disk, struct error *err)
{
	struct defect_list list;

	if (defects_read(disk, DEFECTS_GROWN, &list, err))
		free(list.entries);
}

static void format(struct disk *disk, struct error *err)
{
	const struct format_options options = { .block_size = 520 };
	struct format_result result;

	if (format_check(disk, &options, err))
		format_run(disk, &options, &result, err);
}

static bool discard(void *context, uint64_t first, uint32_t count, const uint8_t *data,
		    struct error *err)
{
	const struct disk *disk = context;

	(void)data;
	(void)err;
	if (first + count > disk->id.blocks)
		abort();
	return true;
}

static bool forget(void *context, uint64_t block, const uint8_t *data, struct error *err)
{
	return discard(context, block, 1, data, err);
}

static void work_on_blocks(struct disk *disk, struct error *err)
{
	struct surface surface;
	struct scan scan = { .method = next_byte() % 2 ? SCAN_READ : SCAN_VERIFY };
	struct rescue rescue = { disk, &surface, NULL, 1, discard, disk, false };
	struct remap remap = { .disk = disk, .keep = forget, .context = disk };
	struct bench_result result;

	if (!disk_require_medium(disk, err))
		return;
	surface_init(&surface, disk->id.blocks, disk->id.block_size);
	if (next_byte() % 2 ? rescue_run(&rescue, err) : scan_run(disk, &scan, &surface, err))
		remap_run(&remap, &surface.map, err);
	for (enum bench_kind kind = 0; kind < BENCH_KINDS; kind++)
		bench_run(disk, kind, &result, err);
	free(remap.results);
	surface_free(&surface);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct cam_methods methods = { .poll = serve,
						    .now = tell_time,
						    .sleep = pass_time };
	static void (*const works[])(struct disk *, struct error *) = { read_modes, read_defects,
									format, work_on_blocks };
	struct error err;
	struct cam *cam = cam_open(&(struct cam_options){ 0 }, &err);
	/* Any file will do to open a device, since its path is then taken over. */
	struct disk *disk = disk_attach(cam, "/proc/self/exe", CAM_READ, NULL, &err);
	const struct cam_methods *own;
	size_t work;

	if (!disk)
		abort();
	script.next = data;
	script.end = data + size;
	script.device = disk->device;
	work = next_byte() % ARRAY_SIZE(works);
	own = disk->device->path->methods;
	disk->device->path->methods = &methods;
	disk->device->access = CAM_WRITE;
	if (probe_identify(disk))
		works[work](disk, &err);
	disk->device->path->methods = own;
	disk_close(disk);
	cam_close(cam, &err);
	return 0;
}
