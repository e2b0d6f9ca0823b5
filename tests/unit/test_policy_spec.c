/* The registry, and settings both good and bad. */
#include "mm/policy/lib/spec.h"
#include "tests/unit/unit.h"

static struct policy_spec spec;
static char error[POLICY_ERROR_SIZE];

TEST(lists_each_name_once_in_order)
{
    assert_non_null(policy_type_at(1));
    for (unsigned i = 1; policy_type_at(i); i++) {
        assert_true(strcmp(policy_type_at(i - 1)->name, policy_type_at(i)->name) < 0);
        assert_ptr_equal(policy_type_find(policy_type_at(i)->name), policy_type_at(i));
    }
    assert_null(policy_type_find("lru-"));
    assert_null(policy_type_find("lr"));
}

TEST(reads_parameters_in_any_order)
{
    assert_true(policy_spec_parse("lru-war:L=0:C=007", &spec, error));
    assert_string_equal(spec.type->name, "lru-war");
    assert_int_equal(policy_parameter(&spec, 0, 99), 7);
    assert_int_equal(policy_parameter(&spec, 1, 99), 0);
    assert_true(policy_spec_parse("lru-war", &spec, error));
    assert_int_equal(policy_parameter(&spec, 0, 99), 99);
    assert_true(policy_spec_parse("random:seed=4294967295", &spec, error));
}

TEST(forgives_the_spelling_of_books)
{
    static const char *const cases[][2] = {
        {"FIFO", "fifo"},      {"LRU_WAR:c=5", "lru-war"}, {"Second Chance:r=0", "clock"},
        {"s3fifo", "s3-fifo"}, {"LFU:ties=FIFO", "lfu"},
    };

    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        assert_true(policy_spec_parse(cases[i][0], &spec, error));
        assert_string_equal(spec.type->name, cases[i][1]);
    }
}

TEST(names_the_cause_of_a_refusal)
{
    static const char *const cases[][2] = {
        {"", "unknown policy ''; choose from "},
        {"LUR", "unknown policy 'LUR'; choose from "},
        {"ws:window=4", "ws needs the time of every reference, so the kernel cannot run it"},
        {"Optimal", "opt needs the future"},
        {"aging:ties=oldest", "aging: ties must be hand, fifo or lru, not 'oldest'"},
        {"clock:R=2", "R must be 1 or 0, not '2'"},
        {"lru\nwar", "unknown policy 'lru?war'"},
        {"lru:C=5", "lru has no parameter 'C'; it takes none"},
        {"lru-war:W=5", "lru-war has no parameter 'W'; choose from C, L"},
        {"lru-war:", "lru-war has no parameter ''"},
        {"lru-war:C", "C must be a whole number from 1 to 100000000, not ''"},
        {"lru-war:C:L=3", "not ''"},
        {"lru-war:C=0", "not '0'"},
        {"lru-war:C=-1", "not '-1'"},
        {"lru-war:C=5=6", "not '5=6'"},
        {"lru-war:C=5:C=5", "lru-war: C is given twice"},
        {"random:seed=4294967296", "from 0 to 4294967295, not '4294967296'"},
        {"random:seed=18446744073709551617", "not '18446744073709551617'"},
    };

    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        assert_false(policy_spec_parse(cases[i][0], &spec, error));
        if (!strstr(error, cases[i][1]))
            fail_msg("'%s' gave: %s", cases[i][0], error);
    }
}

TEST(a_long_name_leaves_room_for_the_choices)
{
    char name[1000] = {0};

    memset(name, 'x', sizeof name - 1);
    assert_false(policy_spec_parse(name, &spec, error));
    for (unsigned i = 0; policy_type_at(i); i++)
        assert_non_null(strstr(error, policy_type_at(i)->name));
}

TEST(checks_parameters_against_the_frames)
{
    assert_true(policy_spec_parse("lru-war:L=50", &spec, error));
    assert_true(policy_spec_check(&spec, 51, error));
    assert_false(policy_spec_check(&spec, 50, error));
    assert_string_equal(error, "lru-war with 50 frames: L must be below the number of frames");
}
