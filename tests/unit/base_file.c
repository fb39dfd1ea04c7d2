/* Files, locks and XML: what is refused, and that a failure loses nothing. */
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/lock.h"
#include "base/xml.h"
#include "tests/support/unit.h"

static void assert_holds(const char *path, const char *expected)
{
	struct buffer content = { 0 };
	struct error err;

	assert_ok(file_read(path, 1024, &content, &err), &err);
	assert_string_equal(buffer_text(&content), expected);
	buffer_free(&content);
}

static void a_failed_write_leaves_the_old_file(void **state)
{
	const char *path = unit_write("kept", "old");
	struct rlimit usual;
	struct error err;

	(void)state;
	signal(SIGXFSZ, SIG_IGN);
	getrlimit(RLIMIT_FSIZE, &usual);
	setrlimit(RLIMIT_FSIZE, &(struct rlimit){ 4, usual.rlim_max });

	const bool written = file_write(path, "much longer", 11, &err);

	setrlimit(RLIMIT_FSIZE, &usual);
	assert_false(written);
	assert_error(&err, ERROR_FAILED, "kept: cannot write it");
	assert_holds(path, "old");
}

static void a_write_keeps_links_and_modes(void **state)
{
	const char *target = unit_write("target", "old");
	const char *link = unit_scratch("link");
	struct stat status;
	struct error err;

	(void)state;
	assert_int_equal(chmod(target, 0600), 0);
	assert_int_equal(symlink(target, link), 0);
	assert_ok(file_write(link, "new", 3, &err), &err);
	assert_holds(target, "new");
	assert_int_equal(stat(target, &status), 0);
	assert_int_equal(status.st_mode & 0777, 0600);
	assert_false(file_create(target, "newer", 5, &err));
	assert_error(&err, ERROR_REFUSED, "exists already");
	assert_holds(target, "new");
}

static void a_read_has_a_limit(void **state)
{
	struct buffer content = { 0 };
	struct error err;

	(void)state;
	assert_false(file_read(unit_write("five", "12345"), 4, &content, &err));
	assert_error(&err, ERROR_INPUT, "limit");
	assert_false(file_read("/dev/zero", 100000, &content, &err));
	assert_error(&err, ERROR_INPUT, "limit");
	buffer_free(&content);
}

static void a_lock_names_its_holder(void **state)
{
	const char *path = unit_scratch("lock");
	struct error err;
	struct lock *first = lock_take(path, "the bench", &err);

	(void)state;
	assert_non_null(first);
	assert_null(lock_take(path, "the bench", &err));
	assert_error(&err, ERROR_REFUSED, "the bench is in use by base_file (process ");
	lock_release(first);
	first = lock_take(path, "the bench", &err);
	assert_non_null(first);
	lock_release(first);
}

static void xml_loads_no_entity(void **state)
{
	char *external = mem_printf("<!DOCTYPE a [<!ENTITY e SYSTEM \"file://%s\">]><a>&e;</a>",
				    unit_write("other", "content"));
	const char *const refused[] = { external,
					"<!DOCTYPE a [<!ENTITY e \"x\">]><a b=\"&e;\"/>" };
	struct error err;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(refused); i++) {
		assert_null(xml_parse((const uint8_t *)refused[i], strlen(refused[i]), "a.xml", "a",
				      &err));
		assert_error(&err, ERROR_INPUT, "DOCTYPE");
	}
	free(external);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_failed_write_leaves_the_old_file),
		cmocka_unit_test(a_write_keeps_links_and_modes),
		cmocka_unit_test(a_read_has_a_limit),
		cmocka_unit_test(a_lock_names_its_holder),
		cmocka_unit_test(xml_loads_no_entity),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
