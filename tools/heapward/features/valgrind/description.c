#include "features/valgrind/description.h"

#include "pipeline/outputs/sentences.h"
#include "pipeline/suppressions/memcheck_error.h"

#include <inttypes.h>

__attribute__((format(printf, 3, 4))) static void
remark(struct description *description, const struct stack *stack, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    description->remarks[description->count++] =
        (struct remark){g_strdup_vprintf(format, arguments), stack};
    va_end(arguments);
}

void description_clear(void *description) {
    struct description *described = description;
    for (size_t index = 0; index < described->count; index++)
        g_free(described->remarks[index].text);
    g_free(described->context);
}

// Without the marks of a fortified variant: __read_chk is "read". To be freed.
static char *plain_call(const struct stack *stack) {
    const char *call = stack_call(stack);
    call += strspn(call, "_");
    return g_strndup(call, strlen(call) - (g_str_has_suffix(call, "_chk") ? strlen("_chk") : 0));
}

// A page fault does not give the size of the access, but tools that parse this line expect a
// number.
static void say_access(struct description *description, const struct finding *finding,
                       uint64_t width) {
    const struct finding_entry *error = &finding->error;
    bool read_pointer = error->detection == DETECTED_BY_POINTER;
    bool writes = !read_pointer && (is_late(error) || error->access == ACCESS_WRITE);
    if (width == 0 || is_late(error))
        width = MAX(error->length, 1);
    description->kind = writes ? "InvalidWrite" : "InvalidRead";
    remark(description, finding->stack, "Invalid %s of size %" PRIu64, writes ? "write" : "read",
           read_pointer ? sizeof(void *) : width);
}

static void say_free(struct description *description, const struct finding *finding) {
    bool is_mismatch = finding->error.kind == FINDING_MISMATCHED_FREE;
    description->kind = is_mismatch ? "MismatchedFree" : "InvalidFree";
    remark(description, finding->stack, "%s",
           is_mismatch ? "Mismatched free() / delete / delete []"
                       : "Invalid free() / delete / delete[] / realloc()");
}

// `parameter` is as "malloc(size)".
static void say_fishy(struct description *description, const struct finding *finding,
                      const char *parameter) {
    const char *argument = strrchr(parameter, '(') + 1;
    description->kind = "FishyValue";
    remark(description, finding->stack,
           "Argument '%.*s' of function %.*s has a fishy (possibly negative) value: %" PRId64,
           (int)strlen(argument) - 1, argument, (int)(argument - parameter) - 1, parameter,
           (int64_t)finding->error.size);
}

static void say_overlap(struct description *description, const struct finding *finding) {
    const struct finding_entry *error = &finding->error;
    g_autofree char *call = plain_call(finding->stack);
    // The calls whose last argument is the number of bytes that they write.
    static const char *const counted[] = {"memcpy", "mempcpy", "strncpy", "stpncpy", NULL};
    g_autofree char *count = g_strv_contains(counted, call)
                                 ? g_strdup_printf(", %" PRIu64, error->length)
                                 : g_strdup("");
    description->kind = "Overlap";
    remark(description, finding->stack,
           "Source and destination overlap in %s(0x%" PRIx64 ", 0x%" PRIx64 "%s)", call,
           error->address, error->source, count);
}

#define ADDRESS_IS "Address 0x%" PRIx64 " is "

static void say_block(struct description *description, const struct finding *finding) {
    const struct finding_entry *error = &finding->error;
    // Memcheck names where an instruction's access starts, but a call's first bad byte.
    bool is_access = error->detection == DETECTED_EXACTLY && error->kind != FINDING_UNINITIALIZED;
    uint64_t address = is_access ? error->source : error->address;
    int64_t offset = error->block != 0 ? (int64_t)(address - error->block) : 0;
    bool is_after = offset > 0 && (uint64_t)offset >= error->size;
    is_after |= offset == 0 && error->size == 0 && error->kind == FINDING_OVERRUN;
    uint64_t distance = offset < 0 ? -(uint64_t)offset : (uint64_t)offset;
    const char *relation = offset < 0 ? "before" : is_after ? "after" : "inside";
    bool is_freed = finding->freed != NULL || error->kind == FINDING_USE_AFTER_FREE ||
                    error->kind == FINDING_DOUBLE_FREE;
    bool is_of_pool = g_str_equal(stack_call(finding->allocated), "VALGRIND_MEMPOOL_ALLOC");
    remark(description, is_freed ? finding->freed : finding->allocated,
           ADDRESS_IS "%s bytes %s a block of size %s %s", address,
           GROUPED(distance - (is_after ? error->size : 0)), relation, GROUPED(error->size),
           is_freed     ? "free'd"
           : is_of_pool ? "client-defined"
                        : "alloc'd");
    if (is_freed && finding->allocated != NULL)
        remark(description, finding->allocated, "Block was alloc'd at");
}

static void say_address(struct description *description, const struct finding *finding) {
    const struct finding_entry *error = &finding->error;
    const struct frame *global = finding->global;
    if (error->block != 0 || finding->allocated != NULL || finding->freed != NULL)
        say_block(description, finding);
    else if (global != NULL && global->symbol != NULL)
        remark(description, NULL, ADDRESS_IS "inside data symbol \"%s\"", error->address,
               global->symbol);
    else if (error->place == PLACE_STACK)
        remark(description, NULL, ADDRESS_IS "on a thread's stack", error->address);
    else
        remark(description, NULL, ADDRESS_IS "not stack'd, malloc'd or (recently) free'd",
               error->address);
}

// Memcheck always shows the stack of the bad access. Adds a remark if this stack is only where the
// damage was noticed.
static void say_caveat(struct description *description, const struct finding *finding) {
    g_autofree char *sentence = finding_sentence(finding);
    if (finding_noticed(finding) != NULL)
        remark(description, NULL, "The first stack is not the write, which was noticed only %s%s",
               finding_noticed(finding),
               finding->pinpoint == PINPOINT_NOT_ASKED ? "; HEAPWARD_OPTIONS=--pinpoint finds it"
                                                       : "");
    else if (finding->error.detection == DETECTED_BY_POINTER ||
             (finding->error.kind == FINDING_MISMATCHED_FREE &&
              finding->error.mismatch > MISMATCH_FAMILY))
        remark(description, NULL, "In short: %s", sentence);
}

// Describes a crash or a hang after a refused allocation. Memcheck has no kind for these, as it
// never refuses one.
static void say_ending(struct description *description, const struct finding *finding) {
    g_autofree char *sentence = finding_sentence(finding);
    description->kind = "ClientCheck";
    remark(description, finding->stack, "%s", sentence);
    remark(description, finding->cause.stack, "The allocation was refused at");
}

static void say_headline(struct description *description, const struct finding *finding,
                         struct memcheck_error error) {
    bool is_value = finding->error.kind == FINDING_UNINITIALIZED;
    switch (error.kind) {
    case MEMCHECK_ADDRESS:
        say_access(description, finding, error.width);
        break;
    case MEMCHECK_CONDITION:
        description->kind = "UninitCondition";
        remark(description, finding->stack,
               "Conditional jump or move depends on uninitialised value(s)");
        break;
    case MEMCHECK_VALUE:
        description->kind = "UninitValue";
        remark(description, finding->stack, "Use of uninitialised value of size %u", error.width);
        break;
    case MEMCHECK_PARAMETER:
        description->kind = "SyscallParam";
        remark(description, finding->stack, "Syscall param %s %s %s byte(s)", error.parameter,
               error.is_in_register ? "contains" : "points to",
               is_value ? "uninitialised" : "unaddressable");
        break;
    case MEMCHECK_USER:
        description->kind = "ClientCheck";
        remark(description, finding->stack, "%s byte(s) found during client check request",
               is_value ? "Uninitialised" : "Unaddressable");
        break;
    case MEMCHECK_FISHY:
        say_fishy(description, finding, error.parameter);
        break;
    case MEMCHECK_FREE:
        say_free(description, finding);
        break;
    case MEMCHECK_POOL:
        description->kind = "InvalidMemPool";
        remark(description, finding->stack, "Illegal memory pool address");
        break;
    case MEMCHECK_OVERLAP:
        say_overlap(description, finding);
        break;
    case MEMCHECK_OTHER:
        say_ending(description, finding);
    }
}

// A finding about a value has the address that it came from, even if a copy of it was used.
static bool has_address(const struct finding_entry *error, struct memcheck_error memcheck) {
    if (error->kind != FINDING_UNINITIALIZED)
        return memcheck.kind != MEMCHECK_FISHY && memcheck.kind != MEMCHECK_OVERLAP &&
               memcheck.kind != MEMCHECK_OTHER;
    bool is_about_memory = memcheck.kind == MEMCHECK_USER ||
                           (memcheck.kind == MEMCHECK_PARAMETER && !memcheck.is_in_register);
    return is_about_memory && error->block != 0;
}

// Memcheck goes by the innermost four return addresses.
static void add_to_context(GString *context, const struct stack *stack) {
    enum { COMPARED_FRAMES = 4 };
    size_t left = COMPARED_FRAMES;
    for (size_t index = 0; stack != NULL && index < stack->count && left > 0; index++) {
        const struct frame *frame = stack->frames[index];
        g_string_append_printf(context, " %p %p %" PRIx64, (const void *)frame->module,
                               (const void *)frame->symbol, frame->offset);
        left -= !frame->inlined;
    }
}

// Late damage has no stack of the write to go by.
static char *context_of(const struct description *description, struct memcheck_error error) {
    const struct finding *finding = description->finding;
    GString *context = g_string_new(description->kind);
    if (error.parameter != NULL)
        g_string_append_printf(context, " %d %s", error.is_in_register, error.parameter);
    g_string_append_printf(context, " %d", finding->error.kind == FINDING_UNINITIALIZED);
    add_to_context(context, finding->stack);
    if (is_late(&finding->error)) {
        add_to_context(context, finding->allocated);
        add_to_context(context, finding->freed);
    }
    return g_string_free(context, false);
}

struct description describe_error(const struct finding *finding, bool shows_origin) {
    struct description description = {.finding = finding,
                                      .thread = MAX(finding->error.thread, 1),
                                      .occurrences = finding->error.count};
    struct memcheck_error error = memcheck_error_of(finding);
    say_headline(&description, finding, error);
    description.context = context_of(&description, error);
    // Tools that parse the output expect a stack, so the block's history is used in its place.
    if (finding->stack == NULL)
        description.remarks[0].stack = finding->freed != NULL ? finding->freed : finding->allocated;
    if (has_address(&finding->error, error))
        say_address(&description, finding);
    if (shows_origin && finding->error.kind == FINDING_UNINITIALIZED && finding->allocated != NULL)
        remark(&description, finding->allocated,
               "Uninitialised value was created by a heap allocation");
    say_caveat(&description, finding);
    return description;
}

const char *leak_state(enum leak_class leak_class) {
    static const char *const states[LEAK_CLASS_COUNT] = {"definitely lost", "indirectly lost",
                                                         "possibly lost", "still reachable"};
    return states[leak_class];
}

static struct phrase count_phrase(uint64_t now, const uint64_t *before) {
    struct phrase phrase;
    if (before == NULL)
        g_snprintf(phrase.text, sizeof phrase.text, "%s", GROUPED(now));
    else
        g_snprintf(phrase.text, sizeof phrase.text, "%s (%c%s)", GROUPED(now),
                   now >= *before ? '+' : '-', GROUPED(MAX(now, *before) - MIN(now, *before)));
    return phrase;
}

// One member of an amount, as "80", or as "80 (+40)" if `earlier` is not NULL.
#define COUNT(now, earlier, member)                                                                \
    (count_phrase((now).member, (earlier) != NULL ? &(earlier)->member : NULL).text)

char *bytes_in_blocks(struct amount amount, const struct amount *earlier) {
    return g_strdup_printf("%s bytes in %s blocks", COUNT(amount, earlier, bytes),
                           COUNT(amount, earlier, blocks));
}

static struct amount with_held_bytes(struct amount own, struct amount held) {
    add_count(&own.bytes, held.bytes);
    return own;
}

struct description describe_leak(const struct finding *finding, unsigned record, unsigned records,
                                 const struct earlier_leak *earlier) {
    static const char *const kinds[LEAK_CLASS_COUNT] = {
        "Leak_DefinitelyLost", "Leak_IndirectlyLost", "Leak_PossiblyLost", "Leak_StillReachable"};
    const struct leak_entry *leak = &finding->leak;
    struct description description = {.finding = finding,
                                      .kind = kinds[leak->leak_class],
                                      .thread = MAX(leak->thread, 1),
                                      .leaked = with_held_bytes(leak->own, leak->held)};
    struct amount total =
        earlier != NULL ? with_held_bytes(earlier->own, earlier->held) : leak->own;
    const struct amount *earlier_total = earlier != NULL ? &total : NULL;
    const struct amount *earlier_own = earlier != NULL ? &earlier->own : NULL;
    const struct amount *earlier_held = earlier != NULL ? &earlier->held : NULL;
    g_autoptr(GString) bytes = g_string_new(COUNT(description.leaked, earlier_total, bytes));
    if (leak->held.bytes > 0)
        g_string_append_printf(bytes, " (%s direct, %s indirect)",
                               COUNT(leak->own, earlier_own, bytes),
                               COUNT(leak->held, earlier_held, bytes));
    remark(&description, finding->allocated, "%s bytes in %s blocks are %s in loss record %s of %s",
           bytes->str, COUNT(leak->own, earlier_own, blocks), leak_state(leak->leak_class),
           GROUPED(record), GROUPED(records));
    return description;
}
