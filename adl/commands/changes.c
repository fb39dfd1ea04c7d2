#include <inttypes.h>
#include <string.h>

#include "adl/commands.h"
#include "adl/jobs/past.h"
#include "base/text.h"
#include "host/host.h"
#include "ui/json.h"

struct comparison {
	struct cli *cli;
	struct past old, new;
	json_t *changes;
};

static bool find_numbered(struct cli *cli, const char *word, struct past *past, struct error *err)
{
	struct db_job_filter filter = { .kind = "inventory" };
	uint64_t id = 0;

	if (text_parse_number(word, INT64_MAX, &id) && id > 0) {
		filter.id = (int64_t)id;
		if (!past_find(cli, filter, "devices", past, err))
			return false;
	}
	return past->id || error_set(err, ERROR_INPUT,
				     "\"%s\" is not the number of a finished inventory; `adl "
				     "history` lists them",
				     word);
}

static bool find_latest(struct cli *cli, const char *machine_key, int64_t before_id,
			struct past *past, struct error *err)
{
	const struct db_job_filter filter = {
		.kind = "inventory",
		.machine_key = machine_key,
		.before_id = before_id,
	};

	return past_find(cli, filter, "devices", past, err) &&
	       (past->id || error_set(err, ERROR_INPUT,
				      "%s has fewer than two inventories to compare; `adl "
				      "inventory` takes one",
				      cli_machine_label(cli)));
}

static bool find_both(struct cli *cli, struct past *old, struct past *new, struct error *err)
{
	const struct host *host;

	if (cli->argument_count == 0)
		return (host = cli_host(cli, err)) &&
		       find_latest(cli, host_info(host)->key, 0, new, err) &&
		       find_latest(cli, new->machine_key, new->id, old, err);
	return find_numbered(cli, cli->arguments[0], old, err) &&
	       (cli->argument_count > 1 ? find_numbered(cli, cli->arguments[1], new, err)
					: find_latest(cli, old->machine_key, 0, new, err));
}

/* A device is not gone just because an inventory did not look there. */
static bool looked_at(const struct past *inventory, const json_t *device)
{
	const json_t *adapters = json_object_get(inventory->details, "adapters");
	const char *address = json_get_text(device, "address");
	const char *adapter = json_get_text(json_array_get(adapters, 0), "address");

	if (json_integer_value(json_object_get(device, "lun")) > 0 &&
	    !json_is_true(json_object_get(inventory->details, "luns")))
		return false;
	return !*inventory->target ||
	       (text_starts_with(address, adapter) && address[strlen(adapter)] == ':');
}

static bool same_member(const json_t *a, const json_t *b, const char *key)
{
	return json_equal(json_object_get(a, key), json_object_get(b, key));
}

static bool same_model(const json_t *a, const json_t *b)
{
	return same_member(a, b, "vendor") && same_member(a, b, "product") &&
	       same_member(a, b, "serial");
}

/* Takes out of `devices` the one that is `wanted`: at its address, or elsewhere by its serial. */
static json_t *take_match(json_t *devices, const json_t *wanted, bool moved)
{
	for (size_t i = 0; i < json_array_size(devices); i++) {
		json_t *device = json_array_get(devices, i);

		if (same_model(device, wanted) &&
		    (moved ? *json_get_text(device, "serial") != '\0'
			   : same_member(device, wanted, "address"))) {
			json_array_remove(devices, i);
			return device;
		}
	}
	return NULL;
}

static json_t *add_change(const struct comparison *comparison, const char *change,
			  const json_t *device)
{
	json_t *object = json_add_object(comparison->changes);

	json_put_text(object, "change", change);
	json_put_text(object, "address", json_get_text(device, "address"));
	json_put_text(object, "vendor", json_get_text(device, "vendor"));
	json_put_text(object, "product", json_get_text(device, "product"));
	cli_print(comparison->cli, "%-8s %s %s %s %s", change, json_get_text(device, "address"),
		  json_get_text(device, "type"), json_get_text(device, "vendor"),
		  json_get_text(device, "product"));
	return object;
}

/* An inventory has null, 0 or "" for what a device did not tell. */
static struct phrase spell(const json_t *value)
{
	struct phrase phrase = { "unknown" };

	if (json_is_boolean(value))
		text_copy(phrase.text, sizeof(phrase.text), json_is_true(value) ? "yes" : "no");
	else if (json_string_length(value))
		text_copy(phrase.text, sizeof(phrase.text), json_string_value(value));
	else if (json_integer_value(value))
		text_format(phrase.text, sizeof(phrase.text), "%" JSON_INTEGER_FORMAT,
			    json_integer_value(value));
	return phrase;
}

static void compare_member(const struct comparison *comparison, const json_t *old,
			   const json_t *new, const char *key)
{
	json_t *from = json_object_get(old, key), *to = json_object_get(new, key);
	json_t *object;

	if (!from || !to || json_equal(from, to))
		return;
	object = add_change(comparison, text_equal(key, "address") ? "moved" : "changed", new);
	json_put_text(object, "field", key);
	json_object_set(object, "from", from);
	json_object_set(object, "to", to);
	cli_print(comparison->cli, ": %s was %s, is %s\n", key, spell(from).text, spell(to).text);
}

/* Pairs off devices, and leaves in the two lists those that have no match. */
static void compare_matches(const struct comparison *comparison, json_t *old, json_t *new,
			    bool moved)
{
	static const char *const keys[] = {
		"address", "type", "revision", "blocks", "block_size", "write_protected", "state",
	};

	for (size_t i = 0; i < json_array_size(new);) {
		const json_t *device = json_array_get(new, i);
		const json_t *match = take_match(old, device, moved);

		for (size_t k = 0; match && k < ARRAY_SIZE(keys); k++)
			compare_member(comparison, match, device, keys[k]);
		if (match)
			json_array_remove(new, i);
		else
			i++;
	}
}

static void list_unmatched(const struct comparison *comparison, const char *change,
			   const json_t *devices, const struct past *other)
{
	for (size_t i = 0; i < json_array_size(devices); i++)
		if (looked_at(other, json_array_get(devices, i))) {
			add_change(comparison, change, json_array_get(devices, i));
			cli_print(comparison->cli, "\n");
		}
}

static void compare(struct comparison *comparison)
{
	struct cli *cli = comparison->cli;
	/* The copies are of the lists alone: the details keep the devices alive. */
	json_t *old = json_copy(json_object_get(comparison->old.details, "devices"));
	json_t *new = json_copy(json_object_get(comparison->new.details, "devices"));

	json_put_number(cli->json, "old", (uint64_t)comparison->old.id);
	json_put_number(cli->json, "new", (uint64_t)comparison->new.id);
	comparison->changes = json_put_array(cli->json, "changes");
	cli_print_styled(cli, CLI_HEADING, "From inventory %" PRId64 " of %s, %s\n",
			 comparison->old.id, comparison->old.machine,
			 text_time(comparison->old.started).text);
	cli_print_styled(cli, CLI_HEADING, "  to inventory %" PRId64 " of %s, %s\n",
			 comparison->new.id, comparison->new.machine,
			 text_time(comparison->new.started).text);
	compare_matches(comparison, old, new, false);
	compare_matches(comparison, old, new, true);
	list_unmatched(comparison, "removed", old, &comparison->new);
	list_unmatched(comparison, "added", new, &comparison->old);
	if (json_array_size(comparison->changes) == 0)
		cli_print(cli, "Nothing has changed.\n");
	json_decref(old);
	json_decref(new);
}

static bool run(struct cli *cli, struct error *err)
{
	struct comparison comparison = { .cli = cli };
	const bool ok = find_both(cli, &comparison.old, &comparison.new, err);

	if (ok)
		compare(&comparison);
	past_free(&comparison.old);
	past_free(&comparison.new);
	return ok;
}

const struct command command_changes = {
	.name = "changes",
	.arguments = "[OLD [NEW]]",
	.summary = "show what changed between two inventories",
	.description = "Lists the devices that were added, removed, moved or changed. OLD and NEW "
		       "are numbers from `adl history`; by default they are the machine's last two "
		       "inventories. Places that only one of them looked at are left out.",
	.examples = "adl changes\nadl changes 12 40",
	.max_arguments = 2,
	.run = run,
};
