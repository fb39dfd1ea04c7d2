#include "adl/jobs/job.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "base/text.h"
#include "disk/capacity.h"
#include "disk/crew.h"
#include "ui/json.h"

struct run {
	struct cli *cli;
	const struct job_kind *kind;
	struct bus bus;
	struct job *jobs;
	size_t count;
};

void job_put_identity(json_t *object, const char *address, const struct disk_identity *id)
{
	json_put_text(object, "address", address);
	json_put_text(object, "type", disk_type_name(id->type));
	json_put_text(object, "vendor", id->vendor);
	json_put_text(object, "product", id->product);
	json_put_text(object, "revision", id->revision);
	json_put_text(object, "serial", id->serial);
	json_put_number(object, "blocks", id->blocks);
	json_put_number(object, "block_size", id->block_size);
	json_put_flag(object, "too_large", id->too_large);
	json_put_number(object, "scsi_version", id->version);
	json_put_flag(object, "removable", id->removable);
	json_object_set_new(object, "write_protected",
			    id->protection_known ? json_boolean(id->write_protected) : json_null());
	json_put_text(object, "state", disk_state_name(id));
}

/* "3:0:0 (QUANTUM P40S, 40.1 MiB) on bench (simulated)". The caller frees it. */
static char *name_drive(const struct job *job)
{
	char *drive = disk_describe(&job->disk->id);
	char *name =
		mem_printf("%s (%s)%s%s", job->disk->info->address, drive, job->host ? " on " : "",
			   job->host ? cli_machine_label(job->cli) : "");

	free(drive);
	return name;
}

void job_heading(const struct job *job)
{
	char *name = name_drive(job);

	cli_print_styled(job->cli, CLI_HEADING, "%s\n", name);
	free(name);
}

void job_print_summary(const struct job *job)
{
	const char *text = buffer_text(&job->summary);

	if (*text)
		cli_paragraph(job->cli, 0, "%c%s.", toupper((unsigned char)*text), text + 1);
}

char *job_side_file(const struct job *job, const char *format, ...)
{
	struct buffer path = { 0 };
	va_list args;

	buffer_printf(&path, "%s.", job->cli->db_path);
	va_start(args, format);
	buffer_vprintf(&path, format, args);
	va_end(args);
	return buffer_take(&path);
}

bool job_require_medium(struct job *job, struct error *err)
{
	static const char *const grounds[] = {
		[CAPACITY_REFUSAL] = "the drive refuses any later one",
		[CAPACITY_WRAP] = "after it, the drive gives its first blocks again",
		[CAPACITY_READABLE] = "no later one can be read, but bad blocks may follow",
		[CAPACITY_NO_END] = "that is unconfirmed, since the drive takes every address",
	};
	struct disk *disk = job->disk;
	const uint64_t guess = disk->overrides.blocks;
	struct buffer instead = { 0 };
	enum capacity_source source;

	if (!capacity_require(disk, &source, err))
		return false;
	job->size_unconfirmed = source == CAPACITY_READABLE || source == CAPACITY_NO_END;
	job_put_identity(job->json, disk->info->address, &disk->id);
	json_put_text(job->json, "size_source", capacity_source_name(source));
	if (source == CAPACITY_GIVEN)
		return true;
	if (guess && guess != disk->id.blocks)
		buffer_printf(&instead, " in place of the %" PRIu64 " that you gave", guess);
	cli_warn(job->cli,
		 "%s: its size was probed by reading, and is taken as %" PRIu64
		 " blocks of %" PRIu32 " bytes%s. The last block is %" PRIu64 ": %s",
		 disk->info->address, disk->id.blocks, disk->id.block_size, buffer_text(&instead),
		 disk->id.blocks - 1, grounds[source]);
	buffer_free(&instead);
	return true;
}

static bool open_job(struct run *run, size_t index, struct error *err)
{
	struct cli *cli = run->cli;
	struct job *job = &run->jobs[index];

	job->cli = cli;
	job->disk = bus_disk(&run->bus, cli->arguments[index], run->kind->access, err);
	if (!job->disk)
		return false;
	job->host = bus_host(&run->bus, job->disk);
	job->state = mem_alloc(1, MAX(run->kind->state_size, 1));
	job->json =
		run->count > 1 ? json_add_object(json_object_get(cli->json, "devices")) : cli->json;
	job_put_identity(job->json, job->disk->info->address, &job->disk->id);
	job->prepared = true;
	return !run->kind->prepare || run->kind->prepare(job, err);
}

/* Safety rules 2 and 8. */
static bool confirm(const struct job *job, struct error *err)
{
	const struct cam_path_info *path = job->disk->info->path;
	struct buffer warning = { 0 };
	char *name;
	bool ok;

	if (job->loss.size == 0)
		return true;
	name = name_drive(job);
	buffer_printf(&warning, "%s\n%s", name, buffer_text(&job->loss));
	if (path->write_warning)
		buffer_printf(&warning, "\nBeware: %s.", path->write_warning);
	ok = cli_confirm(job->cli, buffer_text(&warning), job->disk->info->address, err);
	buffer_free(&warning);
	free(name);
	return ok;
}

static void work(void *context, size_t index)
{
	const struct run *run = context;
	struct job *job = &run->jobs[index];
	struct disk *disk = job->disk;
	const char *name = job->cli->command->name;
	const bool recorded = !run->kind->unrecorded;
	const uint64_t began_us = disk_now(disk);

	if (run->kind->needs_no_database)
		record_start_if_possible(&job->record, job->cli, job->host, name,
					 disk->info->address);
	else if (recorded && !record_start(&job->record, job->cli, job->host, name,
					   disk->info->address, &job->err))
		return;
	job->ok = run->kind->work(job, &job->err);
	json_put_number(job->json, "commands", disk->info->commands);
	json_put_number(job->json, "elapsed_us", disk_now(disk) - began_us);
	json_put_number(job->json, "bus_faults", disk->bus_faults);
	if (job->ok && disk->bus_faults)
		cli_warn(job->cli,
			 "%s: %" PRIu64 " command%s hung or met a fault on the bus; if that "
			 "recurs, check the cable and its terminators",
			 disk->info->address, disk->bus_faults, text_plural(disk->bus_faults));
	if (job->record.id == 0)
		return;
	json_put_number(job->json, "job", (uint64_t)job->record.id);
	if (job->ok)
		job->ok = record_end(&job->record, job->bad ? "bad" : "ok",
				     buffer_text(&job->summary), job->json, &job->err);
	else
		record_failure(&job->record, job->json, &job->err);
}

/* Linux would wait minutes for a drive that is not ready, and then take it for empty. */
static void tell_kernel(const struct job *job)
{
	struct disk *disk = job->disk;
	struct error err;

	if (disk->info->path->kind != CAM_PATH_KERNEL)
		return;
	if (!job->ok && !outcome_is_done(disk_test_ready(disk)))
		cli_warn(job->cli,
			 "%s is not ready, so Linux still has its old size and partitions",
			 disk->info->address);
	else if (!cam_device_reread(disk->device, &err))
		cli_warn(job->cli, "%s", err.message);
}

/* The first failure is the command's; the others are still told. */
static bool work_on_all(struct run *run, struct error *err)
{
	struct disk **disks = mem_alloc(run->count, sizeof(struct disk *));
	bool ok = true;

	for (size_t i = 0; i < run->count; i++)
		disks[i] = run->jobs[i].disk;
	crew_run(disks, run->count, work, run);
	free(disks);
	for (const struct job *job = run->jobs; job < run->jobs + run->count; job++) {
		if (run->kind->access == CAM_WRITE)
			tell_kernel(job);
		run->cli->bad_news |= job->bad;
		if (job->ok)
			continue;
		if (run->count > 1)
			json_put_text(job->json, "error", job->err.message);
		if (ok)
			*err = job->err;
		else
			cli_warn(run->cli, "%s", job->err.message);
		ok = false;
	}
	return ok;
}

static void close_job(const struct run *run, struct job *job)
{
	if (job->prepared && run->kind->release)
		run->kind->release(job);
	disk_close(job->disk);
	buffer_free(&job->loss);
	buffer_free(&job->summary);
	free(job->state);
}

bool job_run(struct cli *cli, const struct job_kind *kind, struct error *err)
{
	struct run run = { .cli = cli, .kind = kind };
	bool ok = true;

	if (!bus_open(&run.bus, cli, cli_progress(cli), err))
		return false;
	run.count = kind->several ? cli->argument_count : 1;
	run.jobs = mem_alloc(run.count, sizeof(*run.jobs));
	if (run.count > 1)
		json_put_array(cli->json, "devices");
	for (size_t i = 0; ok && i < run.count; i++)
		ok = open_job(&run, i, err);
	for (size_t i = 0; ok && i < run.count; i++)
		ok = confirm(&run.jobs[i], err);
	ok = ok && work_on_all(&run, err);
	for (size_t i = 0; i < run.count; i++)
		close_job(&run, &run.jobs[i]);
	free(run.jobs);
	return bus_close(&run.bus, ok, err);
}
