#include "base/fat12.h"

#include <string.h>

#include "base/bytes.h"
#include "base/random.h"
#include "tests/support/unit.h"

/* Where a 1.44 MB floppy keeps them. */
#define FAT 0x200
#define FIRST_FILE 0x2620
#define SECOND_FILE 0x2640
#define DATA 0x4200

static const uint8_t boot[FAT12_SECTOR_SIZE];

static struct buffer create(unsigned kib, const struct fat12_new_file *files, size_t count)
{
	const struct fat12_new_volume volume = { kib, boot, "TEST", .files = files,
						 .file_count = count };
	struct buffer image = { 0 };
	struct error err;

	assert_ok(fat12_create(&volume, &image, &err), &err);
	return image;
}

static void assert_holds(const struct buffer *image, const struct fat12_new_file *file)
{
	struct buffer found = { 0 };
	struct error err;

	assert_ok(fat12_read(image->data, image->size, file->name, &found, &err), &err);
	assert_int_equal(found.size, file->size);
	for (size_t i = 0; i < found.size; i++)
		require(found.data[i] == (i < file->data_size ? file->data[i] : 0));
	buffer_free(&found);
}

static void files_come_back_and_an_update_disturbs_no_other(void **state)
{
	static const unsigned sizes[] = { 720, 1200, 1440 };
	static uint8_t noise[8192];
	uint64_t seed = 12;
	struct error err;

	(void)state;
	for (size_t i = 0; i < sizeof(noise); i++)
		noise[i] = (uint8_t)random_next(&seed);
	for (unsigned round = 0; round < unit_rounds(60); round++) {
		struct fat12_new_file files[] = { { .name = "A" },
						  { .name = "!ABC0123.CFG" },
						  { .name = "C.D" } };

		for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
			files[i].size = random_below(&seed, 9) * 512 + random_below(&seed, 2);
			files[i].data = noise + random_below(&seed, 1000);
			files[i].data_size = random_below(&seed, (uint32_t)files[i].size + 1);
		}

		struct buffer image = create(sizes[round % 3], files, ARRAY_SIZE(files));

		files[1].data++;
		files[1].data_size = random_below(&seed, (uint32_t)files[1].size + 1);
		assert_ok(fat12_update(image.data, image.size, files[1].name, files[1].data,
				       files[1].data_size, &err),
			  &err);
		assert_false(
			fat12_update(image.data, image.size, "A", noise, files[0].size + 1, &err));
		for (size_t i = 0; i < ARRAY_SIZE(files); i++)
			assert_holds(&image, &files[i]);
		buffer_free(&image);
	}
}

static bool describe(void *listing, const struct fat12_file *file, struct error *err)
{
	(void)err;
	buffer_printf(listing, "%s %zu %s;", file->path, file->size,
		      file->damage ? file->damage : "ok");
	return true;
}

static void assert_lists(const uint8_t *image, size_t size, const char *words)
{
	struct buffer listing = { 0 };
	struct error err;

	assert_ok(fat12_walk(image, size, describe, &listing, &err), &err);
	if (!strstr(buffer_text(&listing), words))
		fail_msg("no \"%s\" in \"%s\"", words, buffer_text(&listing));
	buffer_free(&listing);
}

static void damage_is_named_and_spares_the_other_files(void **state)
{
	static const struct {
		size_t offset, width;
		uint32_t value;
		const char *words;
	} cases[] = {
		{ FAT + 3, 1, 2, "A 0 its chain of clusters loops" },
		{ FAT + 3, 1, 0, "A 0 its chain of clusters is broken;B 600 ok;" },
		{ FIRST_FILE + 28, 4, UINT32_MAX, "ends early;B 600 ok;" },
		{ SECOND_FILE + 26, 2, 3, "A 600 ok;B 0 its chain of clusters loops, or joins" },
		{ SECOND_FILE + 1, 4, 0x1B2F2E2E, ";B____ 600 ok;" },
		{ SECOND_FILE, 1, ' ', ";_ 600 ok;" },
	};
	static const struct fat12_new_file files[] = { { "A", .size = 600 }, { "B", .size = 600 } };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct buffer image = create(1440, files, ARRAY_SIZE(files));

		assert_lists(image.data, DATA + 1100, "A 600 ok;B 0 the image is cut short");
		put_le(image.data + cases[i].offset, cases[i].width, cases[i].value);
		assert_lists(image.data, image.size, cases[i].words);
		buffer_free(&image);
	}
}

static void a_dos_1_disk_needs_no_parameter_block(void **state)
{
	static uint8_t image[160 * 1024];

	(void)state;
	assert_false(fat12_recognise(image, sizeof(image)));
	memcpy(image + 0x200, "\xFE\xFF\xFF\xFF\x0F", sizeof("12345"));
	memcpy(image + 0x600, "OLD     CFG", sizeof("FILENAMEEXT"));
	image[0x600 + 26] = 2;
	image[0x600 + 28] = 9;
	assert_lists(image, sizeof(image), "OLD.CFG 9 ok;");
}

static void what_does_not_fit_is_refused(void **state)
{
	const struct fat12_new_file file = { "BIG", .size = 730112 + 1 };
	const struct fat12_new_volume volume = { 720, boot, "", .files = &file, .file_count = 1 };
	struct buffer image = { 0 };
	struct error err;

	(void)state;
	assert_false(fat12_create(&volume, &image, &err));
	assert_error(&err, ERROR_INPUT, "BIG does not fit");
	buffer_free(&image);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(files_come_back_and_an_update_disturbs_no_other),
		cmocka_unit_test(damage_is_named_and_spares_the_other_files),
		cmocka_unit_test(a_dos_1_disk_needs_no_parameter_block),
		cmocka_unit_test(what_does_not_fit_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
