/* What a screen is told while several drives are scanned at once. */
#include "base/clock.h"
#include "base/file.h"
#include "disk/crew.h"
#include "disk/io.h"
#include "disk/scan.h"
#include "tests/support/unit.h"

#define DRIVES 2
#define BLOCKS 1024
#define BLOCK_SIZE 512
#define BEYOND_REDRAW_US 60000

struct scene {
	struct disk *disks[DRIVES];
	struct surface surfaces[DRIVES];
	struct error errors[DRIVES];
	bool seen;
};

static bool is_under_way(const struct progress_picture *picture)
{
	return picture->blocks == BLOCKS && picture->cells[0] == PROGRESS_GOOD &&
	       picture->cells[PROGRESS_CELLS - 1] == PROGRESS_UNTRIED;
}

/* It asks for a stop as soon as it has seen both drives part of the way. */
static bool watch(void *context, const struct progress_state *state)
{
	struct scene *scene = context;

	if (state->picture_count == DRIVES && is_under_way(&state->pictures[0]) &&
	    is_under_way(&state->pictures[1]))
		scene->seen = true;
	return !scene->seen;
}

static void work(void *context, size_t index)
{
	struct scene *scene = context;
	struct scan scan = { .method = SCAN_READ, .chunk = 1 };

	scan_run(scene->disks[index], &scan, &scene->surfaces[index], &scene->errors[index]);
}

/* Real time must pass, since pictures are not redrawn for every command. */
static bool dawdle(void *context, const struct progress_state *state)
{
	clock_sleep_us(BEYOND_REDRAW_US);
	return watch(context, state);
}

static void one_report_pictures_all_drives_and_stops_them_all(void **unused)
{
	static const uint8_t zeros[BLOCKS * BLOCK_SIZE];
	struct scene scene = { 0 };
	const struct progress progress = { dawdle, &scene };
	struct error err;
	struct cam *cam = cam_open(&(struct cam_options){ 0 }, &err);

	(void)unused;
	for (size_t i = 0; i < DRIVES; i++) {
		const char *path = unit_scratch(i ? "b.img" : "a.img");

		assert_ok(file_write(path, zeros, sizeof(zeros), &err), &err);
		assert_ok(scene.disks[i] = disk_open(cam, path, CAM_READ, NULL, &progress, &err),
			  &err);
		assert_ok(disk_require_medium(scene.disks[i], &err), &err);
		surface_init(&scene.surfaces[i], BLOCKS, BLOCK_SIZE);
	}
	crew_run(scene.disks, DRIVES, work, &scene);
	assert_true(scene.seen);
	for (size_t i = 0; i < DRIVES; i++) {
		assert_error(&scene.errors[i], ERROR_CANCELLED, "scanning");
		surface_free(&scene.surfaces[i]);
		disk_close(scene.disks[i]);
	}
	assert_ok(cam_close(cam, &err), &err);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(one_report_pictures_all_drives_and_stops_them_all),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
