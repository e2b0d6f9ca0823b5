/* The main function of every unit test. It runs the tests that have added themselves. */
#include "tests/unit/unit.h"

#include "mm/policy/lib/spec.h"

static struct CMUnitTest tests[200];
static size_t test_count;

bool unit_is_full;

void unit_add(struct CMUnitTest test)
{
    assert_true(test_count < ARRAY_LENGTH(tests));
    tests[test_count++] = test;
}

void unit_add_for_each_policy(CMUnitTestFunction run)
{
    const struct policy_type *type;

    for (unsigned i = 0; (type = policy_type_at(i)); i++)
        unit_add((struct CMUnitTest){type->name, run, .initial_state = (void *)type});
}

int main(int argc, char **argv)
{
    unit_is_full = argc > 1 && strcmp(argv[1], "full") == 0;
    return _cmocka_run_group_tests("tests", tests, test_count, NULL, NULL);
}
