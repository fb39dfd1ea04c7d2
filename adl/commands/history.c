/* adl history: what has been done, from the database alone. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "adl/commands.h"
#include "base/address.h"
#include "base/text.h"
#include "db/jobs.h"
#include "ui/json.h"
#include "ui/table.h"

#define USUAL_LIMIT 100
#define MOST_DETAIL_ROWS 64 /* of one list; a scan times hundreds of regions */
#define FIRST_ISA_PORT 0x100
#define LAST_ISA_PORT 0x3FF
#define OUTCOMES "ok|bad|unverified|failed|cancelled|interrupted|running"

struct listing {
	struct cli *cli;
	json_t *jobs;
	size_t limit;
	bool more;
};

static json_t *job_json(json_t *jobs, const struct db_job *job)
{
	json_t *entry = json_add_object(jobs);

	json_put_number(entry, "id", (uint64_t)job->id);
	json_put_text(entry, "machine", job->machine_name);
	json_put_flag(entry, "simulated", job->simulated);
	json_put_text(entry, "kind", job->kind);
	json_put_text(entry, "target", job->target);
	json_put_number(entry, "started", (uint64_t)job->started);
	json_object_set_new(entry, "ended", job->ended ? json_integer(job->ended) : json_null());
	json_put_text(entry, "outcome", job->outcome);
	json_put_text(entry, "summary", job->summary);
	return entry;
}

static void print_job(struct cli *cli, const struct db_job *job)
{
	const enum cli_style style = strcmp(job->outcome, "ok") == 0	    ? CLI_GOOD
				     : strcmp(job->outcome, "running") == 0 ? CLI_PLAIN
									    : CLI_WARNING;

	cli_print(cli, "%4" PRId64 "  %.16s  ", job->id, text_time(job->started).text);
	cli_print_styled(cli, CLI_HEADING, "%s%s%s", job->kind, *job->target ? " " : "",
			 job->target);
	cli_print(cli, " on %s%s: ", job->machine_name, job->simulated ? " (simulated)" : "");
	cli_print_styled(cli, style, "%s\n", job->outcome);
	if (*job->summary)
		cli_paragraph(cli, 6, "%s", job->summary);
}

static void list_job(void *context, const struct db_job *job)
{
	struct listing *listing = context;

	listing->more = listing->limit && json_array_size(listing->jobs) == listing->limit;
	if (listing->more)
		return;
	job_json(listing->jobs, job);
	print_job(listing->cli, job);
}

static void add_value(struct buffer *out, json_t *value)
{
	char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(4));

	buffer_add_text(out, json_is_string(value) ? json_string_value(value) : text ? text : "");
	free(text);
}

/* Details belong to the command that wrote them, so they are shown as they stand. */
static void print_details(struct cli *cli, json_t *details)
{
	struct table *table = table_new("\t");

	for (void *at = json_object_iter(details); at; at = json_object_iter_next(details, at)) {
		json_t *value = json_object_iter_value(at);
		const size_t rows =
			json_is_object(json_array_get(value, 0)) ? json_array_size(value) : 0;

		if (rows > MOST_DETAIL_ROWS) {
			table_cell(table, "%s", json_object_iter_key(at));
			table_cell(table, "%zu entries, which --json lists", rows);
			continue;
		}
		for (size_t row = 0; row < MAX(rows, 1); row++) {
			struct buffer text = { 0 };

			add_value(&text, rows ? json_array_get(value, row) : value);
			table_cell(table, "%s", row ? "" : json_object_iter_key(at));
			table_cell(table, "%s", buffer_text(&text));
			buffer_free(&text);
		}
	}
	table_print(table, cli, 6);
}

static void show_job(void *context, const struct db_job *job)
{
	const struct listing *listing = context;
	json_t *details = json_loads(job->details, 0, NULL);

	print_job(listing->cli, job);
	if (job->ended)
		cli_print(listing->cli, "      ended %s\n\n", text_time(job->ended).text);
	print_details(listing->cli, details);
	json_object_set_new(job_json(listing->jobs, job), "details",
			    details ? details : json_null());
}

static bool read_since(const char *text, int64_t *since, struct error *err)
{
	static const char *const forms[] = { "%Y-%m-%d", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M",
					     "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S" };

	for (size_t i = 0; text && i < ARRAY_SIZE(forms); i++) {
		struct tm when = { .tm_isdst = -1 };
		const char *end = strptime(text, forms[i], &when);

		if (end && !*end) {
			*since = mktime(&when);
			return true;
		}
	}
	return !text ||
	       error_set(err, ERROR_INPUT,
			 "--since takes a date such as 2024-03-01 or \"2024-03-01 14:05\", "
			 "not \"%s\"",
			 text);
}

static bool is_outcome(const char *text)
{
	char *word = mem_printf("|%s|", text);
	const bool known = !strchr(text, '|') && strstr("|" OUTCOMES "|", word);

	free(word);
	return known;
}

static bool read_filter(const struct cli *cli, struct db_job_filter *filter, struct error *err)
{
	uint64_t id = 0;
	uint64_t limit = USUAL_LIMIT;

	if (cli->argument_count && (!text_parse_number(cli->arguments[0], INT64_MAX, &id) || !id))
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is not a job's number; `adl history` lists them",
				 cli->arguments[0]);
	if (!cli_number(cli, "limit", 1, INT32_MAX, &limit, err))
		return false;
	*filter = (struct db_job_filter){
		.id = (int64_t)id,
		.machine_name = cli_option(cli, "on"),
		.kind = cli_option(cli, "kind"),
		.outcome = cli_option(cli, "outcome"),
		.limit = cli_flag(cli, "all") ? 0 : (size_t)limit,
	};
	if (filter->outcome && !is_outcome(filter->outcome))
		return error_set(err, ERROR_INPUT, "--outcome takes " OUTCOMES ", not \"%s\"",
				 filter->outcome);
	return read_since(cli_option(cli, "since"), &filter->since, err);
}

/* Jobs spell an ISA adapter as 0x330. The caller frees it. */
static char *spell_device(struct cli *cli, const char *device)
{
	const size_t length = strcspn(device, ":");
	char *adapter = mem_strndup(device, length);
	const struct address_hint hint = address_hex_hint(adapter, LAST_ISA_PORT);
	uint32_t port = 0;
	const bool is_port = address_parse(adapter, LAST_ISA_PORT, &port) && port >= FIRST_ISA_PORT;

	if (*hint.text && strtoul(adapter, NULL, 16) >= FIRST_ISA_PORT)
		cli_warn(cli, "%s", hint.text);
	free(adapter);
	return is_port ? mem_printf("0x%" PRIX32 "%s", port, device + length) : mem_strdup(device);
}

static bool run(struct cli *cli, struct error *err)
{
	struct db_job_filter filter;

	if (!read_filter(cli, &filter, err))
		return false;

	struct db *db = cli_db(cli, err);
	struct listing listing = { cli, json_put_array(cli->json, "jobs"), filter.limit, false };

	/* One more than is shown tells whether there are more. */
	filter.limit += filter.limit != 0;

	const char *device = cli_option(cli, "device");
	char *target = device ? spell_device(cli, device) : NULL;

	filter.target = target;

	const bool ok =
		db && db_job_list(db, &filter, filter.id ? show_job : list_job, &listing, err);

	free(target);
	if (!ok)
		return false;
	json_put_flag(cli->json, "more", listing.more);
	if (listing.more)
		cli_print_styled(cli, CLI_DIM, "There are older jobs; --all lists them.\n");
	if (json_array_size(listing.jobs) > 0)
		return true;
	if (filter.id)
		return error_set(err, ERROR_INPUT, "there is no job %s; `adl history` lists them",
				 cli->arguments[0]);
	cli_print(cli, "%s\n", cli->given_count ? "No job matches." : "Nothing has been done yet.");
	return true;
}

static const struct command_option options[] = {
	{ "kind", "KIND", "only jobs of this kind: inventory, download, format, scan..." },
	{ "device", "DEVICE", "only jobs on this device, or on any device of this adapter" },
	{ "outcome", OUTCOMES, "only jobs that ended so" },
	{ "on", "NAME", "only jobs on the machine of this name" },
	{ "since", "DATE", "only jobs begun then or later: 2024-03-01, or with 14:05 after it" },
	{ "limit", "N", "the newest N; default: 100" },
	{ "all", NULL, "no limit" },
	{ 0 },
};

const struct command command_history = {
	.name = "history",
	.arguments = "[JOB]",
	.summary = "list what has been done, or show one job",
	.description =
		"Lists the jobs of every machine, newest first. Each is recorded when it starts "
		"and when it ends, so one whose program died shows as interrupted. With a job's "
		"number, shows all that was kept of it.\n\n"
		"It reads only the database, and so works while another adl has the machine.",
	.examples = "adl history\nadl history --device 3:1 --kind scan\nadl history 12",
	.max_arguments = 1,
	.options = options,
	.run = run,
};
