#include "disk/scan.h"

#include "base/bytes.h"
#include "base/random.h"
#include "disk/quirk.h"
#include "disk/sweep.h"

/* Write, read back; then the same with every bit turned over. */
#define PATTERN_PASSES 4

/*
 * Bytes a second that no disk of its time could pass under a head: the fastest ever made do about
 * 300 MB, and those from before SCSI-2 under 5 MB. Outer tracks may hold twice the stated number of
 * sectors; the margin doubles that again.
 */
#define FASTEST_RATE UINT64_C(300000000)
#define FASTEST_SCSI_1_RATE UINT64_C(20000000)
#define SLOWEST_SUSPECT_RATE UINT64_C(5000000)
#define GEOMETRY_MARGIN 4
#define FASTEST_RPM 15000U
#define SECONDS_PER_MINUTE 60

/* SCSI-2, tables 161 and 165 */
enum {
	FORMAT_SECTORS_PER_TRACK = 10,
	GEOMETRY_RPM = 20,
};

struct pattern {
	uint32_t block_size;
	uint8_t inversion;
};

const char *scan_method_name(enum scan_method method)
{
	static const char *const names[] = { "verify", "read", "pattern" };

	return names[method];
}

/* No two blocks get the same data, so a drive that confuses addresses fails too. */
static bool fetch_pattern(void *context, uint64_t first, uint32_t count, uint8_t *data,
			  struct error *err)
{
	const struct pattern *pattern = context;

	(void)err;
	for (uint64_t block = first; block < first + count; block++) {
		uint64_t seed = block, bits = 0;

		for (uint32_t i = 0; i < pattern->block_size; i++, bits >>= 8) {
			if (i % sizeof(bits) == 0)
				bits = random_next(&seed);
			*data++ = (uint8_t)bits ^ pattern->inversion;
		}
	}
	return true;
}

static bool test_patterns(struct sweep sweep, struct error *err)
{
	static const char *const verbs[PATTERN_PASSES] = {
		"writing the pattern to",
		"checking the pattern on",
		"writing its inverse to",
		"checking the inverse on",
	};
	struct pattern pattern = { .block_size = sweep.disk->id.block_size };
	const struct sweep_source source = { fetch_pattern, &pattern };
	uint64_t unnoted = 0;
	uint64_t *pass = sweep.journal ? &sweep.journal->notes.pass : &unnoted;

	sweep.source = &source;
	for (*pass %= PATTERN_PASSES;; ++*pass) {
		const bool writing = *pass % 2 == 0;

		pattern.inversion = *pass < PATTERN_PASSES / 2 ? 0 : UINT8_MAX;
		if (!sweep_run(&sweep, writing ? IO_WRITE : IO_READ, verbs[*pass], err) ||
		    (writing && !disk_flush(sweep.disk, err)))
			return false;
		if (*pass == PATTERN_PASSES - 1)
			return true;
		sweep_rewind(sweep.surface);
	}
}

static unsigned mode_word(struct disk *disk, uint8_t code, size_t offset)
{
	struct mode_page page;

	return mode_get_page(disk, code, MODE_CURRENT, &page) && page.size >= offset + 2
		       ? get_be16(page.bytes + offset)
		       : 0;
}

/* Drives after SCSI-2, and bridges to them, make their geometry up. */
static uint64_t fastest_read(struct disk *disk)
{
	uint64_t sectors, rpm;

	if (disk->id.version > SCSI_VERSION_2 || disk->quirks & QUIRK_SHORT_MODE_SENSE)
		return FASTEST_RATE;
	sectors = mode_word(disk, MODE_PAGE_FORMAT, FORMAT_SECTORS_PER_TRACK);
	if (sectors == 0)
		return disk->id.version < SCSI_VERSION_2 ? FASTEST_SCSI_1_RATE : FASTEST_RATE;
	rpm = mode_word(disk, MODE_PAGE_GEOMETRY, GEOMETRY_RPM);
	return MIN(FASTEST_RATE, GEOMETRY_MARGIN * sectors * disk->id.block_size *
					 (rpm > 1 ? rpm : FASTEST_RPM) / SECONDS_PER_MINUTE);
}

/* The VERIFY of an image file is our own, and reads it. */
static bool ran_too_fast(struct disk *disk, const struct surface *surface)
{
	const struct surface_region total = surface_total(surface);
	const uint64_t rate = surface_rate(surface, &total);

	return disk->info->path->kind != CAM_PATH_IMAGE && rate > SLOWEST_SUSPECT_RATE &&
	       rate > fastest_read(disk);
}

bool scan_run(struct disk *disk, struct scan *scan, struct surface *surface, struct error *err)
{
	struct recovery recovery;
	const struct sweep sweep = {
		.disk = disk,
		.surface = surface,
		.chunk = scan->chunk,
		.journal = scan->journal,
		.recovery = &recovery,
	};
	bool ok;

	recovery_begin(&recovery, disk);
	if (scan->method == SCAN_VERIFY && !disk_can_verify(disk))
		scan->method = SCAN_READ;
	if (scan->method == SCAN_PATTERN)
		ok = test_patterns(sweep, err);
	else
		ok = sweep_run(&sweep, scan->method == SCAN_READ ? IO_READ : IO_VERIFY, "scanning",
			       err);
	scan->too_fast = ok && scan->method == SCAN_VERIFY && ran_too_fast(disk, surface);
	recovery_end(&recovery);
	return ok;
}
