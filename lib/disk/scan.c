#include "disk/scan.h"

#include "base/random.h"
#include "disk/sweep.h"

/* Write, read back; then the same with every bit turned over. */
#define PATTERN_PASSES 4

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
	recovery_end(&recovery);
	return ok;
}
