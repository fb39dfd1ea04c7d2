#include "host/floppy_file.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/bytes.h"
#include "base/fat12.h"
#include "base/text.h"

#define SUMMARY_LINES 16
#define SUMMARY_COLUMNS 76

enum seal {
	SEAL_BLANK,
	SEAL_WHOLE,
	SEAL_BROKEN,
	SEAL_LATER,
};

static uint32_t content_crc(const uint8_t *data, size_t size)
{
	return (uint32_t)crc32(0, data + SEAL_SIZE, (unsigned)(size - SEAL_SIZE));
}

static enum seal check_seal(const uint8_t *data, size_t size, size_t header_size)
{
	if (size < header_size)
		return SEAL_BROKEN;
	if (get_le(data + SEAL_MAGIC, 4) != SEAL_MAGIC_VALUE)
		return get_le(data + SEAL_MAGIC, 4) ? SEAL_BROKEN : SEAL_BLANK;
	if (get_le(data + SEAL_VERSION, 4) > FLOPPY_FORMAT_VERSION)
		return SEAL_LATER;

	const uint32_t length = get_le(data + SEAL_LENGTH, 4);

	if (length < header_size || length > size ||
	    content_crc(data, length) != get_le(data + SEAL_CRC, 4))
		return SEAL_BROKEN;
	return SEAL_WHOLE;
}

static bool refuse_later(const char *name, const struct buffer *file, struct error *err)
{
	return error_set(err, ERROR_INPUT,
			 "%s has format version %u, and this program reads up to %u; use the "
			 "eisautils that made the floppy",
			 name, get_le(file->data + SEAL_VERSION, 4), FLOPPY_FORMAT_VERSION);
}

static bool fetch(const struct buffer *image, const char *name, struct buffer *file,
		  struct error *err)
{
	return fat12_read(image->data, image->size, name, file, err) ||
	       error_set(err, ERROR_INPUT, "%s; `ecu floppy` makes a boot floppy", err->message);
}

/* Leaves the sealed content in `file`. Of RESULT.DAT's two copies, it takes the first whole one. */
static bool load(const struct buffer *image, const char *name, size_t header_size,
		 struct buffer *file, enum seal *seal, struct error *err)
{
	if (!fetch(image, name, file, err))
		return false;
	*seal = check_seal(file->data, file->size, header_size);
	if (*seal != SEAL_WHOLE && *seal != SEAL_LATER && strcmp(name, RESULT_FILE) == 0 &&
	    file->size == RESULT_FILE_SIZE) {
		memcpy(file->data, file->data + RESULT_COPY_SIZE, RESULT_COPY_SIZE);
		*seal = check_seal(file->data, RESULT_COPY_SIZE, header_size);
	}
	if (*seal == SEAL_WHOLE)
		buffer_truncate(file, get_le(file->data + SEAL_LENGTH, 4));
	return *seal != SEAL_LATER || refuse_later(name, file, err);
}

struct reader {
	const uint8_t *at;
	size_t left;
	bool malformed;
};

static uint8_t take(struct reader *reader)
{
	if (!reader->left) {
		reader->malformed = true;
		return 0;
	}
	reader->left--;
	return *reader->at++;
}

static void take_block(struct reader *reader, uint8_t block[FLOPPY_BLOCK_SIZE])
{
	for (size_t at = 0; at < FLOPPY_BLOCK_SIZE && !reader->malformed;) {
		block[at] = take(reader);

		const size_t run = block[at] ? 1 : take(reader);

		at += run;
		reader->malformed |= run == 0 || at > FLOPPY_BLOCK_SIZE;
	}
}

static void take_slot(struct reader *reader, struct floppy_slot *slot)
{
	uint8_t summary[SUMMARY_SIZE];

	slot->status = take(reader);
	if (slot->status || reader->malformed)
		return;
	for (size_t i = 0; i < sizeof(summary); i++)
		summary[i] = take(reader);
	slot->summary = (struct host_registers){ .ax = summary[SUMMARY_AL],
						 .bx = get_le16(summary + SUMMARY_BX),
						 .cx = get_le16(summary + SUMMARY_CX),
						 .dx = get_le16(summary + SUMMARY_DL),
						 .di = get_le16(summary + SUMMARY_DI),
						 .si = get_le16(summary + SUMMARY_SI) };
	slot->functions = mem_alloc(summary[SUMMARY_FUNCTIONS], sizeof(*slot->functions));
	for (size_t i = 0; i < summary[SUMMARY_FUNCTIONS]; i++) {
		slot->functions[i].status = take(reader);
		if (!slot->functions[i].status)
			take_block(reader, slot->functions[i].block);
	}
}

static bool decode_machine(struct floppy_machine *machine, const struct buffer *file)
{
	struct reader reader = { .at = file->data + MACHINE_ANSWERS,
				 .left = get_le(file->data + SEAL_LENGTH, 4) - MACHINE_ANSWERS };

	machine->eisa = file->data[MACHINE_FLAGS] & MACHINE_IS_EISA;
	machine->base_kib = get_le16(file->data + MACHINE_BASE_KIB);
	machine->extended_kib = get_le(file->data + MACHINE_EXTENDED_KIB, 4);
	machine->store_crc = get_le(file->data + MACHINE_STORE_CRC, 4);
	memcpy(machine->ids, file->data + MACHINE_IDS, sizeof(machine->ids));
	for (size_t i = 0; i < FLOPPY_STORE_SLOTS; i++)
		take_slot(&reader, &machine->slots[i]);
	return !reader.malformed && !reader.left;
}

bool floppy_machine_decode(struct floppy_machine *machine, const struct buffer *file,
			   struct error *err)
{
	const enum seal seal = check_seal(file->data, file->size, MACHINE_ANSWERS);

	*machine = (struct floppy_machine){ 0 };
	if (seal == SEAL_LATER)
		return refuse_later(MACHINE_FILE, file, err);
	if (seal == SEAL_BLANK)
		return error_set(err, ERROR_INPUT,
				 "the floppy holds no machine yet; boot the EISA machine from it, "
				 "with the floppy writable, and read it back into this image");
	if (seal == SEAL_WHOLE && file->data[MACHINE_FLAGS] & MACHINE_OVERFLOWED)
		return error_set(err, ERROR_INPUT,
				 "the machine's stored configuration is larger than the floppy's "
				 "limit of %u KiB; use a cable, with -M serial:DEVICE",
				 JOB_FILE_SIZE / 1024);
	return (seal == SEAL_WHOLE && decode_machine(machine, file)) ||
	       error_set(err, ERROR_INPUT,
			 "%s is damaged; boot the machine from the floppy again, and let it "
			 "finish copying",
			 MACHINE_FILE);
}

bool floppy_machine_read(struct floppy_machine *machine, const struct buffer *image,
			 struct error *err)
{
	struct buffer file = { 0 };
	bool ok;

	*machine = (struct floppy_machine){ 0 };
	ok = fetch(image, MACHINE_FILE, &file, err) && floppy_machine_decode(machine, &file, err);
	buffer_free(&file);
	return ok;
}

void floppy_machine_free(struct floppy_machine *machine)
{
	for (size_t i = 0; i < FLOPPY_STORE_SLOTS; i++)
		free(machine->slots[i].functions);
}

static void decode_result(struct floppy_outcome *outcome, const struct buffer *file)
{
	static const enum floppy_state states[] = {
		[RESULT_NONE] = FLOPPY_UNSETTLED, /* no agent writes it, nor any beyond these */
		[RESULT_APPLIED] = FLOPPY_APPLIED,   [RESULT_NOT_APPLIED] = FLOPPY_NOT_APPLIED,
		[RESULT_RESTORED] = FLOPPY_RESTORED, [RESULT_UNSETTLED] = FLOPPY_UNSETTLED,
	};
	const uint8_t state = file->data[RESULT_STATE];
	char *text = text_from_field(file->data + RESULT_TEXT, file->size - RESULT_TEXT);

	outcome->state = states[state < ARRAY_SIZE(states) ? state : RESULT_NONE];
	outcome->number = get_le(file->data + RESULT_NUMBER, 4);
	outcome->unsettled = outcome->state == FLOPPY_UNSETTLED;
	text_copy(outcome->message, sizeof(outcome->message), text);
	free(text);
}

static void note_waiting(struct floppy_outcome *outcome, uint32_t number)
{
	text_format(outcome->message, sizeof(outcome->message),
		    "the floppy holds new records that are not yet applied; boot the machine from "
		    "it, and press Y%s",
		    outcome->state == FLOPPY_UNSETTLED
			    ? ". An earlier write did not finish, and R there restores its backup"
			    : "");
	outcome->state = FLOPPY_WAITING;
	outcome->number = number;
}

static bool replaced_foreign(const struct buffer *image, uint32_t number)
{
	struct buffer file = { 0 };
	struct error absent;
	enum seal seal;
	const bool foreign = load(image, REPLACED_FILE, JOB_RECORDS, &file, &seal, &absent) &&
			     seal == SEAL_WHOLE && get_le(file.data + JOB_NUMBER, 4) == number &&
			     file.data[JOB_FLAGS] & JOB_WAS_FOREIGN;

	buffer_free(&file);
	return foreign;
}

bool floppy_outcome_read(struct floppy_outcome *outcome, const struct buffer *image,
			 struct error *err)
{
	struct buffer result = { 0 };
	struct buffer job = { 0 };
	enum seal result_seal;
	enum seal job_seal;
	const bool ok = load(image, RESULT_FILE, RESULT_TEXT, &result, &result_seal, err) &&
			load(image, PENDING_FILE, JOB_RECORDS, &job, &job_seal, err);

	*outcome = (struct floppy_outcome){ .state = FLOPPY_IDLE };
	if (ok && result_seal == SEAL_WHOLE)
		decode_result(outcome, &result);
	if (ok && job_seal == SEAL_WHOLE) {
		const uint32_t number = get_le(job.data + JOB_NUMBER, 4);

		if (number != outcome->number && !(job.data[JOB_FLAGS] & JOB_WITHDRAWN))
			note_waiting(outcome, number);
	} else if (ok && job_seal == SEAL_BROKEN && outcome->state != FLOPPY_UNSETTLED) {
		*outcome = (struct floppy_outcome){
			.state = FLOPPY_NOT_APPLIED,
			.message = "the floppy's new records are damaged; run `ecu save` again"
		};
	}
	outcome->foreign =
		outcome->state == FLOPPY_RESTORED && replaced_foreign(image, outcome->number);
	buffer_free(&result);
	buffer_free(&job);
	return ok;
}

/* As much as fits the agent's screen above its question. */
static void add_summary(struct buffer *file, const char *summary)
{
	struct buffer text = { 0 };

	text_encode_cp437(summary, &text);

	const char *line = buffer_text(&text);

	for (unsigned count = 1; *line; count++) {
		const size_t length = strcspn(line, "\n");
		const char *next = line + length + (line[length] != '\0');

		if (count == SUMMARY_LINES && *next) {
			buffer_add_text(file, "  ...and more, which `ecu history` lists\n");
			break;
		}
		if (length <= SUMMARY_COLUMNS)
			buffer_printf(file, "  %.*s\n", (int)length, line);
		else
			buffer_printf(file, "  %.*s...\n", SUMMARY_COLUMNS - 3, line);
		line = next;
	}
	buffer_free(&text);
}

/* The version of the utility that wrote the store, which its BIOS is known to take. */
static uint16_t stored_version(const struct floppy_machine *machine, uint16_t otherwise)
{
	for (size_t i = 0; i < FLOPPY_STORE_SLOTS; i++)
		if (!machine->slots[i].status)
			return machine->slots[i].summary.bx;
	return otherwise;
}

static void encode_job(struct buffer *file, const struct floppy_job *job,
		       const struct floppy_machine *machine)
{
	put_le(file->data + JOB_VERSION, 2, job->version);
	put_le(file->data + JOB_OTHER_VERSION, 2, stored_version(machine, job->version));
	put_le(file->data + JOB_STORE_CRC, 4, machine->store_crc);
	memcpy(file->data + JOB_IDS, machine->ids, sizeof(machine->ids));
	for (size_t i = 0; i < FLOPPY_RECORDS; i++) {
		put_le(buffer_extend(file, 2), 2, (uint32_t)job->records[i].size);
		if (job->records[i].size)
			buffer_add(file, job->records[i].data, job->records[i].size);
	}
	add_summary(file, job->summary ? job->summary : "");
}

bool floppy_job_write(struct buffer *image, const struct floppy_job *job, uint32_t number,
		      const struct floppy_machine *machine, struct error *err)
{
	struct buffer file = { 0 };
	bool ok;

	put_le(buffer_extend(&file, JOB_RECORDS) + JOB_NUMBER, 4, number);
	if (job)
		encode_job(&file, job, machine);
	else
		file.data[JOB_FLAGS] = JOB_WITHDRAWN;
	put_le(file.data + SEAL_MAGIC, 4, SEAL_MAGIC_VALUE);
	put_le(file.data + SEAL_VERSION, 4, FLOPPY_FORMAT_VERSION);
	put_le(file.data + SEAL_LENGTH, 4, (uint32_t)file.size);
	put_le(file.data + SEAL_CRC, 4, content_crc(file.data, file.size));
	if (file.size > JOB_FILE_SIZE)
		ok = error_set(err, ERROR_FAILED,
			       "the records are larger than the floppy's limit of %u KiB; "
			       "`ecu remove` a board",
			       JOB_FILE_SIZE / 1024);
	else
		ok = fat12_update(image->data, image->size, PENDING_FILE, file.data, file.size,
				  err);
	buffer_free(&file);
	return ok;
}

static bool decode_records(struct floppy_job *job, const struct buffer *file)
{
	const size_t end = get_le(file->data + SEAL_LENGTH, 4);
	size_t at = JOB_RECORDS;

	for (size_t i = 0; i < FLOPPY_RECORDS; i++) {
		if (end - at < 2 || get_le16(file->data + at) > end - at - 2)
			return false;
		job->records[i] =
			(struct floppy_record){ file->data + at + 2, get_le16(file->data + at) };
		at += 2 + job->records[i].size;
	}
	return true;
}

bool floppy_job_decode(struct floppy_job *job, bool *incomplete, const struct buffer *file,
		       struct error *err)
{
	const enum seal seal = check_seal(file->data, file->size, JOB_RECORDS);

	*job = (struct floppy_job){ 0 };
	if (seal == SEAL_LATER)
		return refuse_later("it", file, err);
	if (seal == SEAL_BLANK || (seal == SEAL_WHOLE && file->data[JOB_FLAGS] & JOB_WITHDRAWN))
		return error_set(err, ERROR_INPUT,
				 "it is blank: no records have been put there; `ecu history --all` "
				 "lists the backups in the database");
	if (seal == SEAL_BROKEN || !decode_records(job, file))
		return error_set(err, ERROR_INPUT,
				 "it is damaged or cut short; copy it again, or look for the same "
				 "backup in `ecu history --all`");
	job->number = get_le(file->data + JOB_NUMBER, 4);
	job->version = get_le16(file->data + JOB_VERSION);
	*incomplete = file->data[JOB_FLAGS] & JOB_INCOMPLETE;
	return true;
}
