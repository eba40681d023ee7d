#include "base/text.h"
#include "features/valgrind/flags.h"
#include "format/record.h"
#include "support/output_file.h"

#include <limits.h>

#define FIELD(type) G_STRUCT_MEMBER(type, settings, flag->offset)
#define APPLIER(name)                                                                              \
    static const char *name(struct settings *settings, const struct flag *flag,                    \
                            G_GNUC_UNUSED const char *value)

// The index of `word` among words that | separates, or -1.
static int index_among(const char *word, const char *words) {
    g_auto(GStrv) list = g_strsplit(words, "|", -1);
    for (int index = 0; list[index] != NULL; index++) {
        if (g_str_equal(list[index], word))
            return index;
    }
    return -1;
}

static const char *must_be(struct settings *settings, const char *words) {
    return settings_keep(settings, g_strconcat("the value must be ", words, NULL));
}

static const char *read_number(struct settings *settings, const struct flag *flag,
                               const char *value, uint64_t *number) {
    const char *digits = text_after(value, "0x");
    if (g_ascii_string_to_unsigned(digits != NULL ? digits : value, digits != NULL ? 16 : 10,
                                   flag->lowest, flag->highest, number, NULL))
        return NULL;
    g_autofree char *range = g_strdup_printf("from %zu to %zu", flag->lowest, flag->highest);
    return must_be(settings, range);
}

APPLIER(turn_on) {
    FIELD(bool) = true;
    return NULL;
}

APPLIER(set_switch) {
    FIELD(bool) = !g_str_equal(value, "no");
    return index_among(value, flag->value) >= 0 ? NULL : must_be(settings, flag->value);
}

APPLIER(set_choice) {
    int index = index_among(value, flag->value);
    FIELD(unsigned) = (unsigned)index;
    return index >= 0 ? NULL : must_be(settings, flag->value);
}

APPLIER(set_number) {
    return read_number(settings, flag, value, &FIELD(uint64_t));
}

APPLIER(set_text) {
    FIELD(const char *) = value;
    return NULL;
}

APPLIER(add_text) {
    g_ptr_array_add(FIELD(GPtrArray *), (char *)value);
    return NULL;
}

APPLIER(check_tool) {
    (void)settings;
    return g_str_equal(value, flag->value) ? NULL : "Heapward stands in for memcheck only";
}

APPLIER(set_leak_kinds) {
    FIELD(unsigned) = g_str_equal(value, "all") ? EVERY_LEAK_CLASS : 0;
    if (index_among(value, "all|none") >= 0)
        return NULL;
    g_auto(GStrv) kinds = g_strsplit(value, ",", -1);
    for (char **kind = kinds; *kind != NULL; kind++) {
        int index = index_among(*kind, "definite|indirect|possible|reachable");
        if (index < 0)
            return must_be(settings, "all, none, or some of definite,indirect,possible,reachable");
        FIELD(unsigned) |= 1U << index;
    }
    return NULL;
}

// --show-reachable=yes shows every class, while no hides only its own.
APPLIER(show_leaks) {
    if (g_str_equal(value, "no"))
        settings->shown_leaks &= ~flag->leak_classes;
    else if (flag->leak_classes == 1 << LEAK_REACHABLE)
        settings->shown_leaks = EVERY_LEAK_CLASS;
    else
        settings->shown_leaks |= flag->leak_classes;
    return index_among(value, flag->value) >= 0 ? NULL : must_be(settings, flag->value);
}

APPLIER(set_descriptor) {
    uint64_t number = 0;
    bool discards = g_str_equal(value, "-1");
    const char *fault = discards ? NULL : read_number(settings, flag, value, &number);
    FIELD(struct destination) = (struct destination){
        .name = discards ? "/dev/null"
                         : settings_keep(settings, g_strdup_printf("/dev/fd/%zu", number))};
    return fault;
}

// `*cursor` is after "%q{", and is left at the closing brace.
static const char *add_variable(GString *name, const char **cursor) {
    g_autofree char *variable = g_strndup(*cursor, strcspn(*cursor, "}"));
    *cursor += strlen(variable);
    if (**cursor != '}')
        return "%q{ is not closed";
    if (g_getenv(variable) == NULL)
        return "the environment variable is not set";
    g_autofree char *value = output_name_for(g_getenv(variable));
    g_string_append(name, value);
    return NULL;
}

APPLIER(set_file) {
    struct destination *destination = &FIELD(struct destination);
    *destination = (struct destination){.is_file = true};
    g_autoptr(GString) name = g_string_new(g_str_equal(value, "-") ? "./" : "");
    const char *fault = *value == '\0' ? "the name is empty" : NULL;
    for (const char *next = value; fault == NULL && *next != '\0'; next++) {
        if (*next != '%') {
            g_string_append_c(name, *next);
        } else if (g_str_has_prefix(++next, "q{")) {
            next += 2;
            fault = add_variable(name, &next);
        } else if (*next == 'p' || *next == '%' || *next == 'n') {
            g_string_append(name, *next == 'p' ? "%p" : *next == '%' ? "%%" : "1");
            destination->is_per_process |= *next == 'p';
        } else {
            fault = "only p, n, q{VARIABLE} or % may follow a %";
        }
    }
    destination->name = settings_keep(settings, g_strdup(name->str));
    return fault;
}

APPLIER(pass_on) {
    const char *word = settings_keep(settings, g_strconcat(flag->option, "=", value, NULL));
    if (invocation_add_option(&settings->invocation, word, GROUPS_OF_RUN))
        return NULL;
    return settings_keep(settings, g_strconcat("it stands for ", flag->option, NULL));
}

APPLIER(pass_on_byte) {
    g_autofree char *number = g_strconcat(g_str_has_prefix(value, "0x") ? "" : "0x", value, NULL);
    return pass_on(settings, flag, number);
}

#define INTO(field) .offset = offsetof(struct settings, field)
#define SWITCH(field, default) "no|yes", set_switch, INTO(field), .fallback = default

const struct flag flags[] = {
    {"tool", "memcheck", check_tool, .help = "Any other tool is an error."},
    {"leak-check", "no|summary|full|yes", set_choice, INTO(leak_check), .fallback = "summary",
     .help = "Leaks are listed, and are errors, only with full or yes."},
    {"show-leak-kinds", "KINDS", set_leak_kinds, INTO(shown_leaks), .fallback = "definite,possible",
     .help = "The leaks to list: definite, indirect, possible, reachable, all, none."},
    {"errors-for-leak-kinds", "KINDS", set_leak_kinds, INTO(error_leaks),
     .fallback = "definite,possible", .help = "The leaks that count as errors."},
    {"show-reachable", "no|yes", show_leaks, .leak_classes = 1 << LEAK_REACHABLE,
     .help = "yes lists every kind of leak."},
    {"show-possibly-lost", "no|yes", show_leaks, .leak_classes = 1 << LEAK_POSSIBLE,
     .help = "List possible leaks."},
    {"run-libc-freeres", SWITCH(libc_freeres, "yes"),
     .help = "Leave out the blocks that the C library keeps for itself."},
    {"run-cxx-freeres", SWITCH(cxx_freeres, "yes"), .help = "Likewise for the C++ library."},
    {"undef-value-errors", SWITCH(undefined_values, "yes"),
     .help = "Report uses of heap memory that was never written."},
    {"track-origins", SWITCH(track_origins, "no"),
     .help = "Show where such memory was allocated, at no cost."},
    {"partial-loads-ok", SWITCH(partial_loads, "yes"),
     .help = "Allow an aligned load that runs past the end of its block."},
    {"track-fds", "no|yes|all", set_choice, INTO(track_descriptors), .fallback = "no",
     .help = "List the descriptors that are open at exit; with all, the standard three too."},
    {"show-mismatched-frees", SWITCH(mismatched_frees, "yes"),
     .help = "Report a block that is released by the wrong function."},
    {"error-exitcode", "N", set_number, INTO(error_exitcode), .fallback = "0", .highest = INT_MAX,
     .help = "Exit status when there is an error; 0 leaves the program's own."},
    {"suppressions", "FILE", pass_on, .option = "--suppressions",
     .help = "Hide the errors that the file's rules match. Repeatable."},
    {"default-suppressions", SWITCH(default_suppressions, "yes"),
     .help = "Hide the harmless uses of unwritten memory in zlib, Xlib and PHP."},
    {"gen-suppressions", "no|yes|all", set_choice, INTO(gen_suppressions), .fallback = "no",
     .help = "Print a rule after each error; yes does not stop to ask."},
    {"show-error-list", "no|yes|all", set_switch, INTO(lists_suppressions), .fallback = "no",
     .letter = 's', .help = "List the suppressions that were used."},
    {"trace-children", SWITCH(trace_children, "no"),
     .help = "Also check the programs that are started by exec."},
    {"trace-children-skip", "GLOB,...", set_text, INTO(skipped_programs),
     .help = "But not these programs, nor what they start."},
    {"trace-children-skip-by-arg", "GLOB,...", set_text, INTO(skipped_arguments),
     .help = "Nor programs with such an argument."},
    {"child-silent-after-fork", SWITCH(child_silent, "no"),
     .help = "Do not judge a forked child before it calls exec."},
    {"num-callers", "N", set_number, INTO(callers), .fallback = "12", .lowest = 1, .highest = 500,
     .help = "Frames in a stack; at most 128 are kept."},
    {"main-stacksize", "BYTES", set_number, INTO(main_stack_size), .highest = LONG_MAX,
     .help = "Raise the limit on the stack's size to this."},
    {"redzone-size", "BYTES", pass_on, .option = "--guard", .help = "As --guard."},
    {"freelist-vol", "BYTES", pass_on, .option = "--quarantine", .help = "As --quarantine."},
    {"free-fill", "HEX", pass_on_byte, .option = "--poison", .help = "As --poison."},
    {"log-file", "FILE", set_file, INTO(log),
     .help = "Write the log to FILE. %p is the process id, and %q{NAME} an environment variable."},
    {"log-fd", "N", set_descriptor, INTO(log), .highest = INT_MAX,
     .help = "Write the log to this descriptor, not to standard error."},
    {"xml", SWITCH(xml, "no"), .help = "Report in XML, protocol 4. Implies --leak-check=full."},
    {"xml-file", "FILE", set_file, INTO(xml_output), .help = "Where the XML goes, as --log-file."},
    {"xml-fd", "N", set_descriptor, INTO(xml_output), .highest = INT_MAX,
     .help = "Where the XML goes, as --log-fd."},
    {"xml-user-comment", "XML", set_text, INTO(xml_comment), .help = "Copied into the XML."},
    {"error-markers", "BEGIN,END", set_text, INTO(markers), .help = "Lines around each error."},
    {"fullpath-after", "TEXT", add_text, INTO(path_prefixes),
     .help = "Show the paths of source files, from after TEXT on. Repeatable."},
    {"demangle", SWITCH(demangle, "yes"), .help = "Show C++ names as they are written."},
    {"show-below-main", SWITCH(below_main, "no"), .help = "Go on with stacks below main."},
    {"command-line-only", SWITCH(command_line_only, "no"),
     .help = "Do not read ~/.valgrindrc, VALGRIND_OPTS and ./.valgrindrc."},
    {"quiet", NULL, turn_on, INTO(quiet), .letter = 'q', .help = "Print only errors and warnings."},
    {"verbose", NULL, turn_on, INTO(verbose), .letter = 'v', .help = "Undo -q, and imply -s."},
    {"version", NULL, turn_on, INTO(version),
     .help = "Print valgrind-" IMITATED_VERSION "; with -v, Heapward's version too."},
    {"help", NULL, turn_on, INTO(help), .letter = 'h', .help = "Print the help."},
};

const size_t flag_count = COUNT_OF(flags);
