#include <inttypes.h>
#include <stdlib.h>

#include "adl/commands.h"
#include "adl/jobs/pages.h"

struct editing {
	struct mode_set set;
	struct mode_change *changes;
	size_t count;
};

static bool prepare(struct job *job, struct error *err)
{
	struct editing *editing = job->state;
	const struct cli *cli = job->cli;

	if (!mode_set_read(job->disk, &editing->set, err))
		return false;
	for (size_t i = 1; i < cli->argument_count; i++) {
		struct mode_change *change = ARRAY_APPEND(editing->changes, editing->count);

		if (!mode_change_parse(job->disk, &editing->set, cli->arguments[i], change, err))
			return false;
		for (const struct mode_change *other = editing->changes; other < change; other++)
			if (other->field == change->field)
				return error_set(err, ERROR_INPUT,
						 "%s is given twice; give it once",
						 change->field->name);
		buffer_printf(&job->summary, "%s%s=%" PRIu32, i > 1 ? ", " : "set ",
			      change->field->name, change->value);
	}
	return true;
}

static bool edit(struct job *job, struct error *err)
{
	struct editing *editing = job->state;
	const struct cam_path_info *path = job->disk->info->path;
	const bool save = cli_flag(job->cli, "save");

	if (path->write_warning)
		cli_warn(job->cli, "%s", path->write_warning);
	buffer_add_text(&job->summary, save ? ", and saved that in the drive"
					    : " until the drive is reset; --save makes it last");
	return mode_change_apply(job->disk, editing->changes, editing->count, save, err) &&
	       mode_set_read(job->disk, &editing->set, err);
}

static bool work(struct job *job, struct error *err)
{
	const struct editing *editing = job->state;

	if (editing->count && !edit(job, err))
		return false;
	job_heading(job);
	pages_put(job, &editing->set);
	if (pages_print(job, &editing->set, false) == 0)
		cli_print(job->cli, "It has no field that can be changed.\n");
	job_print_summary(job);
	return true;
}

static void release(struct job *job)
{
	free(((struct editing *)job->state)->changes);
}

static bool run(struct cli *cli, struct error *err)
{
	const bool editing = cli->argument_count > 1;
	const struct job_kind kind = {
		.access = editing ? CAM_WRITE : CAM_READ,
		.unrecorded = !editing,
		.state_size = sizeof(struct editing),
		.prepare = prepare,
		.work = work,
		.release = release,
	};

	if (!editing && cli_flag(cli, "save"))
		return error_set(err, ERROR_INPUT, "--save needs a FIELD=VALUE to save");
	return job_run(cli, &kind, err);
}

static void complete(struct cli *cli, struct completion *completion)
{
	const char *name;

	if (cli->argument_count == 0)
		bus_complete_device(cli, completion);
	for (size_t i = 0; cli->argument_count > 0 && (name = mode_field_name(i)); i++)
		completion_offer(completion, "%s=", name);
}

static const struct command_option options[] = {
	{ "save", NULL, "keep the change after the drive is switched off" },
	{ 0 },
};

const struct command command_modes = {
	.name = "modes",
	.arguments = "DEVICE [FIELD=VALUE...]",
	.summary = "show or change caching, error recovery and spin-up",
	.description = "Lists the mode fields that the drive lets you change, or changes them and "
		       "reads them back. A FIELD may also go by the standard's name, such as WCE. "
		       "`adl info` shows the fixed fields too.",
	.examples = "adl -M demo modes 3:0\nadl modes 3:0 write-cache=no read-retries=2\n"
		    "adl modes /dev/sg2 wait-for-start=no --save",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.options = options,
	.run = run,
	.complete = complete,
};
