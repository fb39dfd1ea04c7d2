/* Slot records against bytes worked out from the published layouts, and seeded round trips. */
#include <string.h>

#include "base/random.h"
#include "nvram/block.h"
#include "nvram/escd.h"
#include "tests/support/unit.h"

/* XYZ0101: choice 0, alternative 1; "NET,ETH"; IRQ 10, level, shared; DMA 6; a masked write. */
static const uint8_t network_card[] = {
	0x63, 0x3A, 0x01, 0x01, 0x00, 0x03, 0x00, 0x00, 0x15, 0x00, 0x02, 0x00,
	0x01, 0x2D, 0x07, 'N',	'E',  'T',  ',',  'E',	'T',  'H',  0x6A, 0x00,
	0x06, 0x04, 0x04, 0x88, 0x3C, 0x26, 0xC0, 0x00, 0x00, 0x34, 0x12,
};

static void unpack_network_card(struct nvram_record *record)
{
	assert_true(nvram_record_unpack(record, 3, network_card, sizeof(network_card), NULL));
}

static void assert_packs_to(const struct nvram_record *record, const uint8_t *bytes, size_t size)
{
	struct buffer packed = { 0 };

	nvram_record_pack(record, &packed);
	assert_int_equal(packed.size, size);
	assert_memory_equal(packed.data, bytes, size);
	buffer_free(&packed);
}

static void fields_are_where_the_layout_says(void **state)
{
	struct nvram_record record;
	const struct nvram_function *function;

	(void)state;
	unpack_network_card(&record);
	function = &record.functions[0];
	assert_int_equal(record.function_count, 1);
	assert_int_equal(record.flags, NVRAM_SLOT_CAN_DISABLE | NVRAM_SLOT_IOCHECK);
	assert_int_equal(record.checksum, 0x1234);
	assert_string_equal(function->type, "NET,ETH");
	assert_int_equal(function->irqs[0].line, 10);
	assert_true(function->irqs[0].level && function->irqs[0].shared);
	assert_int_equal(function->dmas[0].channel, 6);
	assert_int_equal(function->dmas[0].size, 1);
	assert_int_equal(function->writes[0].port, 0x3C88);
	assert_int_equal(function->writes[0].value, 0x26);
	assert_int_equal(function->writes[0].mask, 0xC0);
	assert_packs_to(&record, network_card, sizeof(network_card));
	nvram_record_free(&record);
}

static void block_has_the_published_offsets(void **state)
{
	/* clang-format off */
	static const uint8_t expected[NVRAM_BLOCK_SIZE] = {
		0x63, 0x3A, 0x01, 0x01, 0x00, 0x03,
		[0x009] = 0x01,
		[0x022] = 0x3F, 'N', 'E', 'T', ',', 'E', 'T', 'H',
		[0x073] = 0x19, 0x0A, 0x00, 0x00, 0x01, 0x00, 0x00,
		[0x0B2] = 0x6A, 0x00,
		[0x0C0] = 0x06, 0x04,
		[0x0C8] = 0x9F, 0x00, 0x03, 0x40, 0x20, 0x03,
		[0x104] = 0x04, 0x88, 0x3C, 0x26, 0xC0,
	};
	/* clang-format on */
	uint8_t block[NVRAM_BLOCK_SIZE];
	struct nvram_record record;
	struct nvram_function *function;

	(void)state;
	unpack_network_card(&record);
	function = &record.functions[0];
	function->memory[function->memory_count++] =
		(struct nvram_memory){ .address = 16 << 20,
				       .size = 64 << 20,
				       .width = 2,
				       .decode = 2,
				       .type = NVRAM_MEMORY_OTHER,
				       .writable = true };
	function->ports[function->port_count++] =
		(struct nvram_ports){ .first = 0x300, .count = 32 };
	function->ports[function->port_count++] =
		(struct nvram_ports){ .first = 0x320, .count = 1, .shared = true };
	nvram_block_encode(&record, 0, block);
	assert_memory_equal(block, expected, sizeof(block));
	nvram_record_free(&record);
}

static void every_truncation_is_refused(void **state)
{
	(void)state;
	for (size_t size = 0; size < sizeof(network_card); size++) {
		struct nvram_record record;
		struct error err;

		assert_false(nvram_record_unpack(&record, 3, network_card, size, &err));
		assert_int_equal(err.kind, ERROR_INPUT);
	}
}

static void fill_to_the_limits(struct nvram_function *function)
{
	for (size_t i = 0; i < NVRAM_LIST_ROOM; i++) {
		function->memory[i].size = 1024;
		function->ports[i].count = 1;
		function->writes[i].width = 1;
	}
	function->selection_count = 26;
	function->memory_count = 9;
	function->irq_count = 7;
	function->dma_count = 4;
	function->port_count = 20;
	function->write_count = 15;
}

static void one_past_each_limit_is_named(void **state)
{
	struct nvram_record record = { 0 };
	struct nvram_function *function = nvram_record_add_function(&record);
	const struct {
		size_t *count;
		const char *words;
	} limits[] = {
		{ &function->selection_count, "27 selection bytes" },
		{ &function->memory_count, "10 memory ranges" },
		{ &function->irq_count, "8 IRQs" },
		{ &function->dma_count, "5 DMA channels" },
		{ &function->port_count, "21 port ranges" },
		{ &function->write_count, "64 bytes of port writes" },
	};
	struct error err;

	(void)state;
	fill_to_the_limits(function);
	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		assert_true(nvram_record_check(&record, &err));
		++*limits[i].count;
		assert_false(nvram_record_check(&record, &err));
		assert_non_null(strstr(err.message, limits[i].words));
		--*limits[i].count;
	}
	function->free_form = true;
	function->data_size = 204;
	assert_true(nvram_record_check(&record, &err));
	function->data_size++;
	assert_false(nvram_record_check(&record, &err));
	nvram_record_free(&record);
}

static void values_that_do_not_fit_are_refused(void **state)
{
	const struct nvram_function wrong[] = {
		{ .memory = { { .address = 0xD0080, .size = 1024 } }, .memory_count = 1 },
		{ .memory = { { .size = 1536 } }, .memory_count = 1 },
		{ .memory = { { .size = 65 << 20 } }, .memory_count = 1 },
		{ .irqs = { { .line = 16 } }, .irq_count = 1 },
		{ .dmas = { { .channel = 8 } }, .dma_count = 1 },
		{ .ports = { { .count = 33 } }, .port_count = 1 },
		{ .writes = { { .width = 3 } }, .write_count = 1 },
		{ .writes = { { .width = 1, .value = 0x100 } }, .write_count = 1 },
	};
	struct nvram_record record = { 0 };

	(void)state;
	nvram_record_add_function(&record);
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		record.functions[0] = wrong[i];
		assert_false(nvram_record_check(&record, NULL));
	}
	nvram_record_free(&record);
}

static uint8_t random_byte(uint64_t *seed, unsigned bound)
{
	return (uint8_t)random_below(seed, bound);
}

static void random_lists(struct nvram_function *function, uint64_t *seed)
{
	function->memory_count = random_below(seed, NVRAM_MAX_MEMORY + 1);
	function->irq_count = random_below(seed, NVRAM_MAX_IRQS + 1);
	function->dma_count = random_below(seed, NVRAM_MAX_DMAS + 1);
	function->port_count = random_below(seed, NVRAM_MAX_PORTS + 1);
	function->write_count = random_below(seed, 6);
	for (size_t i = 0; i < function->memory_count; i++)
		function->memory[i] = (struct nvram_memory){
			.address = random_below(seed, 1 << 24) << 8,
			.size = (random_below(seed, 1 << 16) + 1) << 10,
			.type = (enum nvram_memory_type)random_below(seed, 4),
			.width = random_byte(seed, 3),
			.decode = random_byte(seed, 3),
			.writable = random_byte(seed, 2),
			.shared = random_byte(seed, 2),
		};
	for (size_t i = 0; i < function->irq_count; i++)
		function->irqs[i] = (struct nvram_irq){ .line = random_byte(seed, 16),
							.level = random_byte(seed, 2) };
	for (size_t i = 0; i < function->dma_count; i++)
		function->dmas[i] = (struct nvram_dma){ .channel = random_byte(seed, 8),
							.timing = random_byte(seed, 4) };
	for (size_t i = 0; i < function->port_count; i++)
		function->ports[i] =
			(struct nvram_ports){ .first = (uint16_t)random_next(seed),
					      .count = (uint8_t)(random_byte(seed, 32) + 1) };
	for (size_t i = 0; i < function->write_count; i++) {
		struct nvram_write *write = &function->writes[i];

		write->port = (uint16_t)random_next(seed);
		write->width = (uint8_t)(1 << random_below(seed, 3));
		write->masked = random_byte(seed, 2);
		write->value = (uint32_t)(random_next(seed) >> (64 - 8 * write->width));
		write->mask = write->masked ? random_byte(seed, 256) : 0;
	}
}

static void random_function(struct nvram_function *function, uint64_t *seed)
{
	function->disabled = random_below(seed, 4) == 0;
	function->free_form = random_below(seed, 4) == 0;
	function->selection_count = 1 + random_below(seed, NVRAM_MAX_SELECTIONS);
	for (size_t i = 0; i < function->selection_count; i++)
		function->selections[i] = (uint8_t)(1 + random_below(seed, 255));
	memset(function->type, 'T', random_below(seed, NVRAM_MAX_TYPE + 1));
	if (!function->free_form) {
		random_lists(function, seed);
		return;
	}
	function->data_size = random_below(seed, NVRAM_MAX_DATA + 1);
	for (size_t i = 0; i < function->data_size; i++)
		function->data[i] = random_byte(seed, 256);
}

static void random_store(struct nvram_store *store, uint64_t *seed)
{
	*store = (struct nvram_store){ .major = 2, .minor = random_byte(seed, 2) };
	for (unsigned slot = 0; slot < NVRAM_SLOTS; slot += 1 + random_below(seed, 16)) {
		struct nvram_record *record = nvram_store_add(store);

		record->slot = slot;
		for (size_t i = 0; i < EISA_ID_BYTES; i++)
			record->id[i] = random_byte(seed, 256);
		record->flags = (uint16_t)random_next(seed);
		record->revision_major = random_byte(seed, 256);
		for (unsigned left = 1 + random_below(seed, 5); left > 0; left--)
			random_function(nvram_record_add_function(record), seed);
	}
}

static void assert_same_through_blocks(const struct nvram_record *record,
				       const struct nvram_record *unpacked)
{
	struct nvram_record rebuilt = { 0 };
	struct buffer packed = { 0 };

	for (size_t i = 0; i < record->function_count; i++) {
		uint8_t block[NVRAM_BLOCK_SIZE];

		nvram_block_encode(unpacked, i, block);
		assert_true(nvram_block_decode(&rebuilt, block, NULL));
		for (size_t j = 0; j < record->functions[i].memory_count; j++) {
			assert_int_equal(rebuilt.functions[i].memory[j].address,
					 record->functions[i].memory[j].address);
			assert_int_equal(rebuilt.functions[i].memory[j].size,
					 record->functions[i].memory[j].size);
		}
	}
	nvram_record_pack(record, &packed);
	assert_packs_to(&rebuilt, packed.data, packed.size);
	buffer_free(&packed);
	nvram_record_free(&rebuilt);
}

static void random_stores_survive_escd_and_blocks(void **state)
{
	const char *wanted = getenv("EISAUTILS_ROUNDS");
	uint64_t rounds = wanted ? strtoull(wanted, NULL, 10) : 300;

	(void)state;
	for (uint64_t round = 0; round < rounds; round++) {
		struct nvram_store store;
		struct nvram_store decoded;
		struct buffer escd = { 0 };
		uint64_t seed = round;

		random_store(&store, &seed);
		assert_true(nvram_store_check(&store, NULL));
		assert_true(nvram_escd_encode(&store, &escd, NULL));
		assert_true(nvram_escd_sums(escd.data, escd.size));
		assert_true(nvram_escd_decode(&decoded, escd.data, escd.size, NULL));
		assert_int_equal(decoded.record_count, store.record_count);
		for (size_t i = 0; i < store.record_count; i++)
			assert_same_through_blocks(&store.records[i], &decoded.records[i]);

		assert_int_equal(nvram_store_difference(&store, &decoded), -1);
		decoded.records[0].functions[0].selections[0]++;
		assert_int_equal(nvram_store_difference(&store, &decoded), 0);
		buffer_free(&escd);
		nvram_store_free(&store);
		nvram_store_free(&decoded);
	}
}

static void a_store_has_one_record_for_a_slot(void **state)
{
	struct nvram_store store = { 0 };
	struct error err;

	(void)state;
	nvram_store_add(&store)->slot = 3;
	assert_true(nvram_store_check(&store, &err));
	nvram_store_add(&store)->slot = 3;
	assert_false(nvram_store_check(&store, &err));
	assert_non_null(strstr(err.message, "two records for slot 3"));
	nvram_store_free(&store);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(fields_are_where_the_layout_says),
		cmocka_unit_test(block_has_the_published_offsets),
		cmocka_unit_test(every_truncation_is_refused),
		cmocka_unit_test(one_past_each_limit_is_named),
		cmocka_unit_test(values_that_do_not_fit_are_refused),
		cmocka_unit_test(a_store_has_one_record_for_a_slot),
		cmocka_unit_test(random_stores_survive_escd_and_blocks),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
