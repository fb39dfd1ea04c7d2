#include "cfg/card.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/text.h"
#include "cfg/name.h"

#define ID_FORMAT "ISAF%03X"
#define ID_COUNT 0x1000
#define NAME_COLUMNS 90
#define KIB 1024
#define ISA_MEMORY_END 0xFFFFFF

/* What a PC's own chips leave to cards; and the part that the 8-bit connector carries. */
#define CARD_IRQS 0xDEFC
#define CARD_DMAS 0xEF
#define SHORT_IRQS 0x02FC
#define SHORT_DMAS 0x0E
#define FIRST_CARD_PORT 0x100

struct card {
	const char *name;
	struct buffer resources; /* as CFG statements */
	struct buffer summary;
	bool is_16_bit;
};

static bool parse_range(const char *text, uint32_t max, uint64_t *first, uint64_t *last)
{
	struct address_range range;

	if (!address_parse_range(text, max, &range))
		return false;
	*first = range.first;
	*last = range.last;
	return range.first <= range.last;
}

static bool add_irq(struct card *card, const char *value)
{
	uint64_t irq;

	if (!text_parse_number(value, 15, &irq) || !(CARD_IRQS >> irq & 1))
		return false;
	card->is_16_bit |= !(SHORT_IRQS >> irq & 1);
	buffer_printf(&card->resources, "      IRQ = %" PRIu64 "\n", irq);
	buffer_printf(&card->summary, ", IRQ %" PRIu64, irq);
	return true;
}

static bool add_dma(struct card *card, const char *value)
{
	uint64_t channel;

	if (!text_parse_number(value, 7, &channel) || !(CARD_DMAS >> channel & 1))
		return false;
	card->is_16_bit |= !(SHORT_DMAS >> channel & 1);
	buffer_printf(&card->resources, "      DMA = %" PRIu64 "\n", channel);
	buffer_printf(&card->summary, ", DMA %" PRIu64, channel);
	return true;
}

static bool add_ports(struct card *card, const char *value)
{
	uint64_t first;
	uint64_t last;

	if (!parse_range(value, UINT16_MAX, &first, &last) || first < FIRST_CARD_PORT)
		return false;
	buffer_printf(&card->resources, "      PORT = 0%" PRIX64 "h-0%" PRIX64 "h\n", first, last);
	buffer_printf(&card->summary, ", port %" PRIX64 "h", first);
	return true;
}

static bool add_memory(struct card *card, const char *value)
{
	uint64_t first;
	uint64_t last;

	if (!parse_range(value, ISA_MEMORY_END, &first, &last) || first % KIB || (last + 1) % KIB)
		return false;
	card->is_16_bit |= last >= KIB * KIB;
	buffer_printf(&card->resources,
		      "      MEMORY = %" PRIu64 "K  ADDRESS = 0%" PRIX64
		      "h  MEMTYPE = OTH  SIZE = BYTE  DECODE = 24\n",
		      (last + 1 - first) / KIB, first);
	buffer_printf(&card->summary, ", memory %" PRIX64 "h", first);
	return true;
}

static bool add_name(struct card *card, const char *value)
{
	card->name = value;
	return *value && text_width(value) <= NAME_COLUMNS;
}

static const struct {
	const char *key;
	bool (*add)(struct card *card, const char *value);
	const char *takes;
	uint32_t highest; /* address; 0 if it takes none */
} keys[] = {
	{ "irq=", add_irq, "2 to 7, 9 to 12, 14 or 15", 0 },
	{ "dma=", add_dma, "0 to 3, or 5 to 7", 0 },
	{ "port=", add_ports, "a port from 0x100 up, or a range such as 0x220-0x22F", UINT16_MAX },
	{ "memory=", add_memory, "a range of whole K below 16M, such as 0xD0000-0xD3FFF",
	  ISA_MEMORY_END },
	{ "name=", add_name, "1 to 90 characters", 0 },
};

struct address_hint cfg_card_hint(const char *term)
{
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (keys[i].highest && text_starts_with(term, keys[i].key))
			return address_hex_hint(term + strlen(keys[i].key), keys[i].highest);
	return (struct address_hint){ "" };
}

static bool add_term(struct card *card, const char *term, struct error *err)
{
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (!text_starts_with(term, keys[i].key))
			continue;

		const char *value = term + strlen(keys[i].key);

		if (keys[i].add(card, value))
			return true;
		error_format(err, ERROR_INPUT, "\"%s\": for an ISA card, %s takes %s", term,
			     keys[i].key, keys[i].takes);
		address_add_hint(err, value, keys[i].highest);
		return false;
	}
	return error_set(err, ERROR_INPUT,
			 "\"%s\" does not describe an ISA card; give irq=, dma=, port=, memory= or "
			 "name=",
			 term);
}

static void add_quoted(struct buffer *out, const char *text)
{
	char *printable = text_printable(text);

	buffer_add_byte(out, '"');
	for (const char *at = printable; *at; at++) {
		/* Escaped, it could be taken for the end of a DOS path and of the string. */
		if (*at == '"')
			buffer_add_byte(out, '\'');
		else if (*at == '\\')
			buffer_add_text(out, "\\\\");
		else
			buffer_add_byte(out, (uint8_t)(*at == '\n' ? ' ' : *at));
	}
	buffer_add_byte(out, '"');
	free(printable);
}

static void write_file(const struct card *card, const char *id, struct buffer *out)
{
	char *usual = mem_printf("ISA card (%s)", buffer_text(&card->summary) + strlen(", "));

	buffer_truncate(out, 0);
	buffer_printf(out,
		      "; An ISA card, described by the resources that it is set to use.\n\n"
		      "BOARD\n  ID = \"%s\"\n  NAME = ",
		      id);
	add_quoted(out, card->name ? card->name : usual);
	buffer_printf(out,
		      "\n  MFR = \"Unknown\"\n  CATEGORY = \"OTH\"\n  SLOT = %s\n"
		      "  LENGTH = 0  ; not known, so no slot is too short\n"
		      "  READID = NO\n  IOCHECK = INVALID\n  DISABLE = UNSUPPORTED\n\n"
		      "FUNCTION = \"Resources\"\n  CHOICE = \"As set on the card\"\n    FREE\n%s",
		      card->is_16_bit ? "ISA16" : "ISA8OR16", buffer_text(&card->resources));
	free(usual);
}

static bool id_suits(const struct cfg_library *library, const char *id, const struct buffer *text)
{
	struct cfg_board *holder = cfg_library_load(library, id, NULL);
	const bool suits = holder ? strcmp(holder->text, buffer_text(text)) == 0
				  : !cfg_library_has(library, id);

	cfg_board_free(holder);
	return suits;
}

static struct cfg_board *make_board(const struct cfg_library *library, const struct card *card,
				    struct error *err)
{
	struct cfg_board *board = NULL;
	struct buffer text = { 0 };
	char id[EISA_ID_TEXT_SIZE];
	unsigned tries = 0;

	write_file(card, "", &text);

	const unsigned start = (unsigned)(crc32(0, text.data, (uInt)text.size) % ID_COUNT);

	do {
		text_format(id, sizeof(id), ID_FORMAT, (start + tries) % ID_COUNT);
		write_file(card, id, &text);
	} while (!id_suits(library, id, &text) && ++tries < ID_COUNT);
	if (tries < ID_COUNT)
		board = cfg_parse_valid(text.data, text.size, cfg_name_make(id, 0).text, err);
	else
		error_format(err, ERROR_INPUT, "the library is at its limit of %d plain ISA cards",
			     ID_COUNT);
	buffer_free(&text);
	return board;
}

struct cfg_board *cfg_card_make(const struct cfg_library *library, const char *const *terms,
				size_t term_count, struct error *err)
{
	struct cfg_board *board = NULL;
	struct card card = { 0 };
	bool ok = term_count <= CFG_CARD_MAX_TERMS ||
		  error_set(err, ERROR_INPUT, "past the limit of %d resources for an ISA card",
			    CFG_CARD_MAX_TERMS);

	for (size_t i = 0; ok && i < term_count; i++)
		ok = add_term(&card, terms[i], err);
	if (ok && card.resources.size == 0)
		error_format(err, ERROR_INPUT,
			     "an ISA card needs at least one of irq=, dma=, port= and memory=");
	else if (ok)
		board = make_board(library, &card, err);
	buffer_free(&card.resources);
	buffer_free(&card.summary);
	return board;
}
