#include "disk/bench.h"

#include <inttypes.h>
#include <string.h>

#include "adl/commands.h"
#include "adl/jobs/job.h"
#include "base/text.h"
#include "disk/io.h"
#include "ui/json.h"
#include "ui/table.h"

#define US_PER_MS 1e3
#define US_PER_SECOND 1e6

/* What the figures are of, which depends on the way to the device. */
struct subject {
	const char *measured;
	const char *timed_by;
	const char *brief; /* for the history */
	const char *note;
};

static const struct subject *subject_of(const struct disk *disk)
{
	static const struct subject by_cable = {
		"drive", "agent", "the drive, without the cable",
		"Measured: the drive and its adapter, without the cable. The data stayed in the "
		"old machine, whose own timer took the times. A copy by cable is much slower."
	};
	static const struct subject simulated = {
		"drive", "simulator", "a simulated drive",
		"Measured: a simulated drive and adapter, by the simulator's clock."
	};
	static const struct subject kinds[] = {
		[CAM_PATH_ADAPTER] = { "drive", "computer", "the drive",
				       "Measured: the drive and its adapter, by this computer's "
				       "clock." },
		[CAM_PATH_KERNEL] = { "drive", "computer", "the drive, through Linux",
				      "Measured: the drive, its adapter and Linux's driver, by "
				      "this computer's clock." },
		[CAM_PATH_IMAGE] = { "file", "computer", "a file, not a drive",
				     "Measured: a file on this computer, and probably its cache; "
				     "not a drive." },
		[CAM_PATH_TRACE] = { "trace", "trace", "a trace, not a drive",
				     "Measured: nothing now. These are the times that the trace "
				     "records." },
	};
	const struct cam_path_info *path = disk->info->path;

	if (bench_is_by_cable(disk))
		return &by_cable;
	return path->kind == CAM_PATH_ADAPTER && path->simulated ? &simulated : &kinds[path->kind];
}

static uint64_t rate_of(const struct bench_result *result)
{
	return (uint64_t)((double)result->bytes * US_PER_SECOND / (double)MAX(result->time_us, 1));
}

static double ms_per_read(const struct bench_result *result)
{
	return (double)result->time_us / US_PER_MS / (double)MAX(result->reads, 1);
}

static void show(struct job *job, const struct bench_result results[BENCH_KINDS])
{
	static const char *const meanings[BENCH_KINDS] = {
		[BENCH_SEQUENTIAL] = "the rate of the outer tracks",
		[BENCH_RANDOM] = "third-stroke seeks, and the wait",
		[BENCH_REPEATED] = "the cache and the bus",
	};
	const struct subject *subject = subject_of(job->disk);
	struct table *table = table_new("Test\t>Reads\t>Rate\t>Each read\tIt measures");

	for (enum bench_kind kind = 0; kind < BENCH_KINDS; kind++) {
		const struct bench_result *result = &results[kind];
		json_t *object = json_put_object(job->json, bench_kind_name(kind));

		json_put_number(object, "reads", result->reads);
		json_put_number(object, "failures", result->failures);
		json_put_number(object, "bytes_per_second", rate_of(result));
		json_put_real(object, "ms_per_read", ms_per_read(result));
		table_cell(table, "%s", bench_kind_name(kind));
		table_cell(table, "%" PRIu64, result->reads);
		if (result->reads) {
			table_cell(table, "%s/s", text_size(rate_of(result)).text);
			table_cell(table, "%.2f ms", ms_per_read(result));
		} else {
			table_cell(table, "-");
			table_cell(table, "-");
		}
		table_cell(table, "%s",
			   strcmp(subject->measured, "file") ? meanings[kind] : "the file");
	}
	job_heading(job);
	table_print(table, job->cli, 0);
	cli_paragraph(job->cli, 0, "%s", subject->note);
	json_put_text(job->json, "measured", subject->measured);
	json_put_text(job->json, "timed_by", subject->timed_by);
	json_put_text(job->json, "note", subject->note);
}

static bool prepare(struct job *job, struct error *err)
{
	return disk_require_medium(job->disk, err);
}

static bool work(struct job *job, struct error *err)
{
	struct bench_result results[BENCH_KINDS];
	uint64_t failures = 0;

	for (enum bench_kind kind = 0; kind < BENCH_KINDS; kind++) {
		if (!bench_run(job->disk, kind, &results[kind], err))
			return false;
		failures += results[kind].failures;
	}
	show(job, results);
	if (failures)
		cli_warn(job->cli,
			 "%" PRIu64 " read%s met bad blocks and did not count; see `adl scan`",
			 failures, text_plural(failures));
	buffer_printf(&job->summary, "%s/s in order, %.1f ms at random, %s/s repeated (%s)",
		      text_size(rate_of(&results[BENCH_SEQUENTIAL])).text,
		      ms_per_read(&results[BENCH_RANDOM]),
		      text_size(rate_of(&results[BENCH_REPEATED])).text,
		      subject_of(job->disk)->brief);
	return true;
}

static bool run(struct cli *cli, struct error *err)
{
	static const struct job_kind kind = { .access = CAM_READ,
					      .prepare = prepare,
					      .work = work };

	return job_run(cli, &kind, err);
}

static const struct command_option options[] = { BUS_OPTIONS, { 0 } };

const struct command command_bench = {
	.name = "bench",
	.arguments = "DEVICE",
	.summary = "measure a drive's speed",
	.description =
		"Times sequential reads, random reads a third of the disk apart, and "
		"repeated reads of the same blocks, for at most ten seconds each. It only "
		"reads.\n\nBy cable, the data stays in the old machine and the agent takes the "
		"times, so the figures are the drive's and not the cable's. The output says what "
		"was measured.",
	.examples = "adl -M demo bench 3:0",
	.min_arguments = 1,
	.max_arguments = 1,
	.options = options,
	.run = run,
	.complete = bus_complete_device,
};
