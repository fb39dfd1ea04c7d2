#include "cfg/parser/bits.h"

struct cfg_bits cfg_bits_apply(struct cfg_bits bits, struct cfg_bits later)
{
	const uint32_t set = later.ones | later.zeros | later.kept | later.unlinked;

	return (struct cfg_bits){
		.ones = (bits.ones & ~set) | later.ones,
		.zeros = (bits.zeros & ~set) | later.zeros,
		.kept = (bits.kept & ~set) | later.kept,
		.open = bits.open & ~set,
		.unlinked = (bits.unlinked & ~set) | later.unlinked,
	};
}

static uint32_t lowest_bit(uint32_t mask)
{
	return mask & (~mask + 1);
}

uint32_t bits_number(struct cfg_bits bits)
{
	uint32_t number = 0;
	uint32_t weight = 1;

	for (uint32_t left = bits.ones | bits.zeros; left; left &= left - 1, weight <<= 1)
		number |= bits.ones & lowest_bit(left) ? weight : 0;
	return number;
}

static struct cfg_bits with_number(struct cfg_bits bits, uint32_t number)
{
	const uint32_t digits = bits.ones | bits.zeros;

	bits.ones = 0;
	for (uint32_t left = digits; left; left &= left - 1, number >>= 1)
		bits.ones |= number & 1 ? lowest_bit(left) : 0;
	bits.zeros = digits & ~bits.ones;
	return bits;
}

static uint32_t place_mask(uint32_t mask, const struct loc *loc)
{
	uint32_t placed = 0;

	for (unsigned i = loc->count; mask && i-- > 0; mask >>= 1)
		placed |= (mask & 1) << loc->items[i];
	return placed;
}

struct cfg_bits bits_place(struct cfg_bits bits, const struct loc *loc)
{
	return (struct cfg_bits){
		.ones = place_mask(bits.ones, loc),
		.zeros = place_mask(bits.zeros, loc),
		.kept = place_mask(bits.kept, loc),
		.open = place_mask(bits.open, loc),
		.unlinked = place_mask(bits.unlinked, loc),
	};
}

/* The run that holds a candidate's value, and how far into it that value is. */
static const struct value_run *find_run(const struct cfg_init *init, uint32_t candidate,
					uint32_t *offset)
{
	const uint32_t index = candidate / init->values->stride % init->count;
	const struct value_run *run = init->values->runs;

	for (size_t left = init->values->run_count; left > 1; left -= left / 2)
		run += run[left / 2].before <= index ? left / 2 : 0;
	*offset = index - run->before;
	return run;
}

struct cfg_bits cfg_init_bits(const struct cfg_init *init, uint32_t candidate)
{
	uint32_t offset;
	const struct value_run *run = find_run(init, candidate, &offset);
	const uint32_t first = bits_number(run->first.bits);

	return bits_place(
		with_number(run->first.bits, run->descending ? first - offset : first + offset),
		&init->values->loc);
}

const char *cfg_init_text(const struct cfg_init *init, uint32_t candidate)
{
	uint32_t offset;
	const char *text = find_run(init, candidate, &offset)->text;

	return text ? text : "";
}

const char *cfg_init_name(const struct cfg_init *init, uint32_t candidate, struct arena *arena)
{
	const struct loc *loc = &init->values->loc;
	const struct cfg_bits bits = cfg_init_bits(init, candidate);
	char name[BITS_MAX + 1] = "";

	if (init->kind == CFG_INIT_SOFTWARE)
		return cfg_init_text(init, candidate);
	for (unsigned i = 0; i < loc->count; i++) {
		const uint32_t bit = (uint32_t)1 << loc->items[i];

		name[i] = (char)(bits.ones & bit       ? '1'
				 : bits.zeros & bit    ? '0'
				 : bits.kept & bit     ? 'r'
				 : bits.unlinked & bit ? 'n'
						       : 'x');
	}
	return arena_strdup(arena, name);
}
