#include "adl/controllers.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "base/text.h"
#include "ui/json.h"

#define USUAL_PORT 0x330

/* The caller frees it. */
static char *describe(const struct host_info *info, const struct controller *controller)
{
	struct buffer text = { 0 };

	buffer_printf(&text, "slot %u holds %s (%s), which adl cannot drive%s", controller->slot,
		      controller->id, controller->name,
		      controller->has_isa_mode ? " through its slot" : "");
	buffer_add_text(&text, info->kernel_scsi
				       ? "; its disks are unknown, unless Linux has a driver for it"
				       : "; its disks are unknown");
	if (controller->has_isa_mode && !info->kernel_scsi)
		buffer_printf(&text,
			      ". If it answers at an ISA port, name that, as in -M "
			      "serial:DEVICE,0x%X",
			      controller->port ? controller->port : USUAL_PORT);
	return buffer_take(&text);
}

void controllers_show(struct cli *cli, const struct host *host,
		      const struct controller *controllers, size_t count)
{
	json_t *list = json_put_array(cli->json, "other_controllers");

	for (const struct controller *each = controllers; count > 0; count--, each++) {
		if (controller_is_named(each, host_info(host)))
			continue;

		json_t *entry = json_add_object(list);
		char *message = describe(host_info(host), each);

		json_put_number(entry, "slot", each->slot);
		json_put_text(entry, "id", each->id);
		json_put_text(entry, "name", each->name);
		json_put_text(entry, "message", message);
		cli_paragraph(cli, 0, "Note: %s.", message);
		free(message);
	}
}

bool controllers_report(struct cli *cli, struct host *host, struct error *err)
{
	struct controller *controllers;
	size_t count;

	if (!controllers_find(host, &controllers, &count, err))
		return false;
	controllers_show(cli, host, controllers, count);
	free(controllers);
	return true;
}

bool controllers_check_adapter(struct host *host, const char *adapter, struct error *err)
{
	struct controller *controllers;
	char *message = NULL;
	uint64_t slot;
	size_t count;

	if (!adapter || !text_parse_number(adapter, HOST_SLOTS - 1, &slot))
		return true;
	if (!controllers_find(host, &controllers, &count, err))
		return false;
	for (size_t i = 0; i < count && !message; i++)
		if (controllers[i].slot == slot &&
		    !controller_is_named(&controllers[i], host_info(host)))
			message = describe(host_info(host), &controllers[i]);

	const bool ok = !message || error_set(err, ERROR_INPUT, "%s", message);

	free(message);
	free(controllers);
	return ok;
}
