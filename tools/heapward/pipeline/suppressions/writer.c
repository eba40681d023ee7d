#include "pipeline/suppressions/writer.h"

#include "format/names.h"
#include "pipeline/suppressions/names.h"
#include "pipeline/suppressions/rule.h"
#include "pipeline/symbols/demangle.h"
#include "pipeline/verdict/fingerprint.h"

enum { NAME_LIMIT = 4096, WIDEST = 32 };
#define DIGITS "0123456789"

// A byte that could break the line or steer a terminal becomes a wildcard.
static void add_step(GString *out, const char *lead, const char *name, const char *tail) {
    g_string_append_printf(out, "   %s", lead);
    size_t length = strnlen(name, NAME_LIMIT);
    for (size_t index = 0; index < length; index++) {
        bool is_inner_space = name[index] == ' ' && index > 0 && index + 1 < length;
        g_string_append_c(out, g_ascii_isgraph(name[index]) || is_inner_space ? name[index] : '?');
    }
    g_string_append_printf(out, "%s\n", name[length] != '\0' || length == 0 ? "*" : tail);
}

static void add_ellipsis(GString *out) {
    g_string_append(out, "   ...\n");
}

static void add_module(GString *out, const char *path) {
    g_autofree char *name = g_strdup(path != NULL ? text_file_name(path) : "");
    char *version = strstr(name, ".so.");
    if (version != NULL)
        version[strlen(".so")] = '\0';
    add_step(out, path != NULL && strchr(path, '/') != NULL ? "obj:*/" : "obj:", name,
             version != NULL ? "*" : "");
}

static bool names_lambda(const char *symbol) {
    return text_after(symbol, "_Z") != NULL &&
           (strstr(symbol, "$_") != NULL || strstr(demangled(symbol), "{lambda") != NULL);
}

// The symbol with wildcards for the numbers of lambdas and without a clone's suffix, to be freed.
// Adding a lambda renumbers those after it: GCC's UlvE_ becomes UlvE0_, and Clang's 3$_9 becomes
// 4$_10.
static char *without_lambda_numbers(const char *symbol) {
    GString *out = g_string_new(NULL);
    for (const char *next = symbol; strchr("@.", *next) == NULL; next++) {
        size_t digits = strspn(next + 1, DIGITS);
        if (*next == 'E' && next[1 + digits] == '_') {
            g_string_append(out, "E*");
            next += digits;
        } else if (g_ascii_isdigit(*next) && text_after(next + 1, "$_") != NULL) {
            g_string_append(out, "?$_*");
            next += strlen("$_") + strspn(next + strlen("3$_"), DIGITS);
        } else {
            g_string_append_c(out, *next);
        }
    }
    return g_string_free(out, false);
}

// Constructors and destructors have twin symbols, of which Valgrind may pick the other.
static void add_symbol(GString *out, const char *symbol) {
    bool has_lambda = names_lambda(symbol);
    g_autofree char *name =
        has_lambda ? without_lambda_numbers(symbol) : g_strndup(symbol, strcspn(symbol, "@"));
    for (char *next = name; text_after(name, "_ZN") != NULL && *next != '\0'; next++) {
        if (strchr("CD", next[0]) != NULL && (next[1] == '1' || next[1] == '2') &&
            (next[2] == 'E' || next[2] == 'I'))
            next[1] = '?';
    }
    add_step(out, "fun:", name, has_lambda || strchr(symbol, '@') != NULL ? "*" : "");
}

static void add_frame(GString *out, const struct frame *frame) {
    bool is_template = false;
    if (frame->symbol == NULL) {
        add_module(out, frame->module);
    } else if (frame->inlined) {
        const char *name = brief_name(frame->symbol, &is_template);
        add_step(out, "fun:", name, is_template ? "*" : "");
    } else {
        add_symbol(out, frame->symbol);
    }
}

// Memcheck has frames of its own inside the function, and may know it by an alias.
static void add_libc_call(GString *out, const struct frame *frame) {
    add_ellipsis(out);
    if (frame->symbol == NULL) {
        add_module(out, frame->module);
        return;
    }
    const char *name = libc_name(frame->symbol);
    add_step(out, "fun:*", g_str_equal(name, "memcpy") ? "mem" : name, "*");
}

static void add_heap_call(GString *out, const char *symbol) {
    const char *name = libc_name(symbol);
    if (g_str_equal(symbol, "posix_memalign"))
        add_ellipsis(out);
    else if (g_str_equal(name, "memalign"))
        symbol = "*align*";
    else if (g_str_equal(name, "realloc"))
        symbol = "*alloc";
    add_step(out, "fun:", symbol, "");
}

static void add_stack(GString *out, const struct stack *stack, bool starts_in_heap) {
    size_t count = smaller(stack->shown, RULE_STEP_LIMIT / 2);
    for (size_t index = has_extra_frame(stack); index < count; index++) {
        const struct frame *frame = stack->frames[index];
        bool is_call = index == 0 && stack->has_call;
        if (is_call && starts_in_heap)
            add_heap_call(out, frame->symbol);
        else if (!is_call && !frame_is_in_libc(frame))
            add_frame(out, frame);
        else if (index + 1 == count || !frame_is_in_libc(stack->frames[index + 1]))
            add_libc_call(out, frame);
    }
}

// Valgrind tells accesses apart by their width, which Heapward does not always learn.
static bool needs_width(const struct finding *finding) {
    struct memcheck_error error = memcheck_error_of(finding);
    return error.kind == MEMCHECK_ADDRESS && error.width == 0 &&
           finding_main_stack(finding) != finding->allocated;
}

static void add_error_kind(GString *out, const struct finding *finding, unsigned likely_width) {
    static const char *const names[] = {
        [MEMCHECK_ADDRESS] = "Addr", [MEMCHECK_CONDITION] = "Cond",
        [MEMCHECK_VALUE] = "Value",  [MEMCHECK_PARAMETER] = "Param",
        [MEMCHECK_USER] = "User",    [MEMCHECK_FISHY] = "FishyValue",
        [MEMCHECK_FREE] = "Free",    [MEMCHECK_OVERLAP] = "Overlap",
        [MEMCHECK_POOL] = "Mempool"};
    struct memcheck_error error = memcheck_error_of(finding);
    g_string_append_printf(out, "   Memcheck:%s", names[error.kind]);
    if (error.kind == MEMCHECK_ADDRESS || error.kind == MEMCHECK_VALUE)
        g_string_append_printf(out, "%u", error.width != 0 ? error.width : likely_width);
    g_string_append_c(out, '\n');
    if (error.parameter != NULL)
        add_step(out, "", error.parameter, "");
}

static void add_rule(GString *out, const struct finding *finding, unsigned likely_width) {
    const struct stack *stack = finding_main_stack(finding);
    bool by_own_stack = stack != finding->allocated && stack != finding->cause.stack;
    if (stack == NULL || stack->shown == 0) {
        g_string_append_printf(out, "# no rule can match this %s, as it has no stack\n",
                               finding_label(finding));
        return;
    }
    g_string_append_printf(out, "{\n   %s-" FINGERPRINT_FORMAT "\n", finding_label(finding),
                           finding->fingerprint);
    if (finding->type == TYPE_LEAK)
        g_string_append_printf(out, "   Memcheck:Leak\n   match-leak-kinds: %s\n",
                               leak_class_name(finding->leak.leak_class));
    else if (by_own_stack && !finding_is_crash_or_hang(finding))
        add_error_kind(out, finding, likely_width);
    else
        g_string_append_printf(out, "   Heapward:%s\n", finding_name(finding));
    unsigned heap_calls = BAD_FREES | ERROR_BIT(FINDING_NEGATIVE_SIZE);
    add_stack(out, stack, !by_own_stack || (finding_bit(finding) & heap_calls) != 0);
    g_string_append(out, "}\n");
}

// The late damage that was joined to a write, which a rule for the write does not cover.
static struct finding late_part(const struct finding *finding) {
    struct finding late = *finding;
    late.error.detection = DETECTED_AT_END;
    return late;
}

void rule_write(GString *out, const struct finding *finding) {
    if (needs_width(finding))
        g_string_append(out, "# Valgrind needs the access's width after Addr; "
                             "--write-suppressions writes a rule for each.\n");
    add_rule(out, finding, 1);
}

void rule_write_with_late_damage(GString *out, const struct finding *finding) {
    struct finding late = late_part(finding);
    rule_write(out, finding);
    if (finding->has_late_damage)
        add_rule(out, &late, 1);
}

// Adds the rule unless an equal one, apart from its name, has been written.
static void add_rule_once(GString *out, const struct finding *finding, unsigned likely_width,
                          GHashTable *seen) {
    size_t start = out->len;
    add_rule(out, finding, likely_width);
    const char *name = strstr(out->str + start, "\n   ");
    const char *body = name != NULL ? strchr(name + 1, '\n') : out->str + start;
    if (!g_hash_table_add(seen, g_strdup(body)))
        g_string_truncate(out, start);
}

void rules_write(GString *out, const GPtrArray *findings) {
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (unsigned index = 0; index < findings->len; index++) {
        const struct finding *finding = findings->pdata[index];
        for (unsigned width = 1; width <= (needs_width(finding) ? WIDEST : 1); width *= 2)
            add_rule_once(out, finding, width, seen);
        struct finding late = late_part(finding);
        if (finding->has_late_damage)
            add_rule_once(out, &late, 1, seen);
    }
}
