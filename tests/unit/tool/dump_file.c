// No truncation of a dump, and no flipped bit, goes unnoticed.
#include "unit.h"

#include "features/dumps/file/streams.h"

static char *sample;
static size_t sample_size;

static int load_sample(void **state) {
    const char *path = SAMPLES_FOLDER "/dump-1.hwdump";
    return g_file_get_contents(path, &sample, &sample_size, NULL) ? 0 : -1;
}

static char *fault_in_first(size_t size) {
    struct streams streams;
    streams_init(&streams);
    FILE *file = fmemopen(sample, size, "r");
    char *fault = streams_read(&streams, file);
    fclose(file);
    streams_clear(&streams);
    return fault;
}

static void checksum_is_the_usual_crc32(void **state) {
    assert_int_equal(dump_checksum(0, "123456789", 9), 0xcbf43926);
    assert_int_equal(dump_checksum(dump_checksum(0, "1234", 4), "56789", 5), 0xcbf43926);
}

static void every_truncation_is_named(void **state) {
    assert_null(fault_in_first(sample_size));
    for (size_t size = 1; size < sample_size; size++) {
        g_autofree char *fault = fault_in_first(size);
        assert_true(fault != NULL && g_str_has_prefix(fault, "is truncated"));
    }
}

static void every_damaged_byte_is_noticed(void **state) {
    for (size_t index = 0; index < sample_size; index++) {
        char original = sample[index];
        sample[index] = (char)(original ^ 1 << index % 8);
        g_autofree char *fault = fault_in_first(sample_size);
        assert_non_null(fault);
        sample[index] = original;
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(checksum_is_the_usual_crc32),
                                       cmocka_unit_test(every_truncation_is_named),
                                       cmocka_unit_test(every_damaged_byte_is_noticed)};
    return cmocka_run_group_tests(tests, load_sample, NULL);
}
