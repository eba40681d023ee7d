// Whatever a dump holds, it is refused with a cause, or every view of it is text and valid JSON.
#include "features/dumps/exports/exports.h"
#include "features/dumps/file/reader.h"
#include "features/dumps/views/view.h"
#include "fuzz.h"

#include <inttypes.h>

// Hardly a mutation would get past them otherwise.
static void mend_checksums(uint8_t *bytes, size_t length) {
    uint32_t checksum = dump_checksum(0, bytes, smaller(length, sizeof(struct dump_header)));
    struct dump_section section;
    for (size_t offset = sizeof(struct dump_header); offset + sizeof section <= length;) {
        memcpy(&section, bytes + offset, sizeof section);
        size_t end = offset + sizeof section + section.stored_size;
        if (end + sizeof checksum > length)
            return;
        checksum = dump_checksum(checksum, bytes + offset, end - offset);
        memcpy(bytes + end, &checksum, sizeof checksum);
        offset = end + sizeof checksum;
    }
}

// A fuzzer must not open the files that its input names.
static void forget_folders(GString *modules) {
    for (size_t index = 0; index < modules->len; index++) {
        if (modules->str[index] == '/')
            modules->str[index] = '_';
    }
}

static struct view view_of(const struct dump *dump, const struct options *options) {
    return (struct view){.options = options,
                         .dump = dump,
                         .printer = printer_on(g_string_new(NULL), false),
                         .json = json_object()};
}

static void require_well_formed(struct view *view) {
    g_autoptr(GString) out = view->printer.out;
    REQUIRE(g_utf8_validate(out->str, (gssize)out->len, NULL) && strchr(out->str, '\033') == NULL);
    json_write(g_string_truncate(out, 0), view->json);
    json_t *parsed = json_loadb(out->str, out->len, 0, NULL);
    REQUIRE(parsed != NULL);
    json_decref(parsed);
}

static void try_view(const struct dump *dump, const struct options *options, view_function *show,
                     const char *operand) {
    struct view view = view_of(dump, options);
    view.operand = operand;
    show(&view);
    site_analysis_clear(&view.analysis);
    require_well_formed(&view);
}

static void try_by_site(const struct dump *dump, const struct options *options) {
    struct filter filter = filter_of(options);
    struct sites sites = sites_find(dump, &filter);
    struct retention retention = retention_find(dump, PREFER_VARIABLES);
    sites_add_holdings(&sites, &retention);
    struct growth growth = growth_new();
    growth_add(&growth, &sites, &retention, true);
    growth_finish(&growth);
    struct view view = view_of(dump, options);
    view_diff(&view, &growth, &retention);
    require_well_formed(&view);
    g_string_free(export_folded(&sites, BY_BYTES), true);
    g_string_free(export_pprof(&sites), true);
    growth_clear(&growth);
    retention_clear(&retention);
    sites_clear(&sites);
}

static void try_views(const struct dump *dump) {
    static view_function *const views[] = {view_summary, view_top, view_leaks, view_map,
                                           view_verify};
    struct options options;
    options_set_defaults(&options);
    options.ranking = BY_RETAINED;
    for (size_t index = 0; index < COUNT_OF(views); index++)
        try_view(dump, &options, views[index], NULL);
    if (dump->samples->len != 0)
        try_view(dump, &options, view_timeline, NULL);
    try_by_site(dump, &options);
    for (uint32_t index = 0; index < dump->chunk_count; index += dump->chunk_count / 4 + 1) {
        const struct chunk *chunk = &dump->chunks[index];
        g_autofree char *address = g_strdup_printf("0x%" PRIx64, block_address(chunk));
        try_view(dump, &options, view_block, address);
        try_view(dump, &options, view_pointers, address);
        if (is_live(chunk))
            try_view(dump, &options, view_why, address);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    g_autofree uint8_t *copy = memcpy(g_malloc(length + 1), bytes, length);
    mend_checksums(copy, length);
    FILE *file = fmemopen(copy, length, "r");
    REQUIRE(file != NULL);
    struct streams streams;
    streams_init(&streams);
    g_autofree char *fault = streams_read(&streams, file);
    (void)fclose(file);
    forget_folders(streams.of[STREAM_MODULES]);
    struct dump_names *names = dump_names_new();
    struct dump *dump = fault == NULL ? dump_decode(&streams, names, &fault) : NULL;
    REQUIRE((dump == NULL) == (fault != NULL));
    if (dump != NULL)
        try_views(dump);
    dump_free(dump);
    dump_names_free(names);
    streams_clear(&streams);
    return 0;
}
