#include "nvram/record.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/bytes.h"
#include "nvram/lists.h"

enum {
	HEADER_FLAGS = 4,
	HEADER_MINOR = 6,
	HEADER_MAJOR = 7,
	HEADER_SIZE = 8,
	WORD = 2,
};

struct cursor {
	const uint8_t *data;
	size_t left;
};

struct nvram_function *nvram_record_add_function(struct nvram_record *record)
{
	struct nvram_function *function = ARRAY_APPEND(record->functions, record->function_count);

	function->selection_count = 1;
	return function;
}

void nvram_record_copy(struct nvram_record *to, const struct nvram_record *from)
{
	*to = *from;
	to->functions = NULL;
	to->function_count = 0;
	for (size_t i = 0; i < from->function_count; i++)
		*nvram_record_add_function(to) = from->functions[i];
}

void nvram_record_free(struct nvram_record *record)
{
	free(record->functions);
	*record = (struct nvram_record){ 0 };
}

static void add_counted(struct buffer *out, const void *data, size_t size)
{
	buffer_add_byte(out, (uint8_t)size);
	buffer_add(out, data, size);
}

static void pack_function(const struct nvram_function *function, struct buffer *out)
{
	uint8_t flags = nvram_function_flags(function);
	size_t start = out->size;

	buffer_extend(out, WORD);
	add_counted(out, function->selections, function->selection_count);
	buffer_add_byte(out, flags);
	if (flags & NVRAM_HAS_TYPE)
		add_counted(out, function->type, nvram_type_size(function));
	if (function->free_form)
		add_counted(out, function->data, function->data_size);
	else
		for (size_t i = 0; i < NVRAM_LIST_COUNT; i++)
			nvram_list_encode(&nvram_lists[i], function, out);
	put_le(out->data + start, WORD, (uint32_t)(out->size - start - WORD));
}

void nvram_record_pack(const struct nvram_record *record, struct buffer *out)
{
	uint8_t *header = buffer_extend(out, HEADER_SIZE);

	memcpy(header, record->id, EISA_ID_BYTES);
	put_le(header + HEADER_FLAGS, WORD, record->flags);
	header[HEADER_MINOR] = record->revision_minor;
	header[HEADER_MAJOR] = record->revision_major;
	for (size_t i = 0; i < record->function_count; i++)
		pack_function(&record->functions[i], out);
	buffer_extend(out, WORD);
	put_le(buffer_extend(out, WORD), WORD, record->checksum);
}

static const uint8_t *take(struct cursor *cursor, size_t size)
{
	const uint8_t *bytes = cursor->data;

	if (size > cursor->left)
		return NULL;
	cursor->data += size;
	cursor->left -= size;
	return bytes;
}

/* A length byte, and that many bytes. */
static bool take_counted(struct cursor *cursor, const char *what, size_t limit, uint8_t *to,
			 size_t *size, struct error *err)
{
	const uint8_t *count = take(cursor, 1);
	const uint8_t *bytes = count ? take(cursor, *count) : NULL;

	if (!bytes)
		return error_set(err, ERROR_INPUT, "it ends within its %s", what);
	if (*count > limit)
		return error_set(err, ERROR_INPUT, "it has %u bytes of %s, and the limit is %zu",
				 *count, what, limit);
	*size = *count;
	memcpy(to, bytes, *size);
	return true;
}

static bool unpack_type(struct nvram_function *function, struct cursor *cursor, struct error *err)
{
	uint8_t text[NVRAM_MAX_TYPE];
	size_t size;

	if (!take_counted(cursor, "type text", sizeof(text), text, &size, err))
		return false;
	nvram_type_set(function, text, size);
	return true;
}

static bool unpack_content(struct nvram_function *function, uint8_t flags, struct cursor *cursor,
			   struct error *err)
{
	if (flags & NVRAM_FREE_FORM)
		return take_counted(cursor, "free-form data", sizeof(function->data),
				    function->data, &function->data_size, err);
	for (size_t i = 0; i < NVRAM_LIST_COUNT; i++) {
		const struct nvram_list *list = &nvram_lists[i];
		size_t used;

		if (!(flags & list->flag))
			continue;
		if (!nvram_list_decode(list, function, cursor->data, cursor->left, &used, err))
			return false;
		take(cursor, used);
	}
	return true;
}

/* Bytes after the last list are passed over, as Linux's reader does: no block has room for them. */
static bool unpack_function(struct nvram_function *function, struct cursor cursor,
			    struct error *err)
{
	const uint8_t *flags;

	if (!take_counted(&cursor, "selections", NVRAM_MAX_SELECTIONS, function->selections,
			  &function->selection_count, err))
		return false;
	flags = take(&cursor, 1);
	if (!flags)
		return error_set(err, ERROR_INPUT, "it ends before its flags");
	if ((*flags & NVRAM_HAS_TYPE) && !unpack_type(function, &cursor, err))
		return false;
	if (!unpack_content(function, *flags, &cursor, err))
		return false;
	nvram_flags_set(function, *flags);
	return true;
}

static bool unpack_functions(struct nvram_record *record, struct cursor *cursor, struct error *err)
{
	while (cursor->left > 0) {
		size_t number = record->function_count;
		const uint8_t *length = take(cursor, WORD);
		struct cursor body = { cursor->data, length ? get_le16(length) : 0 };

		if (!length || !take(cursor, body.left))
			return error_set(err, ERROR_INPUT,
					 "function %zu runs past the end of the record", number);
		if (body.left == 0)
			break;
		if (number == NVRAM_MAX_FUNCTIONS)
			return error_set(err, ERROR_INPUT,
					 "there are more than the limit of %d functions",
					 NVRAM_MAX_FUNCTIONS);
		if (!unpack_function(nvram_record_add_function(record), body, err))
			return error_prefix(err, "function %zu", number);
	}
	return true;
}

bool nvram_record_unpack_functions(struct nvram_record *record, const uint8_t *data, size_t size,
				   struct error *err)
{
	struct cursor cursor = { data, size };

	return unpack_functions(record, &cursor, err);
}

static bool unpack(struct nvram_record *record, struct cursor cursor, struct error *err)
{
	const uint8_t *header = take(&cursor, HEADER_SIZE);

	if (!header)
		return error_set(err, ERROR_INPUT, "the record ends within its header");
	memcpy(record->id, header, EISA_ID_BYTES);
	record->flags = get_le16(header + HEADER_FLAGS);
	record->revision_minor = header[HEADER_MINOR];
	record->revision_major = header[HEADER_MAJOR];
	if (!unpack_functions(record, &cursor, err))
		return false;
	if (cursor.left != WORD)
		return error_set(err, ERROR_INPUT,
				 "the record has %zu bytes after its functions, where a checksum "
				 "of 2 belongs",
				 cursor.left);
	record->checksum = get_le16(cursor.data);
	return true;
}

bool nvram_record_unpack(struct nvram_record *record, unsigned slot, const uint8_t *data,
			 size_t size, struct error *err)
{
	*record = (struct nvram_record){ .slot = slot };
	if (unpack(record, (struct cursor){ data, size }, err))
		return true;
	nvram_record_free(record);
	return error_prefix(err, "slot %u", slot);
}

/* Drops what a block cannot show: zeros at the end of the selections and of the type text. */
static void pack_as_read_back(const struct nvram_record *record, struct buffer *out)
{
	struct nvram_record plain;

	nvram_record_copy(&plain, record);
	for (size_t i = 0; i < plain.function_count; i++) {
		struct nvram_function *function = &plain.functions[i];

		function->empty_flags |= nvram_function_flags(function) & NVRAM_HAS_TYPE;
		function->selection_count = NVRAM_MAX_SELECTIONS;
		while (function->type_size > 0 && function->type[function->type_size - 1] == '\0')
			function->type_size--;
	}
	/* Only blocks carry these, so a record with no function has nowhere to show them. */
	if (plain.function_count == 0) {
		plain.flags &= UINT8_MAX;
		plain.revision_major = plain.revision_minor = 0;
	}
	nvram_record_pack(&plain, out);
	nvram_record_free(&plain);
}

bool nvram_record_equal(const struct nvram_record *a, const struct nvram_record *b)
{
	struct buffer first = { 0 };
	struct buffer second = { 0 };
	bool equal;

	pack_as_read_back(a, &first);
	pack_as_read_back(b, &second);
	equal = first.size == second.size && memcmp(first.data, second.data, first.size) == 0;
	buffer_free(&first);
	buffer_free(&second);
	return equal;
}

uint32_t nvram_record_crc(const struct nvram_record *record)
{
	struct buffer packed = { 0 };
	uint32_t crc;

	pack_as_read_back(record, &packed);
	crc = (uint32_t)crc32(0, packed.data, (unsigned)packed.size);
	buffer_free(&packed);
	return crc;
}
