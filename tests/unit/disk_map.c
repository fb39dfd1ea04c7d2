#include <string.h>

#include "base/random.h"
#include "disk/mapfile.h"
#include "tests/support/unit.h"

#define BLOCKS 300

static const char states[] = "?*/-+";

/* Random changes to a map, and the same to one character for each block. */
static void scramble(struct map *map, char model[BLOCKS], uint64_t *seed)
{
	memset(model, MAP_UNTRIED, BLOCKS);
	for (unsigned steps = random_below(seed, 60); steps > 0; steps--) {
		const uint32_t first = random_below(seed, BLOCKS);
		const uint32_t count = random_below(seed, MIN(BLOCKS - first, 40) + 1);
		const char state = states[random_below(seed, sizeof(states) - 1)];

		map_set(map, first, first + count, (enum map_state)state);
		memset(model + first, state, count);
	}
}

static void assert_matches(const struct map *map, const char model[BLOCKS])
{
	size_t changes = 0;

	for (size_t block = 0; block < BLOCKS; block++) {
		assert_int_equal(map_at(map, block)->state, model[block]);
		changes += block > 0 && model[block] != model[block - 1];
	}
	assert_int_equal(map->count, changes + 1);
}

static void a_map_agrees_with_a_plain_array(void **unused)
{
	(void)unused;
	for (uint64_t round = 0; round < unit_rounds(300); round++) {
		uint64_t seed = round;
		char model[BLOCKS];
		struct map map;

		map_init(&map, BLOCKS);
		scramble(&map, model, &seed);
		assert_matches(&map, model);
		map_change(&map, MAP_GOOD, MAP_BAD);
		for (char *good; (good = memchr(model, MAP_GOOD, BLOCKS));)
			*good = MAP_BAD;
		assert_matches(&map, model);
		map_free(&map);
	}
}

static void a_map_file_gives_back_what_was_put_in(void **unused)
{
	(void)unused;
	for (uint64_t round = 0; round < unit_rounds(300); round++) {
		uint64_t seed = round;
		const struct mapfile_notes notes = {
			.product = "A #1  \\x00",
			.blocks = BLOCKS,
			.block_size = 1 + random_below(&seed, DISK_MAX_BLOCK_SIZE),
		};
		struct surface before, after;
		struct buffer text = { 0 };
		struct mapfile file;
		struct error err;
		char model[BLOCKS];

		surface_init(&before, BLOCKS, (uint32_t)notes.block_size);
		scramble(&before.map, model, &seed);
		surface_add_time(&before, random_below(&seed, 100), 200,
				 random_below(&seed, 99999));
		mapfile_format(&notes, &before, &text);
		assert_ok(mapfile_parse(&file, (char *)text.data, &err), &err);
		assert_ok(mapfile_surface(&file, &after, &err), &err);
		assert_matches(&after.map, model);
		assert_string_equal(file.notes.product, notes.product);
		assert_memory_equal(before.regions, after.regions, sizeof(after.regions));
		surface_free(&before);
		surface_free(&after);
		mapfile_free(&file);
		buffer_free(&text);
	}
}

/* Too many notes would make a map that could not be resumed from. */
static void a_map_file_stays_within_the_limits_of_its_reader(void **unused)
{
	const struct mapfile_notes notes = { .blocks = 220000, .block_size = 512 };
	struct buffer text = { 0 };
	struct surface surface;
	struct mapfile file;
	struct error err;

	(void)unused;
	surface_init(&surface, notes.blocks, 512);
	for (uint64_t block = 0; block < notes.blocks; block += 2) {
		map_set(&surface.map, block, block + 1, MAP_GOOD);
		map_set(&surface.recovered, block, block + 1, MAP_GOOD);
		surface_fail(&surface, block + 1, &(struct verdict){ .outcome = OUTCOME_TIMEOUT });
	}
	mapfile_format(&notes, &surface, &text);
	assert_true(text.size <= MAPFILE_MAX_SIZE);
	assert_ok(mapfile_parse(&file, (char *)text.data, &err), &err);
	assert_int_equal(map_total(&file.bytes, MAP_BAD), notes.blocks / 2 * 512);
	mapfile_free(&file);
	surface_free(&surface);
	buffer_free(&text);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_map_agrees_with_a_plain_array),
		cmocka_unit_test(a_map_file_stays_within_the_limits_of_its_reader),
		cmocka_unit_test(a_map_file_gives_back_what_was_put_in),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
