/* An image file as a plain SCSI-2 disk, with no mode pages and no defects. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/file.h"
#include "base/text.h"
#include "cam/holders.h"
#include "cam/opcodes.h"
#include "cam/path.h"

#define USUAL_BLOCK_SIZE 512
#define MAX_TRANSFER (1U << 20)
#define VERIFY_BYTES (128U << 10) /* at a time: it stays in the processor's cache */

/* The sense key, the additional sense code and its qualifier. */
enum code {
	READ_ERROR = 0x031100,
	BAD_OPCODE = 0x052000,
	BAD_ADDRESS = 0x052100,
	BAD_CDB = 0x052400,
	BAD_PARAMETER = 0x052600,
};

enum {
	CDB_FLAGS = 1,
	CDB_PAGE = 2,
	CDB_LISTS = 2,
	CDB6_LENGTH = 4,
	CDB6_ADDRESS_MASK = 0x1FFFFF,
	CDB6_ZERO_COUNT = 256,
	CDB10_ADDRESS = 2,
	CDB10_LENGTH = 7,
	CDB_BYTE_CHECK = 0x02,

	SENSE_CURRENT = 0x70,
	SENSE_VALID = 0x80,
	SENSE_KEY = 2,
	SENSE_INFORMATION = 3,
	SENSE_ADDITIONAL_LENGTH = 7,
	SENSE_CODE = 12,
	SENSE_SIZE = 18,

	SCSI_2 = 2,
	INQUIRY_HEADER = 5,
	INQUIRY_NAMES = 8,
	INQUIRY_SIZE = 36,

	ALL_PAGES = 0x3F,
	MODE_SPECIFIC = 2,
	MODE_PROTECTED = 0x80,
	MODE_DESCRIPTOR_LENGTH = 3,
	MODE_BLOCK_SIZE = 9,
	MODE_HEADER = 4,
	MODE_SIZE = 12,

	CAPACITY_SIZE = 8,
	DEFECT_HEADER = 4,
};

struct image {
	struct cam_device *device;
	int fd;
	uint32_t block_size;
	uint64_t blocks;
	bool protected;
	bool dirty;
	uint8_t *scratch;
};

static void fail(struct ccb *ccb, enum code code)
{
	ccb->status = CCB_ERROR;
	ccb->scsi_status = SCSI_CHECK_CONDITION;
	ccb->sense[0] = SENSE_CURRENT;
	ccb->sense[SENSE_KEY] = (uint8_t)(code >> 16);
	ccb->sense[SENSE_ADDITIONAL_LENGTH] = SENSE_SIZE - SENSE_ADDITIONAL_LENGTH - 1;
	put_be(ccb->sense + SENSE_CODE, 2, code);
	ccb->sense_length = SENSE_SIZE;
}

/* A full disk is no fault of any block, so it is not told as sense data. */
static void check_written(const struct image *image, struct ccb *ccb, bool ok)
{
	if (ok)
		return;
	error_format_errno(&image->device->failure, ERROR_FAILED, "cannot write the image file");
	ccb->status = CCB_NO_ADAPTER;
}

static void reply(struct ccb *ccb, const uint8_t *data, uint32_t size, uint32_t allocation)
{
	const uint32_t wanted = MIN(size, allocation);
	const uint32_t moved = MIN(wanted, ccb->length);

	if (moved)
		memcpy(ccb->data, data, moved);
	ccb->residual = ccb->length - moved;
	if (moved < wanted)
		ccb->status = CCB_OVERRUN;
}

static void inquire(const struct image *image, struct ccb *ccb)
{
	uint8_t data[INQUIRY_SIZE + 1] = { 0, 0, SCSI_2, SCSI_2, INQUIRY_SIZE - INQUIRY_HEADER };

	text_format((char *)data + INQUIRY_NAMES, sizeof(data) - INQUIRY_NAMES, "%-8s%-16.16s%-4s",
		    "IMAGE", file_name(image->device->info.file), "");
	if (ccb->cdb[CDB_FLAGS] & CAM_INQUIRY_EVPD)
		fail(ccb, BAD_CDB);
	else
		reply(ccb, data, INQUIRY_SIZE, ccb->cdb[CDB6_LENGTH]);
}

static void read_capacity(const struct image *image, struct ccb *ccb)
{
	uint8_t data[CAPACITY_SIZE];

	put_be(data, 4, (uint32_t)(image->blocks - 1));
	put_be(data + 4, 4, image->block_size);
	reply(ccb, data, sizeof(data), sizeof(data));
}

static void mode_sense(const struct image *image, struct ccb *ccb)
{
	const unsigned page = ccb->cdb[CDB_PAGE] & ALL_PAGES;
	uint8_t data[MODE_SIZE] = { MODE_SIZE - 1 };

	data[MODE_SPECIFIC] = image->protected ? MODE_PROTECTED : 0;
	data[MODE_DESCRIPTOR_LENGTH] = MODE_SIZE - MODE_HEADER;
	put_be(data + MODE_BLOCK_SIZE, 3, image->block_size);
	if (page == 0 || page == ALL_PAGES)
		reply(ccb, data, sizeof(data), ccb->cdb[CDB6_LENGTH]);
	else
		fail(ccb, BAD_CDB);
}

static bool is_all_blocks(const struct image *image, uint32_t count)
{
	return count == 0 || count == UINT32_MAX || count == image->blocks;
}

/* A file has nowhere to keep another block size or count. */
static void mode_select(const struct image *image, struct ccb *ccb)
{
	if (ccb->length != MODE_SIZE ||
	    get_be(ccb->data + MODE_BLOCK_SIZE, 3) != image->block_size ||
	    !is_all_blocks(image, get_be(ccb->data + MODE_HEADER, 4)))
		fail(ccb, BAD_PARAMETER);
	else
		ccb->residual = 0;
}

/* Returns how many blocks could be read; if that is not all, the request has failed. */
static uint32_t read_blocks(const struct image *image, struct ccb *ccb, uint8_t *data,
			    uint64_t first, uint32_t count)
{
	const size_t size = image->block_size;
	uint32_t done = 0;

	if (file_read_at(image->fd, data, count * size, first * size))
		return count;
	while (done < count &&
	       file_read_at(image->fd, data + done * size, size, (first + done) * size))
		done++;
	if (done < count) {
		fail(ccb, READ_ERROR);
		ccb->sense[0] |= SENSE_VALID;
		put_be(ccb->sense + SENSE_INFORMATION, 4, (uint32_t)(first + done));
	}
	return done;
}

static void verify(struct image *image, struct ccb *ccb, uint64_t first, uint32_t count)
{
	const uint32_t step = MAX(VERIFY_BYTES / image->block_size, 1);

	if (ccb->cdb[CDB_FLAGS] & CDB_BYTE_CHECK)
		fail(ccb, BAD_CDB);
	if (!image->scratch)
		image->scratch = mem_alloc_pages(step, image->block_size);
	for (uint32_t done = 0; done < count && ccb->status == CCB_OK; done += step)
		read_blocks(image, ccb, image->scratch, first + done, MIN(step, count - done));
}

static void transfer(struct image *image, struct ccb *ccb)
{
	const uint8_t opcode = ccb->cdb[0];
	uint64_t first = get_be(ccb->cdb + CDB10_ADDRESS, 4);
	uint32_t count = get_be16(ccb->cdb + CDB10_LENGTH);

	if (opcode == CAM_READ_6 || opcode == CAM_WRITE_6) {
		first = get_be(ccb->cdb + 1, 3) & CDB6_ADDRESS_MASK;
		count = ccb->cdb[CDB6_LENGTH] ? ccb->cdb[CDB6_LENGTH] : CDB6_ZERO_COUNT;
	}

	const uint64_t size = (uint64_t)count * image->block_size;

	if (first + count > image->blocks) {
		fail(ccb, BAD_ADDRESS);
	} else if (opcode == CAM_VERIFY) {
		verify(image, ccb, first, count);
	} else if (size > ccb->length) {
		ccb->status = CCB_OVERRUN;
	} else if (opcode == CAM_READ_6 || opcode == CAM_READ_10) {
		ccb->residual -=
			read_blocks(image, ccb, ccb->data, first, count) * image->block_size;
	} else {
		image->dirty = true;
		ccb->residual -= (uint32_t)size;
		check_written(image, ccb,
			      file_write_at(image->fd, ccb->data, (size_t)size,
					    first * image->block_size));
	}
}

static bool flush(struct image *image)
{
	if (image->dirty && fdatasync(image->fd) != 0)
		return false;
	image->dirty = false;
	return true;
}

static void perform(struct image *image, struct ccb *ccb)
{
	ccb->status = CCB_OK;
	ccb->residual = ccb->length;
	switch (ccb->cdb[0]) {
	case CAM_TEST_UNIT_READY:
	case CAM_START_STOP_UNIT:
		break;
	case CAM_REQUEST_SENSE:
		reply(ccb, (const uint8_t[SENSE_SIZE]){ SENSE_CURRENT }, SENSE_SIZE,
		      ccb->cdb[CDB6_LENGTH]);
		break;
	case CAM_INQUIRY:
		inquire(image, ccb);
		break;
	case CAM_READ_CAPACITY:
		read_capacity(image, ccb);
		break;
	case CAM_MODE_SENSE:
		mode_sense(image, ccb);
		break;
	case CAM_MODE_SELECT:
		mode_select(image, ccb);
		break;
	case CAM_READ_DEFECT_DATA:
		reply(ccb, (const uint8_t[DEFECT_HEADER]){ 0, ccb->cdb[CDB_LISTS] }, DEFECT_HEADER,
		      get_be16(ccb->cdb + CDB10_LENGTH));
		break;
	case CAM_READ_6:
	case CAM_READ_10:
	case CAM_WRITE_6:
	case CAM_WRITE_10:
	case CAM_VERIFY:
		transfer(image, ccb);
		break;
	case CAM_FORMAT_UNIT:
		image->dirty = true;
		ccb->residual = 0;
		check_written(image, ccb,
			      file_zero_at(image->fd, image->blocks * image->block_size, 0));
		break;
	case CAM_SYNCHRONIZE_CACHE:
		check_written(image, ccb, flush(image));
		break;
	default:
		fail(ccb, BAD_OPCODE);
	}
}

static void poll(struct cam_path *path, uint64_t wait_us)
{
	struct image *image = path->state;

	(void)wait_us;
	perform(image, image->device->active);
	cam_finish(image->device);
}

static void close_device(struct cam_device *device)
{
	struct image *image = device->path->state;

	if (!flush(image))
		error_format_errno(&device->cam->unsaved, ERROR_FAILED, "%s: cannot write it",
				   device->info.file);
	close(image->fd);
	free(image->scratch);
}

static const struct cam_methods methods = { .poll = poll, .close_device = close_device };

static bool measure(struct image *image, uint64_t size, struct error *err)
{
	struct cam_device *device = image->device;
	const uint64_t rest = size % image->block_size;

	image->blocks = size / image->block_size;
	if (image->blocks == 0)
		return error_set(err, ERROR_INPUT,
				 "%s is no disk image: it holds less than one block of %" PRIu32
				 " bytes",
				 device->info.file, image->block_size);
	if (image->blocks > UINT32_MAX)
		return error_set(err, ERROR_INPUT, "%s: too large: the limit is %" PRIu32 " blocks",
				 device->info.file, UINT32_MAX);
	if (rest)
		device->info.note = arena_printf(
			&device->cam->arena,
			"the file's last %" PRIu64 " bytes make no whole block of %" PRIu32
			", and are left out; --assume-block-size gives another size",
			rest, image->block_size);
	return true;
}

bool cam_image_open(struct cam_device *device, const char *spec, struct error *err)
{
	struct cam *cam = device->cam;
	const bool writing = device->access == CAM_WRITE;
	const bool protected = access(spec, W_OK) != 0;
	struct stat status;

	if (!cam_name_file(device, spec, NULL, &status, err))
		return false;
	if (writing && protected)
		return error_errno(err, ERROR_REFUSED, "%s is write-protected", spec);

	const int fd = open(spec, (writing ? O_RDWR : O_RDONLY) | O_CLOEXEC);

	if (fd < 0)
		return error_errno(err, ERROR_INPUT, "%s", spec);

	struct image *image = arena_alloc(&cam->arena, 1, sizeof(*image));
	const struct cam_options *options = &cam->options;
	const uint32_t block_size =
		options->get_block_size ? options->get_block_size(options->context, spec) : 0;

	*image = (struct image){ .device = device,
				 .fd = fd,
				 .block_size = block_size ? block_size : USUAL_BLOCK_SIZE,
				 .protected = protected };
	device->path = cam_add_path(cam, &methods, spec);
	device->path->state = image;
	device->path->info.kind = CAM_PATH_IMAGE;
	device->path->info.model = "image file";
	device->path->info.max_transfer = MAX_TRANSFER;
	return measure(image, (uint64_t)status.st_size, err) &&
	       holders_lock_image(fd, spec, writing, err);
}
