#include "disk/mode_fields.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/text.h"
#include "disk/quirk.h"

/* SCSI-2, 8.3.3 and 9.3.3. A page's fields stand together. */
static const struct mode_field fields[] = {
	{ MODE_PAGE_RECOVERY, 2, 7, 1, "reallocate-on-write", "AWRE" },
	{ MODE_PAGE_RECOVERY, 2, 6, 1, "reallocate-on-read", "ARRE" },
	{ MODE_PAGE_RECOVERY, 2, 5, 1, "transfer-bad-block", "TB" },
	{ MODE_PAGE_RECOVERY, 2, 4, 1, "read-continuous", "RC" },
	{ MODE_PAGE_RECOVERY, 2, 3, 1, "early-recovery", "EER" },
	{ MODE_PAGE_RECOVERY, 2, 2, 1, "report-recovered", "PER" },
	{ MODE_PAGE_RECOVERY, 2, 1, 1, "stop-on-error", "DTE" },
	{ MODE_PAGE_RECOVERY, 2, 0, 1, "no-correction", "DCR" },
	{ MODE_PAGE_RECOVERY, 3, 0, 8, "read-retries", "" },
	{ MODE_PAGE_RECOVERY, 4, 0, 8, "correction-span", "" },
	{ MODE_PAGE_RECOVERY, 8, 0, 8, "write-retries", "" },
	{ MODE_PAGE_RECOVERY, 10, 0, 16, "recovery-limit-ms", "" },

	{ MODE_PAGE_DISCONNECT, 2, 0, 8, "buffer-full-ratio", "" },
	{ MODE_PAGE_DISCONNECT, 3, 0, 8, "buffer-empty-ratio", "" },
	{ MODE_PAGE_DISCONNECT, 4, 0, 16, "bus-inactivity-limit", "" },
	{ MODE_PAGE_DISCONNECT, 6, 0, 16, "disconnect-limit", "" },
	{ MODE_PAGE_DISCONNECT, 8, 0, 16, "connect-limit", "" },
	{ MODE_PAGE_DISCONNECT, 10, 0, 16, "maximum-burst", "" },

	{ MODE_PAGE_FORMAT, 2, 0, 16, "tracks-per-zone", "" },
	{ MODE_PAGE_FORMAT, 4, 0, 16, "spare-sectors-per-zone", "" },
	{ MODE_PAGE_FORMAT, 6, 0, 16, "spare-tracks-per-zone", "" },
	{ MODE_PAGE_FORMAT, 8, 0, 16, "spare-tracks", "" },
	{ MODE_PAGE_FORMAT, 10, 0, 16, "sectors-per-track", "" },
	{ MODE_PAGE_FORMAT, 12, 0, 16, "bytes-per-sector", "" },
	{ MODE_PAGE_FORMAT, 14, 0, 16, "interleave", "" },
	{ MODE_PAGE_FORMAT, 16, 0, 16, "track-skew", "" },
	{ MODE_PAGE_FORMAT, 18, 0, 16, "cylinder-skew", "" },

	{ MODE_PAGE_GEOMETRY, 2, 0, 24, "cylinders", "" },
	{ MODE_PAGE_GEOMETRY, 5, 0, 8, "heads", "" },
	{ MODE_PAGE_GEOMETRY, 6, 0, 24, "precompensation-from", "" },
	{ MODE_PAGE_GEOMETRY, 14, 0, 24, "landing-zone", "" },
	{ MODE_PAGE_GEOMETRY, 20, 0, 16, "rpm", "" },

	{ MODE_PAGE_VERIFY, 2, 3, 1, "verify-early-recovery", "" },
	{ MODE_PAGE_VERIFY, 2, 2, 1, "verify-report-recovered", "" },
	{ MODE_PAGE_VERIFY, 2, 1, 1, "verify-stop-on-error", "" },
	{ MODE_PAGE_VERIFY, 2, 0, 1, "verify-no-correction", "" },
	{ MODE_PAGE_VERIFY, 3, 0, 8, "verify-retries", "" },

	{ MODE_PAGE_CACHING, 2, 2, 1, "write-cache", "WCE" },
	{ MODE_PAGE_CACHING, 2, 1, 1, "prefetch-by-factor", "MF" },
	{ MODE_PAGE_CACHING, 2, 0, 1, "no-read-cache", "RCD" },
	{ MODE_PAGE_CACHING, 4, 0, 16, "no-prefetch-above", "" },
	{ MODE_PAGE_CACHING, 6, 0, 16, "minimum-prefetch", "" },
	{ MODE_PAGE_CACHING, 8, 0, 16, "maximum-prefetch", "" },
	{ MODE_PAGE_CACHING, 10, 0, 16, "prefetch-ceiling", "" },

	{ MODE_PAGE_CONTROL, 2, 0, 1, "report-log-exceptions", "RLEC" },
	{ MODE_PAGE_CONTROL, 3, 4, 4, "queue-algorithm", "" },
	{ MODE_PAGE_CONTROL, 3, 1, 1, "abort-queue-on-error", "QErr" },
	{ MODE_PAGE_CONTROL, 3, 0, 1, "no-queuing", "DQue" },

	/* The standard has no field for spin-up. This is that of DEC's RZ disks. */
	{ MODE_PAGE_DEC, 2, 0, 1, "wait-for-start", "SPIN" },
};

static const char *const page_names[] = {
	[MODE_PAGE_RECOVERY] = "error recovery", [MODE_PAGE_DISCONNECT] = "disconnection",
	[MODE_PAGE_FORMAT] = "format",		 [MODE_PAGE_GEOMETRY] = "geometry",
	[MODE_PAGE_VERIFY] = "verify recovery",	 [MODE_PAGE_CACHING] = "caching",
	[MODE_PAGE_CONTROL] = "control",	 [MODE_PAGE_DEC] = "DEC's spin-up",
};

/* A page's code means other things on other kinds of device, and to other vendors. */
static bool is_known(const struct disk_identity *id, uint8_t code)
{
	if (code == MODE_PAGE_DEC)
		return text_equal(id->vendor, "DEC");
	return code < ARRAY_SIZE(page_names) && page_names[code] &&
	       (disk_type_has_blocks(id->type) || code == MODE_PAGE_DISCONNECT ||
		code == MODE_PAGE_CONTROL);
}

const char *mode_page_name(const struct disk_identity *id, uint8_t code)
{
	return is_known(id, code) ? page_names[code] : "not decoded";
}

/* For a drive that lacks "all pages", or has more of them than one reply holds. */
static void add_known_pages(struct disk *disk, enum mode_control control, struct mode_reply *reply)
{
	struct mode_page page;

	reply->pages_size = 0;
	for (size_t code = 0; code < ARRAY_SIZE(page_names); code++)
		if (is_known(&disk->id, (uint8_t)code) &&
		    mode_get_page(disk, (uint8_t)code, control, &page) &&
		    page.size <= sizeof(reply->pages) - reply->pages_size) {
			memcpy(reply->pages + reply->pages_size, page.bytes, page.size);
			reply->pages_size += page.size;
		}
}

bool mode_set_read(struct disk *disk, struct mode_set *set, struct error *err)
{
	*set = (struct mode_set){ 0 };
	if (disk->quirks & QUIRK_NO_MODE_SENSE)
		return error_set(err, ERROR_FAILED,
				 "%s is of a model that has no usable MODE SENSE; see its manual",
				 disk->info->address);
	if (!mode_sense_header(disk, &set->replies[MODE_CURRENT])) {
		disk->verdict.cut_short = outcome_is_done(disk->verdict.outcome);
		return disk_fail(disk, err);
	}
	for (enum mode_control control = 0; control < MODE_CONTROL_COUNT; control++) {
		struct mode_reply *reply = &set->replies[control];

		if (!mode_sense(disk, MODE_PAGE_ALL, control, reply) || reply->cut_short)
			add_known_pages(disk, control, reply);
	}
	return true;
}

void mode_set_page(const struct mode_set *set, enum mode_control control, uint8_t code,
		   struct mode_page *page)
{
	size_t offset = 0;

	while (mode_next_page(&set->replies[control], &offset, page) && page->code != code)
		;
}

static size_t width_of(const struct mode_field *field)
{
	return (field->bits + 7U) / 8;
}

static uint32_t largest_of(const struct mode_field *field)
{
	return (UINT32_C(1) << field->bits) - 1;
}

static bool holds(const struct mode_page *page, const struct mode_field *field)
{
	return field->page == page->code && field->byte + width_of(field) <= page->size;
}

const struct mode_field *mode_next_field(const struct disk_identity *id,
					 const struct mode_page *page,
					 const struct mode_field *field)
{
	for (field = field ? field + 1 : fields; field < fields + ARRAY_SIZE(fields); field++)
		if (holds(page, field) && is_known(id, page->code))
			return field;
	return NULL;
}

const char *mode_field_name(size_t index)
{
	return index < ARRAY_SIZE(fields) ? fields[index].name : NULL;
}

uint32_t mode_field_get(const struct mode_field *field, const struct mode_page *page)
{
	if (!holds(page, field))
		return 0;
	return get_be(page->bytes + field->byte, width_of(field)) >> field->shift &
	       largest_of(field);
}

static void put_field(const struct mode_field *field, struct mode_page *page, uint32_t value)
{
	uint8_t *bytes = page->bytes + field->byte;
	const uint32_t others =
		get_be(bytes, width_of(field)) & ~(largest_of(field) << field->shift);

	put_be(bytes, width_of(field), others | value << field->shift);
}

bool mode_field_is_changeable(const struct mode_field *field, const struct mode_set *set)
{
	struct mode_page mask;

	mode_set_page(set, MODE_CHANGEABLE, field->page, &mask);
	return field->page != MODE_PAGE_FORMAT && field->page != MODE_PAGE_GEOMETRY &&
	       mode_field_get(field, &mask) != 0;
}

static const struct mode_field *find_field(const char *name)
{
	for (size_t i = 0; *name && i < ARRAY_SIZE(fields); i++)
		if (text_equal(fields[i].name, name) || text_equal(fields[i].standard, name))
			return &fields[i];
	return NULL;
}

static bool parse_value(const char *text, struct mode_change *change, struct error *err)
{
	const struct mode_field *field = change->field;
	uint64_t number;
	bool flag;

	if (field->bits == 1 && text_parse_flag(text, &flag))
		change->value = flag;
	else if (field->bits == 1)
		return error_set(err, ERROR_INPUT, "%s takes yes or no, not \"%s\"", field->name,
				 text);
	else if (text_parse_number(text, largest_of(field), &number))
		change->value = (uint32_t)number;
	else
		return error_set(err, ERROR_INPUT,
				 "%s takes a number up to %" PRIu32 ", not \"%s\"", field->name,
				 largest_of(field), text);
	return true;
}

bool mode_change_parse(const struct disk *disk, const struct mode_set *set, const char *text,
		       struct mode_change *change, struct error *err)
{
	const char *address = disk->info->address;
	const size_t length = strcspn(text, "=");
	char *name = mem_strndup(text, length);

	change->field = find_field(name);
	free(name);
	if (!change->field || !text[length])
		return error_set(
			err, ERROR_INPUT,
			"\"%s\" is not FIELD=VALUE with a known field; `adl modes %s` lists "
			"the fields",
			text, address);
	if (!is_known(&disk->id, change->field->page) ||
	    !mode_field_is_changeable(change->field, set))
		return error_set(err, ERROR_INPUT,
				 "%s cannot be changed on %s; `adl modes %s` lists what can",
				 change->field->name, address, address);
	return parse_value(text + length + 1, change, err);
}

static bool check_page(struct disk *disk, uint8_t code, enum mode_control control,
		       const struct mode_change *changes, size_t count, struct error *err)
{
	struct mode_page page;

	if (!mode_get_page(disk, code, control, &page))
		return error_set(err, ERROR_FAILED,
				 "%s took the change, but will not show the page again; look with "
				 "`adl modes %s`",
				 disk->info->address, disk->info->address);
	for (const struct mode_change *change = changes; change < changes + count; change++)
		if (change->field->page == code &&
		    mode_field_get(change->field, &page) != change->value)
			return error_set(err, ERROR_FAILED,
					 "%s was asked for %s=%" PRIu32 ", but %s %" PRIu32
					 "; its manual lists the values that it has",
					 disk->info->address, change->field->name, change->value,
					 control == MODE_SAVED ? "saved" : "has",
					 mode_field_get(change->field, &page));
	return true;
}

static bool change_page(struct disk *disk, uint8_t code, const struct mode_change *changes,
			size_t count, bool save, struct error *err)
{
	struct mode_page page;

	if (!mode_get_page(disk, code, MODE_CURRENT, &page))
		return disk_fail(disk, err);
	for (size_t i = 0; i < count; i++)
		if (holds(&page, changes[i].field))
			put_field(changes[i].field, &page, changes[i].value);
	if (!mode_put_page(disk, &page, save)) {
		disk_format_failure(disk, err);
		return save && !page.savable &&
		       error_prefix(err, "the drive cannot save this page, so leave out --save");
	}
	return check_page(disk, code, MODE_CURRENT, changes, count, err) &&
	       (!save || check_page(disk, code, MODE_SAVED, changes, count, err));
}

bool mode_change_apply(struct disk *disk, const struct mode_change *changes, size_t count,
		       bool save, struct error *err)
{
	bool done[MODE_PAGE_ALL] = { false };

	for (size_t i = 0; i < count; i++) {
		const uint8_t code = changes[i].field->page;

		if (!done[code] && !change_page(disk, code, changes, count, save, err))
			return false;
		done[code] = true;
	}
	return true;
}
