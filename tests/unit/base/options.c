#include "unit.h"

#include "base/options.h"

static struct options options;
static char message[512];

static const char *complaint_about(const char *argument) {
    struct text error = TEXT_IN(message);
    options_set_defaults(&options);
    return options_parse(&options, argument, GROUPS_OF_RUN, &error) != NULL ? NULL : message;
}

static void every_default_is_valid(void **state) {
    for (size_t index = 0; index < option_row_count; index++) {
        const struct option_row *row = &option_rows[index];
        char buffer[128];
        struct text argument = TEXT_IN(buffer);
        struct text error = TEXT_IN(message);
        if (row->fallback == NULL)
            continue;
        text_format(&argument, "--%s=%s", row->name, row->fallback);
        assert_ptr_equal(options_parse(&options, buffer, row->groups, &error), row);
    }
}

static void reads_values(void **state) {
    assert_null(complaint_about("--quarantine=3g"));
    assert_int_equal(options.quarantine, 3 * GIB);
    assert_int_equal(options.poison, (uint64_t)OPTION_UNSET);
    assert_null(complaint_about("--poison=0xAb"));
    assert_int_equal(options.poison, 0xab);
    assert_null(complaint_about("--halt"));
    assert_int_equal(options.halt, HALT_CORE);
    assert_null(complaint_about("--leaks=possible,definite"));
    assert_int_equal(options.leaks, 5);
    assert_null(complaint_about("--leaks=all"));
    assert_int_equal(options.leaks, 15);
    assert_null(complaint_about("-q"));
    assert_true(options.quiet);
}

static void names_the_cause_and_the_nearest(void **state) {
    assert_string_equal(complaint_about("--dpeth=3"),
                        "unknown option --dpeth; did you mean --depth?");
    assert_string_equal(
        complaint_about("--pages=aftr"),
        "--pages: 'aftr' is not one of auto|after|before|off; did you mean 'after'?");
    assert_string_equal(complaint_about("--depth=129"),
                        "--depth: 129 is out of range; the nearest valid value is 128");
    assert_string_equal(complaint_about("--depth=-1"), "--depth: '-1' is not a whole number");
    assert_string_equal(complaint_about("--align=24"),
                        "--align: 24 is not a power of two; did you mean 16?");
    assert_string_equal(complaint_about("--log"), "--log: needs a value, as in --log=FILE");
    assert_non_null(complaint_about("--quarantine=99999999999999G"));
}

static void words_survive_quoting(void **state) {
    const char *awkward = "--log=a b\t'c'\"d\"\\e\n";
    char buffer[128];
    struct text line = TEXT_IN(buffer);
    struct text error = TEXT_IN(message);
    options_add_word(&line, awkward);
    text_add(&line, "  --json='x y' --record=\"open");
    char *cursor = buffer;
    assert_string_equal(options_next_word(&cursor, &error), awkward);
    assert_string_equal(options_next_word(&cursor, &error), "--json=x y");
    assert_null(options_next_word(&cursor, &error));
    assert_string_equal(message, "a quote is left open in --record=open");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_default_is_valid),
        cmocka_unit_test(reads_values),
        cmocka_unit_test(names_the_cause_and_the_nearest),
        cmocka_unit_test(words_survive_quoting),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
