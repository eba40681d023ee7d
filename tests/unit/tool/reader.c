// Records are untrusted: whatever their bytes, they are refused or give well-formed reports.
#include "unit.h"

#include "pipeline/launch/process_tree.h"
#include "pipeline/outputs/json.h"
#include "pipeline/outputs/text.h"
#include "pipeline/records/reader.h"

static char *sample;
static size_t sample_size;

static int load_sample(void **state) {
    const char *path = SAMPLES_FOLDER "/record-1.hwrecord";
    return g_file_get_contents(path, &sample, &sample_size, NULL) ? 0 : -1;
}

static void assert_well_formed(const struct report *report) {
    g_autoptr(GString) out = g_string_new(NULL);
    struct printer printer = printer_on(out, false);
    text_add_report(&printer, report, false);
    assert_true(g_utf8_validate(out->str, (gssize)out->len, NULL));
    assert_null(strchr(out->str, '\033'));
    json_write_report(g_string_truncate(out, 0), report);
    json_t *parsed = json_loads(out->str, 0, NULL);
    assert_non_null(parsed);
    json_decref(parsed);
}

static enum verdict verdict_on(char *bytes, size_t size, unsigned *notes) {
    g_autoptr(GPtrArray) processes = processes_new();
    FILE *stream = fmemopen(bytes, size, "r");
    g_autofree char *refusal = record_read(stream, "1-1" RECORD_SUFFIX, processes);
    fclose(stream);
    if (refusal != NULL)
        return VERDICT_NOT_CHECKED;
    struct options options;
    options_set_defaults(&options);
    complete_process_tree(processes, &(struct launch_facts){.has_whole_tree = true});
    struct resolver *resolver = resolver_new();
    struct report *report = report_new(processes, resolver, &options);
    assert_well_formed(report);
    enum verdict verdict = report_verdict(report);
    *notes = report->notes->len;
    report_free(report);
    resolver_free(resolver);
    return verdict;
}

static void every_truncation_is_noticed(void **state) {
    unsigned notes = 0;
    assert_int_equal(verdict_on(sample, sample_size, &notes), VERDICT_FINDINGS);
    assert_int_equal(notes, 0);
    for (size_t size = 1; size < sample_size; size += 7) {
        assert_int_not_equal(verdict_on(sample, size, &notes), VERDICT_CLEAN);
        assert_int_not_equal(notes, 0);
    }
}

static void damage_is_survived(void **state) {
    uint64_t seed = 1;
    unsigned with_findings = 0;
    for (int round = 0; round < 600; round++) {
        g_autofree char *bytes = g_memdup2(sample, sample_size);
        for (uint64_t left = 1 + random_below(&seed, 8); left > 0; left--)
            bytes[random_below(&seed, sample_size)] =
                (char)random_below(&seed, round % 2 ? 256 : 9);
        unsigned notes = 0;
        with_findings += verdict_on(bytes, sample_size, &notes) == VERDICT_FINDINGS;
    }
    assert_in_range(with_findings, 300, 599);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_truncation_is_noticed),
                                       cmocka_unit_test(damage_is_survived)};
    return cmocka_run_group_tests(tests, load_sample, NULL);
}
