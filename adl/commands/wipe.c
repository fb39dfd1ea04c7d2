#include "adl/commands.h"
#include "adl/jobs/findings.h"
#include "adl/jobs/scanning.h"
#include "disk/io.h"
#include "disk/restore.h"
#include "ui/json.h"

#define BOOT_SECTOR_SIZE 512U

static bool prepare(struct job *job, struct error *err)
{
	struct disk *disk = job->disk;
	const bool all = cli_flag(job->cli, "all");

	if (!disk_require_writable(disk, err) || !disk_require_medium(disk, err) ||
	    (all && !disk_require_reach(disk, ERROR_REFUSED, err)))
		return false;
	if (all && disk->id.too_large)
		return disk_too_large(disk->info->address, &disk->id, ERROR_REFUSED, err);
	buffer_add_text(&job->loss,
			all ? "Every block is overwritten with zeros, and all data on it is lost."
			    : "Its boot sector and partition table are overwritten with zeros. The "
			      "files on it are lost, since no system will find them.");
	return true;
}

static bool work(struct job *job, struct error *err)
{
	struct disk *disk = job->disk;
	const bool all = cli_flag(job->cli, "all");
	const uint64_t boot_blocks = (BOOT_SECTOR_SIZE - 1) / disk->id.block_size + 1;
	const uint64_t blocks = all ? disk->id.blocks : MIN(boot_blocks, disk->id.blocks);
	struct surface surface;
	bool ok;

	scanning_forget(job);
	surface_init(&surface, blocks, disk->id.block_size);
	ok = restore_zeros(disk, &surface, err);
	findings_put_runs(job->json, "bad", &surface.map, MAP_BAD);
	findings_put_failures(job->json, &surface);
	job->bad = map_total(&surface.map, MAP_BAD) > 0;
	if (ok) {
		json_put_number(job->json, "wiped", map_total(&surface.map, MAP_GOOD));
		buffer_printf(&job->summary,
			      job->bad ? "bad blocks kept %s from being wiped; try `adl remap`"
				       : "wiped %s, and read the zeros back",
			      all ? "the whole disk" : "the boot sector");
		job_heading(job);
		findings_print_list(job->cli, "Bad blocks", &surface.map, MAP_BAD);
		findings_print_failures(job->cli, &surface);
		job_print_summary(job);
	}
	surface_free(&surface);
	return ok;
}

static bool run(struct cli *cli, struct error *err)
{
	static const struct job_kind kind = {
		.access = CAM_WRITE,
		.several = true,
		.prepare = prepare,
		.work = work,
	};

	return job_run(cli, &kind, err);
}

static const struct command_option options[] = {
	{ "all", NULL, "zero every block" },
	BUS_OPTIONS,
	{ 0 },
};

const struct command command_wipe = {
	.name = "wipe",
	.arguments = "DEVICE...",
	.summary = "clear a disk's boot sector",
	.description =
		"Zeros the boot sector, after asking, and reads it back. The disk then looks "
		"new: the adapter's BIOS no longer takes its geometry from the old partition "
		"table. The other blocks keep their data, unless --all is given.",
	.examples = "adl -M demo wipe 3:1\nadl wipe /dev/sg2 --all",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.options = options,
	.run = run,
	.complete = bus_complete_devices,
};
