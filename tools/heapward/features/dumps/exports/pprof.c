// Field numbers are those of profile.proto in github.com/google/pprof.
#include "features/dumps/analysis/naming.h"
#include "features/dumps/exports/exports.h"
#include "support/words.h"

enum { WIRE_NUMBER = 0, WIRE_BYTES = 2 };
enum {
    PROFILE_SAMPLE_TYPE = 1,
    PROFILE_SAMPLE = 2,
    PROFILE_MAPPING = 3,
    PROFILE_LOCATION = 4,
    PROFILE_FUNCTION = 5,
    PROFILE_STRING = 6,
    PROFILE_TIME = 9,
};
enum { TYPE_NAME = 1, TYPE_UNIT };
enum { SAMPLE_LOCATION = 1, SAMPLE_VALUE };
enum { MAPPING_ID = 1, MAPPING_FILE = 5, MAPPING_HAS_FUNCTIONS = 7, MAPPING_HAS_INLINES = 10 };
enum { LOCATION_ID = 1, LOCATION_MAPPING, LOCATION_LINE = 4 };
enum { LINE_FUNCTION = 1, LINE_NUMBER };
enum { FUNCTION_ID = 1, FUNCTION_NAME, FUNCTION_SYMBOL, FUNCTION_FILE };
enum { ONLY_MAPPING = 1 };

struct profile {
    GString *out;
    GHashTable *strings;   // each string's index, plus 1
    GHashTable *locations; // ids by frame; each has a function with the same id
};

static void add_number(GString *message, unsigned field, uint64_t number) {
    stream_add_number(message, field << 3 | WIRE_NUMBER);
    stream_add_number(message, number);
}

// Frees `part`.
static void add_message(GString *message, unsigned field, GString *part) {
    stream_add_number(message, field << 3 | WIRE_BYTES);
    stream_add_number(message, part->len);
    g_string_append_len(message, part->str, (gssize)part->len);
    g_string_free(part, true);
}

static uint64_t string_index(struct profile *profile, const char *bytes) {
    g_autofree char *string = valid_utf8(bytes != NULL ? bytes : "");
    unsigned number = GPOINTER_TO_UINT(g_hash_table_lookup(profile->strings, string));
    if (number == 0) {
        number = g_hash_table_size(profile->strings) + 1;
        add_message(profile->out, PROFILE_STRING, g_string_new(string));
        g_hash_table_insert(profile->strings, g_steal_pointer(&string), GUINT_TO_POINTER(number));
    }
    return number - 1;
}

static void add_sample_type(struct profile *profile, const char *name, const char *unit) {
    GString *type = g_string_new(NULL);
    add_number(type, TYPE_NAME, string_index(profile, name));
    add_number(type, TYPE_UNIT, string_index(profile, unit));
    add_message(profile->out, PROFILE_SAMPLE_TYPE, type);
}

// The mapping declares that the profile has all symbols, so that pprof looks for no binary.
static void add_mapping(struct profile *profile, const char *executable) {
    GString *mapping = g_string_new(NULL);
    add_number(mapping, MAPPING_ID, ONLY_MAPPING);
    add_number(mapping, MAPPING_FILE, string_index(profile, executable));
    for (unsigned field = MAPPING_HAS_FUNCTIONS; field <= MAPPING_HAS_INLINES; field++)
        add_number(mapping, field, true);
    add_message(profile->out, PROFILE_MAPPING, mapping);
}

static unsigned location_id(struct profile *profile, const struct frame *frame) {
    unsigned id = GPOINTER_TO_UINT(g_hash_table_lookup(profile->locations, frame));
    if (id != 0)
        return id;
    id = g_hash_table_size(profile->locations) + 1;
    g_hash_table_insert(profile->locations, (void *)frame, GUINT_TO_POINTER(id));
    g_autofree char *name = frame_name(frame);
    GString *function = g_string_new(NULL);
    add_number(function, FUNCTION_ID, id);
    add_number(function, FUNCTION_NAME, string_index(profile, name));
    add_number(function, FUNCTION_SYMBOL, string_index(profile, frame->symbol));
    add_number(function, FUNCTION_FILE, string_index(profile, frame->file));
    add_message(profile->out, PROFILE_FUNCTION, function);

    GString *line = g_string_new(NULL);
    add_number(line, LINE_FUNCTION, id);
    add_number(line, LINE_NUMBER, frame->line);
    GString *location = g_string_new(NULL);
    add_number(location, LOCATION_ID, id);
    add_number(location, LOCATION_MAPPING, ONLY_MAPPING);
    add_message(location, LOCATION_LINE, line);
    add_message(profile->out, PROFILE_LOCATION, location);
    return id;
}

// The frame of malloc is left out, or pprof would charge every byte to it.
static void add_sample(struct profile *profile, const struct site_total *site) {
    static const struct frame cut = {.function = CUT_STACK_MARK};
    const struct stack *stack = site->stack;
    GString *sample = g_string_new(NULL);
    for (size_t index = stack->has_call && stack->shown > 1; index < stack->shown; index++)
        add_number(sample, SAMPLE_LOCATION, location_id(profile, stack->frames[index]));
    if (stack->is_cut)
        add_number(sample, SAMPLE_LOCATION, location_id(profile, &cut));
    add_number(sample, SAMPLE_VALUE, site->own.blocks);
    add_number(sample, SAMPLE_VALUE, site->own.bytes);
    add_message(profile->out, PROFILE_SAMPLE, sample);
}

// pprof's format asks for gzip. A profile is small, so its blocks are stored as they are.
static GString *in_gzip(const GString *content) {
    static const char header[] = {0x1f, (char)0x8b, 8, 0, 0, 0, 0, 0, 0, 3};
    GString *out = g_string_new_len(header, sizeof header);
    for (size_t done = 0; done < content->len;) {
        uint16_t length = (uint16_t)smaller(content->len - done, UINT16_MAX);
        const uint16_t lengths[] = {length, (uint16_t)~length};
        g_string_append_c(out, (char)(done + length == content->len));
        g_string_append_len(out, (const char *)lengths, sizeof lengths);
        g_string_append_len(out, content->str + done, length);
        done += length;
    }
    const uint32_t trailer[] = {dump_checksum(0, content->str, content->len),
                                (uint32_t)content->len};
    return g_string_append_len(out, (const char *)trailer, sizeof trailer);
}

GString *export_pprof(const struct sites *sites) {
    g_autoptr(GString) out = g_string_new(NULL);
    g_autoptr(GHashTable) strings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) locations = g_hash_table_new(NULL, NULL);
    struct profile profile = {out, strings, locations};
    string_index(&profile, "");
    add_sample_type(&profile, "inuse_objects", "count");
    add_sample_type(&profile, "inuse_space", "bytes");
    add_mapping(&profile, sites->dump->executable);
    add_number(out, PROFILE_TIME, sites->dump->time * 1000000000);
    for (unsigned index = 0; index < sites->list->len; index++)
        add_sample(&profile, sites->list->pdata[index]);
    return in_gzip(out);
}
