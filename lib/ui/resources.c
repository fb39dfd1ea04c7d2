/* The machine and the database of a running program, opened when first wanted. */
#include <stdlib.h>
#include <string.h>

#include "db/db.h"
#include "host/host.h"
#include "ui/invoke.h"
#include "ui/json.h"

static void close_host(struct cli_resources *resources)
{
	host_close(resources->host);
	free(resources->host_spec);
	free(resources->label);
	resources->host = NULL;
	resources->host_spec = resources->label = NULL;
}

static void close_db(struct cli_resources *resources)
{
	db_close(resources->db);
	free(resources->db_path);
	resources->db = NULL;
	resources->db_path = NULL;
}

void cli_pass_on_warnings(struct cli *cli)
{
	const char *warning;

	while (cli->resources->host && (warning = host_take_warning(cli->resources->host)))
		cli_warn(cli, "%s", warning);
}

struct host *cli_host(struct cli *cli, struct error *err)
{
	struct cli_resources *resources = cli->resources;

	/* A line of a shell may name another machine. */
	if (resources->host && strcmp(resources->host_spec, cli->machine_spec) != 0)
		close_host(resources);
	if (!resources->host)
		resources->host = host_open(cli->machine_spec, err);
	if (!resources->host)
		return NULL;

	const struct host_info *info = host_info(resources->host);

	if (!resources->label) {
		resources->host_spec = mem_strdup(cli->machine_spec);
		resources->label =
			mem_printf("%s%s", info->name, info->simulated ? " (simulated)" : "");
	}
	cli_pass_on_warnings(cli);
	json_put_text(cli->json, "machine", info->name);
	json_put_flag(cli->json, "simulated", info->simulated);
	return resources->host;
}

const char *cli_machine_label(const struct cli *cli)
{
	return cli->resources->label ? cli->resources->label : "this computer";
}

struct db *cli_db(struct cli *cli, struct error *err)
{
	struct cli_resources *resources = cli->resources;

	if (resources->db && strcmp(resources->db_path, cli->db_path) == 0)
		return resources->db;
	close_db(resources);
	if (!cli_check_output(cli, &(struct output){ .path = cli->db_path, .kind = FILE_DATABASE },
			      err))
		return NULL;
	resources->db = db_open(cli->db_path, err);
	resources->db_path = mem_strdup(cli->db_path);
	return resources->db;
}

void cli_release(struct cli_resources *resources)
{
	close_host(resources);
	close_db(resources);
}
