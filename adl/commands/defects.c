#include "adl/commands.h"
#include "adl/jobs/flaws.h"
#include "disk/io.h"

static bool prepare(struct job *job, struct error *err)
{
	return disk_require_blocks(job->disk, err);
}

static bool work(struct job *job, struct error *err)
{
	job_heading(job);
	return flaws_show(job, SIZE_MAX, err);
}

static bool run(struct cli *cli, struct error *err)
{
	static const struct job_kind kind = { .access = CAM_READ,
					      .prepare = prepare,
					      .work = work };

	return job_run(cli, &kind, err);
}

static const struct command_option options[] = { BUS_OPTIONS, { 0 } };

const struct command command_defects = {
	.name = "defects",
	.arguments = "DEVICE",
	.summary = "list the defects that a drive knows of",
	.description =
		"Lists the primary defects, found at the factory, and the grown ones, found "
		"since. The drive avoids both kinds, so they do no harm; but a grown list "
		"that keeps growing means a dying drive. `adl scan` finds those that it does "
		"not know of yet.",
	.examples = "adl -M demo defects 3:1",
	.min_arguments = 1,
	.max_arguments = 1,
	.options = options,
	.run = run,
	.complete = bus_complete_device,
};
