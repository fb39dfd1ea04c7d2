/*
 * Reading XML safely with libxml2: no DTD, no entity, no network. Every XML file goes through here.
 * The caller frees a document with xmlFreeDoc; strings point into it.
 */
#ifndef BASE_XML_H
#define BASE_XML_H

#include <libxml/tree.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

/* `name` is for messages, which read "NAME:LINE: cause". The root element must be `root`. */
xmlDoc *xml_parse(const uint8_t *data, size_t size, const char *name, const char *root,
		  struct error *err);
xmlDoc *xml_read(const char *path, size_t limit, const char *root, struct error *err);

/* Checks `doc` against a built-in XML Schema, such as "overlays/overlay.xsd". */
bool xml_validate(xmlDoc *doc, const char *schema_name, struct error *err);

#define XML_FOR_EACH(child, parent)                                                                \
	for (xmlNode * (child) = xmlFirstElementChild(parent); (child);                            \
	     (child) = xmlNextElementSibling(child))

/* Names of elements and attributes are matched without regard to case. */
bool xml_is(const xmlNode *node, const char *name);

/* NULL if absent. */
const char *xml_attribute(const xmlNode *node, const char *name);

/* An element's text. The caller frees it. */
char *xml_content(const xmlNode *node);

/* These leave *value alone if the attribute is absent, and fail if it is malformed. */
bool xml_number(const xmlNode *node, const char *name, uint64_t max, uint64_t *value,
		struct error *err);
bool xml_flag(const xmlNode *node, const char *name, bool *value, struct error *err);

/* Fails on an attribute that is not among the blank-separated `known`: a slip of the keyboard. */
bool xml_only_attributes(const xmlNode *node, const char *known, struct error *err);

/* An ERROR_INPUT that starts with the node's file and line. */
void xml_format_error(const xmlNode *node, struct error *err, const char *format, ...)
	PRINTF_LIKE(3, 4);
#define xml_error(...) (xml_format_error(__VA_ARGS__), error_false())

#endif
