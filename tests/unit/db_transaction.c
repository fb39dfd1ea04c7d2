/* What a failed transaction leaves in the database. */
#include "db/db.h"
#include "db/query.h"
#include "tests/support/unit.h"

static struct error err;

static void add_row(struct db *db)
{
	assert_ok(db_run(db, &err, "INSERT INTO rows VALUES (1)", ""), &err);
}

static int64_t count_rows(struct db *db)
{
	int64_t count = -1;

	assert_ok(db_scalar(db, &count, &err, "SELECT count(*) FROM rows", ""), &err);
	return count;
}

static void work_that_fails_leaves_nothing(void **state)
{
	struct db *db = db_open(unit_scratch("test.db"), &err);

	(void)state;
	assert_ok(db, &err);
	assert_ok(db_run(db, &err, "CREATE TABLE rows (value)", ""), &err);

	assert_ok(db_begin(db, &err), &err);
	add_row(db);
	assert_false(db_finish(db, false, &err));
	assert_int_equal(count_rows(db), 0);

	assert_ok(db_begin(db, &err), &err);
	add_row(db);
	assert_ok(db_begin(db, &err), &err);
	add_row(db);
	assert_false(db_finish(db, false, &err));
	assert_ok(db_finish(db, true, &err), &err);
	assert_int_equal(count_rows(db), 1);
	db_close(db);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(work_that_fails_leaves_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
