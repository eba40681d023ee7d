#include "format/system_calls.h"
#include "unit.h"

static void every_row_is_found(void **state) {
    (void)state;
#define CALL(number, name, ...) assert_string_equal(system_call_name(number), #name);
#include "format/system_calls.def"
}

static void other_numbers_have_no_names(void **state) {
    (void)state;
    assert_null(system_call_name(-1));
    assert_null(system_call_name(15));
    assert_null(system_call_name(1L << 40));
    assert_null(system_call_parameter(15, 0));
}

static void parameters_end_where_the_kernel_may_not_read(void **state) {
    (void)state;
    enum { OPEN = 2, PSELECT = 270 };
    assert_string_equal(system_call_parameter(OPEN, 0), "filename");
    assert_string_equal(system_call_parameter(OPEN, 1), "flags");
    assert_null(system_call_parameter(OPEN, 2));
    assert_null(system_call_parameter(OPEN, 100));
    assert_string_equal(system_call_parameter(PSELECT, 5), "sig");
    assert_null(system_call_parameter(PSELECT, 6));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_is_found),
        cmocka_unit_test(other_numbers_have_no_names),
        cmocka_unit_test(parameters_end_where_the_kernel_may_not_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
