/* Makes a unit from its element in a machine file (docs/simulated-drives.md). */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "base/xml.h"
#include "sim/drive/unit.h"

#define ATTRIBUTES                                                                                 \
	"id lun image blocks block-size vendor product revision serial scsi quirks faults "        \
	"write-protect medium block-sizes reallocate spares primary grown bad dead torn flaky "    \
	"flaky-tries weak slow slow-ms stuck silent noisy rpm heads sectors seek-ms cache "        \
	"sync-ns disconnect spin-up format-seconds formatting failing failing-sense"

#define WEEK_SECONDS 604800
#define HOUR_MS 3600000

static const struct model {
	const char *element;
	enum drive_kind kind;
	uint8_t device_type;
	const char *product;
	uint32_t block_size;
	uint32_t blocks;
	uint32_t rpm;
	uint32_t heads;
	uint32_t sectors;
	uint32_t seek_ms;
} models[] = {
	{ "disk", KIND_DISK, 0x00, "DISK", 512, 81920, 3600, 4, 64, 15 },
	{ "optical", KIND_OPTICAL, 0x07, "OPTICAL", 512, 248826, 3000, 1, 25, 50 },
	{ "cdrom", KIND_CDROM, 0x05, "CD-ROM", 2048, 20480, 600, 1, 15, 300 },
	{ "tape", KIND_TAPE, 0x01, "TAPE", 512, 0, 3600, 1, 1, 0 },
};

static const char *const quirk_names[QUIRK_COUNT] = {
	[QUIRK_NEEDS_START] = "needs-start",
	[QUIRK_NEEDS_STOP] = "needs-stop",
	[QUIRK_VENDOR_NOT_READY] = "vendor-not-ready",
	[QUIRK_NO_INQUIRY] = "no-inquiry",
	[QUIRK_SHORT_INQUIRY] = "short-inquiry",
	[QUIRK_LONG_INQUIRY_FAILS] = "long-inquiry-fails",
	[QUIRK_IGNORES_EVPD] = "ignores-evpd",
	[QUIRK_VPD_HANG] = "vpd-hang",
	[QUIRK_ALL_LUNS] = "all-luns",
	[QUIRK_LUN_HANG] = "lun-hang",
	[QUIRK_NO_PARITY] = "no-parity",
	[QUIRK_BAD_SYNC] = "bad-sync",
	[QUIRK_BAD_BUFFER] = "bad-buffer",
	[QUIRK_OLD_SENSE] = "old-sense",
	[QUIRK_SHORT_SENSE] = "short-sense",
	[QUIRK_WRONG_ERROR_ADDRESS] = "wrong-error-address",
	[QUIRK_NO_ERROR_ADDRESS] = "no-error-address",
	[QUIRK_NO_CAPACITY] = "no-capacity",
	[QUIRK_WRAPS] = "wraps",
	[QUIRK_MASKS_ADDRESS] = "masks-address",
	[QUIRK_SEEKS_PAST_END] = "seeks-past-end",
	[QUIRK_NO_READ10] = "no-read10",
	[QUIRK_NO_VERIFY] = "no-verify",
	[QUIRK_SHORT_VERIFY] = "short-verify",
	[QUIRK_BLIND_VERIFY] = "blind-verify",
	[QUIRK_NO_MODE_SENSE] = "no-mode-sense",
	[QUIRK_ZERO_DESCRIPTOR] = "zero-descriptor",
	[QUIRK_PADS_MODES] = "pads-modes",
	[QUIRK_VENDOR_PAGE] = "vendor-page",
	[QUIRK_FIXED_MODES] = "fixed-modes",
	[QUIRK_NO_SAVE] = "no-save",
	[QUIRK_FORMAT_CORRUPT] = "format-corrupt",
	[QUIRK_FORMAT_INTERRUPTED] = "format-interrupted",
	[QUIRK_ZERO_CAPACITY] = "zero-capacity",
	[QUIRK_NO_IMMED] = "no-immed",
	[QUIRK_NO_FORMAT_DATA] = "no-format-data",
	[QUIRK_NO_PROGRESS] = "no-progress",
	[QUIRK_FORMAT_BUSY] = "format-busy",
	[QUIRK_IGNORES_BLOCK_SIZE] = "ignores-block-size",
	[QUIRK_REVERTS_BLOCK_SIZE] = "reverts-block-size",
	[QUIRK_FAKE_FORMAT] = "fake-format",
	[QUIRK_NO_CERTIFY] = "no-certify",
	[QUIRK_NO_DEFECT_LISTS] = "no-defect-lists",
	[QUIRK_OWN_DEFECT_FORMAT] = "own-defect-format",
	[QUIRK_NO_REASSIGN] = "no-reassign",
};

static const char *const flaw_names[FLAW_COUNT] = {
	[FLAW_BAD] = "bad",	    [FLAW_DEAD] = "dead",     [FLAW_TORN] = "torn",
	[FLAW_FLAKY] = "flaky",	    [FLAW_WEAK] = "weak",     [FLAW_SLOW] = "slow",
	[FLAW_STUCK] = "stuck",	    [FLAW_SILENT] = "silent", [FLAW_NOISY] = "noisy",
	[FLAW_FAILING] = "failing",
};

static const struct model *model_of(const xmlNode *node)
{
	for (size_t i = 0; i < ARRAY_SIZE(models); i++)
		if (xml_is(node, models[i].element))
			return &models[i];
	return NULL;
}

bool drive_is_element(const xmlNode *node)
{
	return model_of(node);
}

bool drive_number(const xmlNode *node, const char *name, uint32_t min, uint32_t max,
		  uint32_t *value, struct error *err)
{
	uint64_t number = *value;

	if (!xml_attribute(node, name))
		return true;
	if (!xml_number(node, name, max, &number, NULL) || number < min)
		return xml_error(node, err,
				 "%s=\"%.40s\" must be a number from %" PRIu32 " to %" PRIu32, name,
				 xml_attribute(node, name), min, max);
	*value = (uint32_t)number;
	return true;
}

static bool read_ranges(const xmlNode *node, const char *name, uint64_t end,
			struct drive_ranges *set, struct error *err)
{
	const char *text = xml_attribute(node, name);

	return !text || drive_ranges_parse(set, text, end, err) ||
	       xml_error(node, err, "%s: %s", name, err->message);
}

static bool set_quirk(struct drive_unit *unit, const xmlNode *node, const char *name,
		      struct error *err)
{
	struct buffer known = { 0 };

	for (size_t i = 0; i < QUIRK_COUNT; i++) {
		if (text_equal(name, quirk_names[i])) {
			unit->quirks[i] = true;
			return true;
		}
	}
	for (size_t i = 0; i < QUIRK_COUNT; i++)
		buffer_printf(&known, " %s", quirk_names[i]);
	xml_format_error(node, err, "there is no quirk \"%.40s\"; the quirks are:%s", name,
			 buffer_text(&known));
	buffer_free(&known);
	return false;
}

static bool read_behaviour(struct drive_unit *unit, const xmlNode *node, struct error *err)
{
	const char *quirks = xml_attribute(node, "quirks");
	const char *faults = xml_attribute(node, "faults");
	bool ok = true;

	for (char *word; ok && quirks && (word = drive_next_word(&quirks)); free(word))
		ok = set_quirk(unit, node, word, err);
	if (ok && faults && !drive_faults_parse(unit, faults, err))
		return xml_error(node, err, "faults: %s", err->message);
	unit->has_medium = true;
	return ok && xml_flag(node, "write-protect", &unit->write_protected, err) &&
	       xml_flag(node, "medium", &unit->has_medium, err) &&
	       xml_flag(node, "reallocate", &unit->reallocates, err);
}

/* Fills a blank-padded field, cutting off what does not fit. Returns the length without padding. */
static size_t read_field(const xmlNode *node, const char *name, const char *usual, uint8_t *field,
			 size_t size)
{
	const char *text = xml_attribute(node, name) ? xml_attribute(node, name) : usual;
	size_t length = 0;

	memset(field, ' ', size);
	for (; *text && length < size; length++) {
		if (text[0] == '\\' && text[1] == 'x' && isxdigit((uint8_t)text[2]) &&
		    isxdigit((uint8_t)text[3])) {
			const char digits[] = { text[2], text[3], 0 };

			field[length] = (uint8_t)strtoul(digits, NULL, 16);
			text += strlen("\\x00");
		} else {
			field[length] = (uint8_t)*text++;
		}
	}
	return length;
}

static bool read_identity(struct drive_unit *unit, const xmlNode *node, const struct model *model,
			  struct error *err)
{
	const bool *quirks = unit->quirks;
	const bool is_old =
		quirks[QUIRK_OLD_SENSE] || quirks[QUIRK_NO_INQUIRY] || quirks[QUIRK_SHORT_INQUIRY];
	uint32_t version = is_old ? 1 : DRIVE_SCSI_2;

	if (!drive_number(node, "scsi", 0, DRIVE_SCSI_2, &version, err))
		return false;
	unit->kind = model->kind;
	unit->device_type = model->device_type;
	unit->version = (uint8_t)version;
	read_field(node, "vendor", "EISASIM", unit->vendor, sizeof(unit->vendor));
	read_field(node, "product", model->product, unit->product, sizeof(unit->product));
	read_field(node, "revision", "1.0", unit->revision, sizeof(unit->revision));
	unit->serial_length = read_field(node, "serial", "", unit->serial, sizeof(unit->serial));
	return true;
}

/* *blocks is 0 unless the machine file gives it; a file that does not exist yet needs that. */
static bool measure_image(struct drive_unit *unit, const xmlNode *node, uint32_t *blocks,
			  struct error *err)
{
	const char *path = unit->medium.path;
	struct stat status;

	if (stat(path, &status) != 0)
		return (errno == ENOENT && *blocks) ||
		       xml_error(node, err,
				 "%s: %s; correct image=, or add blocks= to have it made", path,
				 strerror(errno));
	if (!S_ISREG(status.st_mode))
		return xml_error(node, err, "%s: an image must be an ordinary file", path);
	if (access(path, R_OK) != 0)
		return xml_error(node, err, "%s: %s", path, strerror(errno));
	unit->write_protected |= access(path, W_OK) != 0;
	if (*blocks || unit->kind == KIND_TAPE)
		return true;

	const uint64_t fit = (uint64_t)status.st_size / unit->sector_size;

	if (fit == 0 || fit > UINT32_MAX)
		return xml_error(node, err, "%s: an image must hold from 1 to %" PRIu32 " blocks",
				 path, UINT32_MAX);
	*blocks = (uint32_t)fit;
	return true;
}

static bool read_medium(struct drive_unit *unit, const xmlNode *node, const struct model *model,
			const char *base, struct error *err)
{
	const char *image = xml_attribute(node, "image");
	uint32_t blocks = image ? 0 : model->blocks;

	unit->sector_size = model->block_size;
	if (!drive_number(node, "block-size", DRIVE_MIN_BLOCK_SIZE, DRIVE_MAX_BLOCK_SIZE,
			  &unit->sector_size, err) ||
	    !drive_number(node, "blocks", 1, UINT32_MAX, &blocks, err))
		return false;
	if (image) {
		free(unit->medium.path);
		unit->medium.path =
			image[0] == '/' ? mem_strdup(image) : mem_printf("%s/%s", base, image);
		if (!measure_image(unit, node, &blocks, err))
			return false;
	}
	unit->sectors = unit->kind == KIND_TAPE ? 0 : blocks;
	unit->medium.size = unit->sectors * unit->sector_size;
	unit->layout = (struct drive_layout){ .block_size = unit->sector_size, .interleave = 1 };
	if (!read_ranges(node, "block-sizes", UINT32_MAX, &unit->block_sizes, err))
		return false;

	const struct drive_ranges *sizes = &unit->block_sizes;

	return !sizes->count ||
	       (sizes->runs[0].first >= DRIVE_MIN_BLOCK_SIZE &&
		sizes->runs[sizes->count - 1].last <= DRIVE_MAX_BLOCK_SIZE) ||
	       xml_error(node, err, "block-sizes must be from %d to %d", DRIVE_MIN_BLOCK_SIZE,
			 DRIVE_MAX_BLOCK_SIZE);
}

static bool read_flaws(struct drive_unit *unit, const xmlNode *node, struct error *err)
{
	for (size_t i = 0; i < FLAW_COUNT; i++)
		if (!read_ranges(node, flaw_names[i], unit->sectors, &unit->flaws[i], err))
			return false;
	if (!read_ranges(node, "primary", unit->sectors, &unit->primary, err) ||
	    !read_ranges(node, "grown", unit->sectors, &unit->grown, err))
		return false;
	if (MAX(drive_ranges_size(&unit->primary), drive_ranges_size(&unit->grown)) >
	    DRIVE_MAX_DEFECTS)
		return xml_error(node, err, "too many defects: the limit for each list is %d",
				 DRIVE_MAX_DEFECTS);
	unit->spares = DRIVE_MAX_DEFECTS;
	unit->flaky_tries = 3;
	unit->slow_ms = 500;
	unit->failing_code = CODE_ABORTED;
	if (xml_attribute(node, "failing-sense") &&
	    !drive_parse_code(xml_attribute(node, "failing-sense"), &unit->failing_code))
		return xml_error(node, err,
				 "failing-sense must be KEY/CODE/QUALIFIER, as in 5/21/00");
	return drive_number(node, "spares", 0, DRIVE_MAX_DEFECTS, &unit->spares, err) &&
	       drive_number(node, "flaky-tries", 1, DRIVE_MAX_FLAKY_TRIES, &unit->flaky_tries,
			    err) &&
	       drive_number(node, "slow-ms", 0, HOUR_MS, &unit->slow_ms, err);
}

static bool read_timing(struct drive_unit *unit, const xmlNode *node, const struct model *model,
			struct error *err)
{
	struct drive_mechanics *mechanics = &unit->mechanics;
	uint32_t sectors = model->sectors;
	uint32_t seek_ms = model->seek_ms;
	uint32_t cache_kib = 256;
	uint32_t sync_ns = 100;

	mechanics->rpm = model->rpm;
	mechanics->heads = model->heads;
	unit->abilities.disconnects = true;

	const bool ok =
		drive_number(node, "rpm", 200, 15000, &mechanics->rpm, err) &&
		drive_number(node, "heads", 1, UINT8_MAX, &mechanics->heads, err) &&
		drive_number(node, "sectors", 1, 1000, &sectors, err) &&
		drive_number(node, "seek-ms", 0, 10000, &seek_ms, err) &&
		drive_number(node, "cache", 0, 65536, &cache_kib, err) &&
		drive_number(node, "sync-ns", 0, 1000, &sync_ns, err) &&
		xml_flag(node, "disconnect", &unit->abilities.disconnects, err) &&
		drive_number(node, "spin-up", 0, WEEK_SECONDS, &unit->spin_up_seconds, err) &&
		drive_number(node, "format-seconds", 1, WEEK_SECONDS, &unit->format_seconds, err) &&
		drive_number(node, "formatting", 1, WEEK_SECONDS, &unit->formatting_seconds, err);

	mechanics->track_bytes = sectors * unit->sector_size;
	mechanics->seek_us = seek_ms * 1000;
	mechanics->cache_bytes = cache_kib * 1024;
	unit->abilities.sync_period_ns = sync_ns;
	if (ok && unit->formatting_seconds && !(unit->kind & KINDS_WRITABLE))
		return xml_error(node, err, "a <%s> cannot be formatting", model->element);
	return ok;
}

static bool read_unit(struct drive_unit *unit, const xmlNode *node, const char *base,
		      struct error *err)
{
	const struct model *model = model_of(node);

	if (!read_behaviour(unit, node, err) || !read_identity(unit, node, model, err) ||
	    !read_medium(unit, node, model, base, err) || !read_flaws(unit, node, err) ||
	    !read_timing(unit, node, model, err))
		return false;
	drive_default_modes(unit, &unit->saved_modes);
	if (!drive_recall(unit, err))
		return false;
	unit->modes = unit->saved_modes;
	drive_format_power_on(unit);
	drive_spindle_power_on(unit);
	return true;
}

bool drive_add(struct drive_target *targets[DRIVE_IDS], const xmlNode *node,
	       const struct drive_folders *folders, struct error *err)
{
	uint32_t id = 0;
	uint32_t lun = 0;

	if (!xml_only_attributes(node, ATTRIBUTES, err) ||
	    !drive_number(node, "id", 0, DRIVE_IDS - 1, &id, err) ||
	    !drive_number(node, "lun", 0, DRIVE_LUNS - 1, &lun, err))
		return false;
	if (targets[id] && targets[id]->units[lun])
		return xml_error(node, err,
				 "another drive on this cable has ID %" PRIu32 " and LUN %" PRIu32
				 "; give each its own id=",
				 id, lun);

	struct drive_unit *unit = mem_alloc(1, sizeof(*unit));

	unit->medium.trouble = &unit->trouble;
	if (folders->state) {
		char *stem = mem_printf("%s/%s-%" PRIu32 "-%" PRIu32, folders->state,
					folders->cable, id, lun);

		unit->memory_path = mem_printf("%s.xml", stem);
		unit->medium.path = mem_printf("%s.img", stem);
		free(stem);
	}
	if (!read_unit(unit, node, folders->base, err)) {
		drive_unit_free(unit);
		return false;
	}
	if (!targets[id])
		targets[id] = mem_alloc(1, sizeof(*targets[id]));
	targets[id]->units[lun] = unit;
	return true;
}

void drive_unit_free(struct drive_unit *unit)
{
	for (size_t i = 0; i < FLAW_COUNT; i++)
		drive_ranges_clear(&unit->flaws[i]);
	for (size_t i = 0; i < DRIVE_MAX_FLAKY_TRIES; i++)
		drive_ranges_clear(&unit->flaky_failures[i]);
	drive_ranges_clear(&unit->block_sizes);
	drive_ranges_clear(&unit->primary);
	drive_ranges_clear(&unit->grown);
	drive_ranges_clear(&unit->rewritten);
	drive_medium_free(&unit->medium);
	free(unit->faults);
	free(unit->memory_path);
	free(unit->buffer);
	free(unit);
}
