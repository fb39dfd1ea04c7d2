#include "disk/bench.h"

#include <inttypes.h>

#include "adl/commands.h"
#include "adl/jobs/job.h"
#include "base/text.h"
#include "disk/io.h"
#include "ui/json.h"
#include "ui/table.h"

#define US_PER_MS 1e3
#define US_PER_SECOND 1e6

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
		table_cell(table, "%s/s", text_size(rate_of(result)).text);
		table_cell(table, "%.2f ms", ms_per_read(result));
		table_cell(table, "%s", meanings[kind]);
	}
	job_heading(job);
	table_print(table, job->cli, 0);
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
	buffer_printf(&job->summary, "%s/s in order, %.1f ms at random, %s/s repeated",
		      text_size(rate_of(&results[BENCH_SEQUENTIAL])).text,
		      ms_per_read(&results[BENCH_RANDOM]),
		      text_size(rate_of(&results[BENCH_REPEATED])).text);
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
	.description = "Times sequential reads, random reads a third of the disk apart, and "
		       "repeated reads of the same blocks, for at most ten seconds each. It only "
		       "reads.",
	.examples = "adl -M demo bench 3:0",
	.min_arguments = 1,
	.max_arguments = 1,
	.options = options,
	.run = run,
	.complete = bus_complete_device,
};
