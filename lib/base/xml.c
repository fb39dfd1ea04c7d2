#include "base/xml.h"

#include <inttypes.h>
#include <libxml/parser.h>
#include <libxml/xmlschemas.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/builtin.h"
#include "base/file.h"
#include "base/text.h"

/* Each costs libxml2 a node of some 150 bytes; and it compares attributes pair by pair. */
#define MAX_MARKUP 100000
#define MAX_ATTRIBUTES 256

#if LIBXML_VERSION >= 21200
typedef const xmlError reported_error;
#else
typedef xmlError reported_error;
#endif

struct report {
	const char *name;
	struct error *err;
	bool failed;
};

static void keep_first(struct report *report, int line, const char *message)
{
	if (!report->failed)
		error_format(report->err, ERROR_INPUT, "%s:%d: %.*s", report->name, line,
			     (int)strcspn(message, "\n"), message);
	report->failed = true;
}

static void on_schema_error(void *context, reported_error *error)
{
	if (error->level >= XML_ERR_ERROR)
		keep_first(context, error->line, error->message ? error->message : "malformed XML");
}

static void on_parser_error(void *context, reported_error *error)
{
	on_schema_error(((xmlParserCtxt *)context)->_private, error);
}

/* Entities are declared in a DTD, so refusing that refuses them all. */
static void on_doctype(void *context, const xmlChar *name, const xmlChar *public_id,
		       const xmlChar *system_id)
{
	xmlParserCtxt *parser = context;

	(void)name;
	(void)public_id;
	(void)system_id;
	keep_first(parser->_private, parser->input->line,
		   "a DOCTYPE is not allowed, and no entity is loaded; remove it");
	xmlStopParser(parser);
}

static bool within_limits(const char *text, const char *name, struct error *err)
{
	size_t markup = 0;
	size_t attributes = 0;

	for (; *text; text++) {
		const bool attribute =
			*text == '=' && strspn(text + 1 + strspn(text + 1, " \t\n"), "\"'");

		attributes = *text == '<' ? 0 : attributes + attribute;
		markup += *text == '<' || attribute;
		if (markup > MAX_MARKUP || attributes > MAX_ATTRIBUTES)
			return error_set(err, ERROR_INPUT,
					 "%s: past the limit of %d tags and attributes in a file, "
					 "or %d attributes in a tag",
					 name, MAX_MARKUP, MAX_ATTRIBUTES);
	}
	return true;
}

/* Whether libxml2 should be left to follow a declaration of some 8-bit code page. */
static bool declares_code_page(const uint8_t *data, size_t size)
{
	char *head = mem_strndup((const char *)data, MIN(size, 100));

	head[strcspn(head, ">")] = 0;

	const bool declares = text_starts_with(head, "<?xml") &&
			      (text_contains(head, "8859") || text_contains(head, "windows-") ||
			       text_contains(head, "latin"));

	free(head);
	return declares;
}

static xmlDoc *parse_text(const char *text, size_t size, int options, struct report *report)
{
	xmlParserCtxt *parser = xmlNewParserCtxt();

	if (!parser)
		abort();
	parser->_private = report;
	parser->sax->serror = on_parser_error;
	parser->sax->internalSubset = on_doctype;

	xmlDoc *doc = xmlCtxtReadMemory(parser, text, (int)MIN(size, INT_MAX), NULL, NULL,
					options | XML_PARSE_NONET | XML_PARSE_BIG_LINES);

	xmlFreeParserCtxt(parser);
	if (!doc || report->failed) {
		keep_first(report, 1, "malformed XML");
		xmlFreeDoc(doc);
		return NULL;
	}
	/* Set afterwards, because the parser would escape it as a URL. */
	doc->URL = xmlCharStrdup(report->name);
	return doc;
}

xmlDoc *xml_parse(const uint8_t *data, size_t size, const char *name, const char *root,
		  struct error *err)
{
	struct report report = { .name = name, .err = err };
	struct buffer text = { 0 };
	xmlDoc *doc = NULL;

	if (!text_decode(data, size, &text, err)) {
		error_format_prefix(err, "%s", name);
	} else if (!buffer_text(&text)[strspn(buffer_text(&text), " \t\n")]) {
		error_format(err, ERROR_INPUT,
			     "%s: the file is empty; it should hold a <%s> element", name, root);
	} else if (within_limits(buffer_text(&text), name, err)) {
		/* Editors leave blank lines before the declaration, which XML forbids. */
		const size_t blank = strspn(buffer_text(&text), " \t\n");
		const size_t skip =
			text_starts_with(buffer_text(&text) + blank, "<?xml") ? blank : 0;

		doc = declares_code_page(data, size)
			      ? parse_text((const char *)data, size, 0, &report)
			      : parse_text(buffer_text(&text) + skip, text.size - skip,
					   XML_PARSE_IGNORE_ENC, &report);
	}
	buffer_free(&text);
	if (doc && !xml_is(xmlDocGetRootElement(doc), root)) {
		const xmlNode *found = xmlDocGetRootElement(doc);

		xml_format_error(found, err, "expected <%s>, but this file holds <%s>", root,
				 (const char *)found->name);
		xmlFreeDoc(doc);
		return NULL;
	}
	return doc;
}

xmlDoc *xml_read(const char *path, size_t limit, const char *root, struct error *err)
{
	struct buffer raw = { 0 };
	xmlDoc *doc = NULL;

	if (file_read(path, limit, &raw, err))
		doc = xml_parse(raw.data, raw.size, path, root, err);
	buffer_free(&raw);
	return doc;
}

bool xml_validate(xmlDoc *doc, const char *schema_name, struct error *err)
{
	const struct builtin *file = builtin_find(schema_name);
	struct report report = { .name = (const char *)doc->URL, .err = err };

	if (!file)
		return error_set(err, ERROR_FAILED, "the schema %s is not built in", schema_name);

	xmlSchemaParserCtxt *parser =
		xmlSchemaNewMemParserCtxt((const char *)file->data, (int)file->size);

	xmlSchemaSetParserStructuredErrors(parser, on_schema_error, &report);

	xmlSchema *schema = xmlSchemaParse(parser);
	xmlSchemaValidCtxt *validator = schema ? xmlSchemaNewValidCtxt(schema) : NULL;

	xmlSchemaSetValidStructuredErrors(validator, on_schema_error, &report);
	if (!validator || xmlSchemaValidateDoc(validator, doc) != 0)
		keep_first(&report, 1, "it does not follow the schema");
	xmlSchemaFreeValidCtxt(validator);
	xmlSchemaFree(schema);
	xmlSchemaFreeParserCtxt(parser);
	return !report.failed;
}

bool xml_is(const xmlNode *node, const char *name)
{
	return text_equal((const char *)node->name, name);
}

const char *xml_attribute(const xmlNode *node, const char *name)
{
	for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next) {
		/* With no entities, a value is a single text node. */
		const xmlNode *value = attribute->children;

		if (text_equal((const char *)attribute->name, name))
			return value && value->content ? (const char *)value->content : "";
	}
	return NULL;
}

char *xml_content(const xmlNode *node)
{
	xmlChar *content = xmlNodeGetContent(node);
	char *copy = mem_strdup(content ? (const char *)content : "");

	xmlFree(content);
	return copy;
}

/* An attribute's value without blanks round it; false if it is absent. */
static bool get_word(const xmlNode *node, const char *name, char *word, size_t size)
{
	const char *value = xml_attribute(node, name);

	if (!value)
		return false;
	text_copy(word, size, value + strspn(value, " "));
	for (size_t length = strlen(word); length > 0 && word[length - 1] == ' '; length--)
		word[length - 1] = 0;
	return true;
}

bool xml_number(const xmlNode *node, const char *name, uint64_t max, uint64_t *value,
		struct error *err)
{
	char word[64];

	return !get_word(node, name, word, sizeof(word)) || text_parse_number(word, max, value) ||
	       xml_error(node, err, "%s=\"%s\" must be a number from 0 to %" PRIu64, name, word,
			 max);
}

bool xml_flag(const xmlNode *node, const char *name, bool *value, struct error *err)
{
	char word[64];

	return !get_word(node, name, word, sizeof(word)) || text_parse_flag(word, value) ||
	       xml_error(node, err, "%s=\"%s\" must be yes or no", name, word);
}

static bool is_listed(const char *name, const char *list)
{
	for (; *list; list += strspn(list, " ")) {
		const size_t length = strcspn(list, " ");

		if (length == strlen(name) && text_starts_with(list, name))
			return true;
		list += length;
	}
	return false;
}

bool xml_only_attributes(const xmlNode *node, const char *known, struct error *err)
{
	for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next)
		if (!is_listed((const char *)attribute->name, known))
			return xml_error(node, err, "<%s> has no attribute \"%s\"; it takes: %s",
					 (const char *)node->name, (const char *)attribute->name,
					 *known ? known : "none");
	return true;
}

void xml_format_error(const xmlNode *node, struct error *err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *message = mem_vprintf(format, args);
	va_end(args);
	error_format(err, ERROR_INPUT, "%s:%ld: %s", (const char *)node->doc->URL,
		     xmlGetLineNo(node), message);
	free(message);
}
