#include "adl/commands.h"
#include "adl/jobs/findings.h"
#include "adl/jobs/scanning.h"
#include "disk/io.h"

static bool prepare(struct job *job, struct error *err)
{
	const struct cli *cli = job->cli;
	const bool destructive = cli_flag(cli, "pattern");

	if (destructive)
		buffer_add_text(
			&job->loss,
			"The pattern test writes over every block, and destroys all data on it.");
	return scanning_configure(job->state, cli, err) &&
	       (!destructive || disk_require_writable(job->disk, err)) &&
	       (destructive ? disk_require_medium(job->disk, err) : job_require_medium(job, err)) &&
	       (!destructive || disk_require_reach(job->disk, ERROR_REFUSED, err)) &&
	       scanning_open(job->state, job, cli_option(cli, "map"), !cli_flag(cli, "restart"),
			     err);
}

static bool work(struct job *job, struct error *err)
{
	struct scanning *scanning = job->state;
	const char *address = job->disk->info->address;
	const struct map *map = &scanning->surface.map;
	bool ok;

	if (scanning->scan.method == SCAN_PATTERN)
		scanning_forget(job);
	ok = scanning_run(scanning, job, err);
	if (!ok && map_unsettled(map) == map->blocks)
		return false;
	job_heading(job);
	findings_print(job->cli, &scanning->surface);
	job_print_summary(job);
	if (ok && findings_count_damaged(&scanning->surface) &&
	    scanning->scan.method != SCAN_PATTERN)
		cli_paragraph(job->cli, 0,
			      "Next: `adl image %s FILE` saves the data, and `adl remap %s` mends.",
			      address, address);
	return ok;
}

static void release(struct job *job)
{
	scanning_close(job->state);
}

static bool run(struct cli *cli, struct error *err)
{
	const struct job_kind kind = {
		.access = cli_flag(cli, "pattern") ? CAM_WRITE : CAM_READ,
		.several = true,
		.needs_no_database = !cli_flag(cli, "pattern"),
		.state_size = sizeof(struct scanning),
		.prepare = prepare,
		.work = work,
		.release = release,
	};

	if (cli->argument_count > 1 && cli_option(cli, "map"))
		return error_set(err, ERROR_INPUT,
				 "a map is of one drive; leave out --map, or scan one at a time");
	return job_run(cli, &kind, err);
}

static const struct command_option options[] = {
	SCANNING_OPTIONS,
	{ "pattern", NULL, "write patterns and read them back; this destroys all data" },
	{ "map", "FILE", "keep the result in this ddrescue map, and resume from it" },
	{ "restart", NULL, "do not carry on with an unfinished scan" },
	BUS_OPTIONS,
	{ 0 },
};

const struct command command_scan = {
	.name = "scan",
	.arguments = "DEVICE...",
	.summary = "find the bad blocks of disks",
	.description =
		"Has the drive verify every block, or reads them if it cannot. It finds the "
		"bad blocks, the weak ones that the drive had to recover, and slow areas; the "
		"exit status is 1 if any is bad. Several drives are scanned at once.\n\n"
		"A scan that was stopped carries on when it is run again; a pattern test, or "
		"a scan of a removable medium, needs --map for that. If the drive is failing "
		"and its data matters, run `adl image` instead.",
	.examples =
		"adl -M demo scan 3:1\nadl scan 3:0 3:1\nadl scan /dev/sg2 --read --map scan.map",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.options = options,
	.run = run,
	.complete = bus_complete_devices,
};
