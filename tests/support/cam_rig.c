#include "tests/support/cam_rig.h"

#include "base/bytes.h"
#include "base/mem.h"
#include "base/text.h"
#include "host/host.h"
#include "tests/support/unit.h"

#define TIMEOUT_MS 60000
#define WRITE_10 0x2A

static struct cam *cam;
static struct host *host;

static struct host *get_host(void *context, struct error *err)
{
	(void)context;
	(void)err;
	require(host);
	return host;
}

void cam_rig_close(void)
{
	struct cam *closing = cam;
	struct error err;

	cam = NULL;
	assert_ok(cam_close(closing, &err), &err);
	host_close(host);
	host = NULL;
}

struct cam *cam_rig_open(const char *boards, const char *trace)
{
	static unsigned machines;
	const struct cam_options options = { .get_host = get_host,
					     .trace_path = trace ? unit_scratch(trace) : NULL };
	struct error err;

	cam_rig_close();
	if (boards) {
		char *text = mem_printf("<machine>%s</machine>", boards);
		char name[32];

		text_format(name, sizeof(name), "machine%u.xml", machines++);
		host = host_open(unit_write(name, text), &err);
		free(text);
		assert_ok(host, &err);
	}
	cam = cam_open(&options, &err);
	assert_ok(cam, &err);
	return cam;
}

struct cam_device *cam_rig_device(const char *spec, enum cam_access access)
{
	struct error err;
	struct cam_device *device = cam_device_open(cam, spec, access, &err);

	assert_ok(device, &err);
	return device;
}

struct cam_device *cam_rig_ready_device(const char *spec, enum cam_access access)
{
	struct cam_device *device = cam_rig_device(spec, access);
	struct ccb ccb = cam_rig_short(0, 0, NULL);

	cam_run(device, &ccb);
	assert_int_equal(cam_run(device, &ccb), CCB_OK);
	return device;
}

struct ccb cam_rig_blocks(uint8_t opcode, uint32_t first, uint32_t count, uint8_t *data)
{
	struct ccb ccb = { .cdb = { opcode }, .cdb_length = 10, .timeout_ms = TIMEOUT_MS };

	put_be(ccb.cdb + 2, 4, first);
	put_be(ccb.cdb + 7, 2, count);
	if (data) {
		ccb.direction = opcode == WRITE_10 ? CCB_OUT : CCB_IN;
		ccb.data = data;
		ccb.length = count * CAM_RIG_BLOCK;
	}
	return ccb;
}

struct ccb cam_rig_short(uint8_t opcode, uint8_t size, uint8_t *data)
{
	return (struct ccb){ .cdb = { opcode, 0, 0, 0, size },
			     .cdb_length = 6,
			     .direction = size ? CCB_IN : CCB_NO_DATA,
			     .data = data,
			     .length = size,
			     .timeout_ms = TIMEOUT_MS };
}
