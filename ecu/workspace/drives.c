#include "ecu/workspace/drives.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "db/jobs.h"
#include "ecu/workspace/internal.h"
#include "ui/json.h"

/* How far back to look for an inventory that covered the adapter. */
#define MAX_INVENTORIES 50

struct search {
	unsigned adapter;
	struct seen_drives *drives;
};

static void take_device(const struct search *search, const json_t *device)
{
	const char *vendor = json_get_text(device, "vendor");

	for (unsigned id = 0; id < DRIVES_IDS; id++) {
		struct seen_drive *drive = &search->drives->ids[id];
		struct phrase address;

		text_format(address.text, sizeof(address.text),
			    search->adapter < HOST_SLOTS ? "%u:%u:0" : "0x%03X:%u:0",
			    search->adapter, id);
		if (strcmp(json_get_text(device, "address"), address.text) != 0)
			continue;
		drive->present = true;
		text_copy(drive->type, sizeof(drive->type), json_get_text(device, "type"));
		text_format(drive->name, sizeof(drive->name), "%s%s%s", vendor, *vendor ? " " : "",
			    json_get_text(device, "product"));
		text_copy(drive->serial, sizeof(drive->serial), json_get_text(device, "serial"));
		drive->blocks = json_get_number(device, "blocks");
		drive->block_size = (uint32_t)json_get_number(device, "block_size");
		drive->removable = json_is_true(json_object_get(device, "removable"));
		drive->unready = drive->blocks == 0;
	}
}

static void take_inventory(void *context, const struct db_job *job)
{
	const struct search *search = context;
	uint64_t target = search->adapter;
	json_t *details;
	json_t *devices;

	if (search->drives->time != 0 ||
	    (*job->target && !text_parse_number(job->target, UINT16_MAX, &target)) ||
	    target != search->adapter)
		return;
	details = json_loads(job->details, 0, NULL);
	devices = json_object_get(details, "devices");
	if (json_is_array(devices) &&
	    (json_array_size(devices) > 0 || strcmp(job->outcome, "ok") == 0))
		search->drives->time = job->started;
	for (size_t i = 0; i < json_array_size(devices); i++)
		take_device(search, json_array_get(devices, i));
	json_decref(details);
}

bool workspace_drives(const struct workspace *workspace, unsigned adapter,
		      struct seen_drives *drives, struct error *err)
{
	const struct db_job_filter filter = { .machine_key = workspace->info->key,
					      .kind = "inventory",
					      .limit = MAX_INVENTORIES };
	struct search search = { adapter, drives };

	*drives = (struct seen_drives){ 0 };
	return db_job_list(workspace->db, &filter, take_inventory, &search, err);
}
