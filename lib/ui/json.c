#include "ui/json.h"

#include "base/buffer.h"
#include "base/utf8.h"

json_t *json_text(const char *text)
{
	json_t *string = text ? json_string(text) : json_null();
	struct buffer mended = { 0 };

	if (string || !text)
		return string;
	while (*text)
		utf8_add(&mended, utf8_next(&text));
	string = json_string(buffer_text(&mended));
	buffer_free(&mended);
	return string;
}

void json_put_text(json_t *object, const char *key, const char *text)
{
	json_object_set_new(object, key, json_text(text));
}

void json_put_number(json_t *object, const char *key, uint64_t number)
{
	json_object_set_new(object, key, json_integer((json_int_t)number));
}

void json_put_real(json_t *object, const char *key, double number)
{
	/* JSON has no infinity and no NaN. */
	json_t *real = json_real(number);

	json_object_set_new(object, key, real ? real : json_null());
}

void json_put_flag(json_t *object, const char *key, bool flag)
{
	json_object_set_new(object, key, json_boolean(flag));
}

json_t *json_put_array(json_t *object, const char *key)
{
	json_object_set_new(object, key, json_array());
	return json_object_get(object, key);
}

json_t *json_put_object(json_t *object, const char *key)
{
	json_object_set_new(object, key, json_object());
	return json_object_get(object, key);
}

json_t *json_add_object(json_t *array)
{
	json_array_append_new(array, json_object());
	return json_array_get(array, json_array_size(array) - 1);
}

void json_add_text(json_t *array, const char *text)
{
	json_array_append_new(array, json_text(text));
}

void json_add_number(json_t *array, uint64_t number)
{
	json_array_append_new(array, json_integer((json_int_t)number));
}

void json_add_range(json_t *array, uint64_t first, uint64_t last)
{
	json_array_append_new(array, json_pack("[II]", (json_int_t)first, (json_int_t)last));
}

const char *json_get_text(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

uint64_t json_get_number(const json_t *object, const char *key)
{
	return (uint64_t)json_integer_value(json_object_get(object, key));
}
