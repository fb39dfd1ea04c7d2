#include "tests/support/drive_rig.h"

#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/mem.h"
#include "base/xml.h"

#define BUFFER_SIZE (256 * 1024)

void drive_rig_free(struct drive_rig *rig)
{
	for (size_t i = 0; i < DRIVE_IDS; i++)
		drive_free(rig->targets[i], rig->command.now_us);
	free(rig->command.data);
	*rig = (struct drive_rig){ 0 };
}

bool drive_rig_load(struct drive_rig *rig, const char *elements,
		    const struct drive_folders *folders, struct error *err)
{
	char *text = mem_printf("<cable>%s</cable>", elements);
	xmlDoc *doc = xml_parse((const uint8_t *)text, strlen(text), "rig.xml", "cable", err);
	bool ok = doc;

	drive_rig_free(rig);
	rig->command = (struct drive_command){ .initiator = 7,
					       .data = mem_alloc(BUFFER_SIZE, 1),
					       .capacity = BUFFER_SIZE };
	XML_FOR_EACH(node, xmlDocGetRootElement(doc))
	ok = ok && drive_is_element(node) && drive_add(rig->targets, node, folders, err);
	xmlFreeDoc(doc);
	free(text);
	return ok && rig->targets[0];
}

uint32_t drive_rig_send(struct drive_rig *rig, const uint8_t *cdb, size_t length)
{
	static const uint8_t request_sense[] = { 0x03, 0, 0, 0, sizeof(rig->sense), 0 };
	struct drive_command command = rig->command;

	command.cdb = cdb;
	command.cdb_length = length;
	rig->reply = drive_execute(rig->targets[0], &command);
	rig->command.now_us += rig->reply.busy_us;
	if (rig->reply.ending != DRIVE_STATUS)
		return DRIVE_RIG_ENDING(rig->reply.ending);
	if (rig->reply.status != 0x02)
		return rig->reply.status ? DRIVE_RIG_STATUS(rig->reply.status) : 0;

	memset(rig->sense, 0, sizeof(rig->sense));
	command.now_us = rig->command.now_us;
	command.cdb = request_sense;
	command.cdb_length = sizeof(request_sense);
	command.data = rig->sense;
	command.capacity = sizeof(rig->sense);
	drive_execute(rig->targets[0], &command);
	if ((rig->sense[0] & 0x70) != 0x70)
		return (rig->sense[0] & 0x7FU) << 8;
	return (rig->sense[2] & 0x0FU) << 16 | get_be16(rig->sense + 12);
}
