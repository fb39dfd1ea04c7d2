#include "nvram/difference.h"

#include <string.h>

#include "nvram/describe.h"

struct comparison {
	const struct nvram_record *records[2];
	struct arena *arena;
	struct nvram_difference *items;
	size_t count;
	struct nvram_difference next;
	struct buffer words[2];
};

struct entry {
	const char *value;
	const char *attributes;
	bool paired;
};

const char *nvram_field_name(enum nvram_field field)
{
	static const char *const names[] = {
		[NVRAM_FIELD_IRQS] = "IRQ",
		[NVRAM_FIELD_DMAS] = "DMA",
		[NVRAM_FIELD_PORTS] = "ports",
		[NVRAM_FIELD_MEMORY] = "memory",
		[NVRAM_FIELD_WRITES] = "port writes",
		[NVRAM_FIELD_STATE] = "state",
		[NVRAM_FIELD_TYPE] = "type",
		[NVRAM_FIELD_DATA] = "free-form data",
		[NVRAM_FIELD_SELECTIONS] = "selection bytes",
		[NVRAM_FIELD_FUNCTION] = "stored function",
		[NVRAM_FIELD_SLOT_FLAGS] = "slot flags",
		[NVRAM_FIELD_REVISION] = "overlay revision",
		[NVRAM_FIELD_CHECKSUM] = "checksum",
	};

	return names[field];
}

static const struct nvram_function *function_of(const struct comparison *comparison, size_t side)
{
	return &comparison->records[side]->functions[comparison->next.places[side]];
}

/* Notes a difference if the words differ, and empties them. */
static void compare_words(struct comparison *comparison, enum nvram_field field)
{
	struct buffer *words = comparison->words;

	if (strcmp(buffer_text(&words[0]), buffer_text(&words[1])) != 0) {
		comparison->next.field = field;
		for (size_t side = 0; side < 2; side++)
			comparison->next.words[side] =
				arena_strdup(comparison->arena, buffer_text(&words[side]));
		*ARENA_APPEND(comparison->arena, comparison->items, comparison->count) =
			comparison->next;
	}
	comparison->next.in_attributes = false;
	buffer_free(&words[0]);
	buffer_free(&words[1]);
}

static size_t list_entries(const struct nvram_function *function, enum nvram_entry_kind kind,
			   struct arena *arena, struct entry entries[NVRAM_LIST_ROOM])
{
	const size_t count = nvram_entry_count(function, kind);

	for (size_t i = 0; i < count; i++) {
		struct buffer value = { 0 };
		struct buffer attributes = { 0 };

		nvram_describe_entry(function, kind, i, &value, &attributes);
		entries[i] = (struct entry){ arena_strdup(arena, buffer_text(&value)),
					     arena_strdup(arena, buffer_text(&attributes)), false };
		buffer_free(&value);
		buffer_free(&attributes);
	}
	return count;
}

static void add_entries(struct buffer *out, const struct entry *entries, size_t count)
{
	for (size_t i = 0, listed = 0; i < count; i++)
		if (!entries[i].paired)
			buffer_printf(out, *entries[i].attributes ? "%s%s (%s)" : "%s%s",
				      listed++ ? "; " : "", entries[i].value,
				      entries[i].attributes);
}

/* Whether two entries for the same thing, or else in the same place, have other attributes. */
static bool attributes_differ(const struct entry *a, size_t a_count, const struct entry *b,
			      size_t b_count)
{
	for (size_t i = 0; i < a_count; i++) {
		size_t j = 0;

		while (j < b_count && strcmp(a[i].value, b[j].value) != 0)
			j++;
		if (j == b_count && a_count == b_count)
			j = i;
		if (j < b_count && strcmp(a[i].attributes, b[j].attributes) != 0)
			return true;
	}
	return false;
}

/* Of lists of one length, only the entries that differ are named. */
static void compare_entries(struct comparison *comparison, enum nvram_entry_kind kind)
{
	struct entry entries[2][NVRAM_LIST_ROOM];
	struct arena arena = { 0 };
	size_t counts[2];

	for (size_t side = 0; side < 2; side++)
		counts[side] =
			list_entries(function_of(comparison, side), kind, &arena, entries[side]);
	for (size_t i = 0; counts[0] == counts[1] && i < counts[0]; i++)
		entries[0][i].paired = entries[1][i].paired =
			strcmp(entries[0][i].value, entries[1][i].value) == 0 &&
			strcmp(entries[0][i].attributes, entries[1][i].attributes) == 0;
	for (size_t side = 0; side < 2; side++)
		add_entries(&comparison->words[side], entries[side], counts[side]);
	comparison->next.in_attributes =
		attributes_differ(entries[0], counts[0], entries[1], counts[1]);
	compare_words(comparison, (enum nvram_field)kind);
	arena_free(&arena);
}

/* Likewise, of data of one length only the stretch that differs. */
static void compare_data(struct comparison *comparison)
{
	const struct nvram_function *a = function_of(comparison, 0);
	const struct nvram_function *b = function_of(comparison, 1);
	const bool alike = a->free_form && b->free_form && a->data_size == b->data_size;
	size_t start = 0;
	size_t rest = 0;

	while (alike && start < a->data_size && a->data[start] == b->data[start])
		start++;
	while (alike && start + rest < a->data_size &&
	       a->data[a->data_size - 1 - rest] == b->data[a->data_size - 1 - rest])
		rest++;
	for (size_t side = 0; side < 2; side++) {
		const struct nvram_function *function = function_of(comparison, side);

		if (function->free_form)
			nvram_describe_bytes(&comparison->words[side], function->data + start,
					     function->data_size - start - rest);
		if (start + rest > 0)
			buffer_printf(&comparison->words[side], " at offset %zu", start);
	}
	compare_words(comparison, NVRAM_FIELD_DATA);
}

/* The firmware does not give back trailing zeros. */
static void describe_selections(struct buffer *out, const struct nvram_function *function)
{
	size_t count = NVRAM_MAX_SELECTIONS;

	while (count > 1 && function->selections[count - 1] == 0)
		count--;
	nvram_describe_bytes(out, function->selections, count);
}

static void compare_field(struct comparison *comparison, enum nvram_field field,
			  void (*describe)(struct buffer *, const struct nvram_function *))
{
	for (size_t side = 0; side < 2; side++)
		describe(&comparison->words[side], function_of(comparison, side));
	compare_words(comparison, field);
}

static void compare_functions(struct comparison *comparison, size_t a, size_t b)
{
	comparison->next.places[0] = a;
	comparison->next.places[1] = b;
	compare_field(comparison, NVRAM_FIELD_STATE, nvram_describe_state);
	compare_field(comparison, NVRAM_FIELD_TYPE, nvram_describe_type);
	for (enum nvram_entry_kind kind = 0; kind < NVRAM_ENTRY_KINDS; kind++)
		compare_entries(comparison, kind);
	compare_data(comparison);
	compare_field(comparison, NVRAM_FIELD_SELECTIONS, describe_selections);
}

static void note_whole(struct comparison *comparison, size_t side, size_t place)
{
	const struct nvram_function *function = &comparison->records[side]->functions[place];
	struct buffer *out = &comparison->words[side];
	struct entry entries[NVRAM_LIST_ROOM];

	nvram_describe_type(out, function);
	buffer_add_text(out, out->size ? ", " : "");
	nvram_describe_state(out, function);
	for (enum nvram_entry_kind kind = 0; kind < NVRAM_ENTRY_KINDS; kind++) {
		const size_t count = list_entries(function, kind, comparison->arena, entries);

		if (count > 0)
			buffer_printf(out, ", %s ", nvram_field_name((enum nvram_field)kind));
		add_entries(out, entries, count);
	}
	if (function->free_form && function->data_size > 0) {
		buffer_add_text(out, " ");
		nvram_describe_bytes(out, function->data, function->data_size);
	}
	comparison->next.places[side] = place;
	comparison->next.places[1 - side] = SIZE_MAX;
	compare_words(comparison, NVRAM_FIELD_FUNCTION);
}

/* The first item of the type text is the function's own, whatever its choices. */
static bool same_kind(const struct nvram_function *a, const struct nvram_function *b)
{
	const size_t length = strcspn(a->type, ";");

	return length == strcspn(b->type, ";") && memcmp(a->type, b->type, length) == 0;
}

/* Functions are paired in order. The longer record's extra ones are those that fit least. */
static void compare_all_functions(struct comparison *comparison)
{
	const struct nvram_record *const *records = comparison->records;
	const size_t longer = records[1]->function_count > records[0]->function_count;
	size_t extra = records[longer]->function_count - records[1 - longer]->function_count;
	size_t at[2] = { 0 };

	while (at[longer] < records[longer]->function_count) {
		if (extra > 0 &&
		    (at[1 - longer] == records[1 - longer]->function_count ||
		     !same_kind(&records[0]->functions[at[0]], &records[1]->functions[at[1]]))) {
			note_whole(comparison, longer, at[longer]++);
			extra--;
		} else {
			compare_functions(comparison, at[0]++, at[1]++);
		}
	}
}

static void compare_headers(struct comparison *comparison)
{
	const struct nvram_record *const *records = comparison->records;

	comparison->next.places[0] = comparison->next.places[1] = SIZE_MAX;
	for (size_t side = 0; side < 2; side++)
		nvram_describe_slot_flags(&comparison->words[side], records[side]->flags);
	compare_words(comparison, NVRAM_FIELD_SLOT_FLAGS);
	for (size_t side = 0; side < 2; side++)
		buffer_printf(&comparison->words[side], "%u.%u", records[side]->revision_major,
			      records[side]->revision_minor);
	compare_words(comparison, NVRAM_FIELD_REVISION);
	for (size_t side = 0; side < 2; side++)
		buffer_printf(&comparison->words[side], "%04Xh", records[side]->checksum);
	compare_words(comparison, NVRAM_FIELD_CHECKSUM);
}

size_t nvram_differences(const struct nvram_record *a, const struct nvram_record *b,
			 struct arena *arena, struct nvram_difference **differences)
{
	struct comparison comparison = { .records = { a, b }, .arena = arena };

	if (!nvram_record_equal(a, b)) {
		compare_all_functions(&comparison);
		compare_headers(&comparison);
	}
	*differences = comparison.items;
	return comparison.count;
}
