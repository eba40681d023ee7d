#include "pipeline/outputs/sentences.h"
#include "format/system_calls.h"

#include "support/words.h"

#include <inttypes.h>
#include <signal.h>

#define ADD g_string_append_printf

const char *finding_title(const struct finding *finding) {
    static const char *const titles[FINDING_KIND_COUNT] = {
        [FINDING_OVERRUN] = "overrun",
        [FINDING_UNDERRUN] = "underrun",
        [FINDING_USE_AFTER_FREE] = "use after free",
        [FINDING_DOUBLE_FREE] = "double free",
        [FINDING_INVALID_FREE] = "invalid free",
        [FINDING_MISMATCHED_FREE] = "mismatched free",
        [FINDING_OVERLAP] = "overlap",
        [FINDING_UNINITIALIZED] = "uninitialized memory",
        [FINDING_CRASH] = "crash",
        [FINDING_HANG] = "hang",
        [FINDING_NEGATIVE_SIZE] = "negative size",
    };
    return finding->type == TYPE_LEAK ? "leak" : titles[finding->error.kind];
}

// The intercepted function without its parameters, such as "operator delete[]".
static const char *call_name(const struct stack *stack, const char *fallback) {
    if (stack == NULL || !stack->has_call)
        return fallback;
    const char *function = stack->frames[0]->function;
    g_autofree char *name = g_strndup(function, strcspn(function, "("));
    return g_intern_string(name);
}

static void add_block(GString *out, const struct finding *finding) {
    const struct finding_entry *error = &finding->error;
    bool is_freed = finding->freed != NULL || error->kind == FINDING_USE_AFTER_FREE;
    g_string_append(out, is_freed ? "a freed block" : "a block");
    if (error->block != 0 || error->size != 0)
        ADD(out, " of %s", COUNTED(error->size, "byte"));
}

// Where the address is, from the block's point of view.
static void add_position(GString *out, const struct finding *finding) {
    const struct finding_entry *error = &finding->error;
    int64_t offset = offset_in_block(error);
    if (error->block == 0)
        g_string_append(out, "in ");
    else if (offset < 0)
        ADD(out, "at offset %" PRId64 ", %s before ", offset, COUNTED(-(uint64_t)offset, "byte"));
    else if ((uint64_t)offset < error->size)
        ADD(out, "at offset %" PRId64 " in ", offset);
    else if ((uint64_t)offset == error->size)
        ADD(out, "at offset %" PRId64 ", just past the end of ", offset);
    else
        ADD(out, "at offset %" PRId64 ", %s past the end of ", offset,
            COUNTED((uint64_t)offset - error->size, "byte"));
    add_block(out, finding);
}

static void add_place(GString *out, const struct finding *finding) {
    static const char *const places[] = {
        [PLACE_UNKNOWN] = "was never allocated",
        [PLACE_STACK] = "is on a thread's stack",
        [PLACE_GLOBAL] = "is in global data",
        [PLACE_MAPPING] = "is in a mapping that is not the heap's",
        [PLACE_UNMAPPED] = "is not mapped",
        [PLACE_FREE_HEAP] = "is in the heap, but in no block; it may have been freed long ago",
    };
    const struct frame *global = finding->global;
    if (global != NULL && global->function != NULL)
        ADD(out, "is in the global %s", global->function);
    else
        g_string_append(out, places[finding->error.place]);
    if (global != NULL)
        ADD(out, " of %s", text_file_name(global->module));
}

// An overrun that is not past the end of a block, but on memory that a client request has closed.
static bool is_forbidden_access(const struct finding_entry *error) {
    if (error->kind != FINDING_OVERRUN || is_late(error))
        return false;
    return error->block != 0 ? error->address - error->block < error->size
                             : error->place != PLACE_UNKNOWN && error->place != PLACE_FREE_HEAP;
}

static void add_forbidden_position(GString *out, const struct finding *finding) {
    const struct finding_entry *error = &finding->error;
    if (error->block != 0) {
        add_position(out, finding);
    } else {
        ADD(out, "at 0x%" PRIx64 ", which ", error->address);
        add_place(out, finding);
    }
    if (error->place != PLACE_UNMAPPED)
        g_string_append(out, "; the program has declared that memory inaccessible");
}

static void add_access(GString *out, const struct finding *finding) {
    static const char *const nouns[] = {
        [ACCESS_NONE] = "access", [ACCESS_READ] = "read", [ACCESS_WRITE] = "write"};
    const struct finding_entry *error = &finding->error;
    g_string_append(out, nouns[is_late(error) ? ACCESS_WRITE : error->access]);
    if (error->length != 0)
        ADD(out, " of %s", COUNTED(error->length, "byte"));
    if (error->detection == DETECTED_IN_CALL)
        ADD(out, " by %s", call_name(finding->stack, "a call"));
    bool starts_earlier = error->source != 0 && error->source < error->address;
    if (starts_earlier && error->detection == DETECTED_EXACTLY && error->block != 0)
        ADD(out, " from offset %" PRId64, access_offset_in_block(error));
    g_string_append(out, starts_earlier ? " goes out of bounds " : " ");
    if (is_forbidden_access(error))
        add_forbidden_position(out, finding);
    else
        add_position(out, finding);
}

static void add_stale_pointer(GString *out, const struct finding *finding) {
    enum finding_kind kind = finding->error.kind;
    if (kind == FINDING_MISMATCHED_FREE) {
        g_string_append(out, "crash in delete[] of ");
        add_block(out, finding);
        g_string_append(out, ", which came from plain new and has no count of elements");
        return;
    }
    const char *call = call_name(finding->stack, NULL);
    ADD(out, "%s %s a pointer that was read from %s", call != NULL ? call : "crash",
        call != NULL ? "of" : "on",
        kind == FINDING_UNINITIALIZED ? "a never-written part of " : "");
    if (kind == FINDING_OVERRUN)
        g_string_append(out, "a guard zone, past the end of some block");
    else
        add_block(out, finding);
}

static void add_invalid_free(GString *out, const struct finding *finding) {
    const struct finding_entry *error = &finding->error;
    ADD(out, "%s of 0x%" PRIx64 ", which ", call_name(finding->stack, "free"), error->address);
    if (error->mismatch == MISMATCH_POOL) {
        g_string_append(out, "is not the anchor of any pool");
    } else if (error->block == 0) {
        add_place(out, finding);
    } else if (error->address - error->block < error->size) {
        ADD(out, "is %s inside ", COUNTED(error->address - error->block, "byte"));
        add_block(out, finding);
    } else {
        g_string_append(out, "is ");
        add_position(out, finding);
    }
}

static void add_double_free(GString *out, const struct finding *finding) {
    ADD(out, "%s of a block", call_name(finding->stack, "free"));
    if (finding->error.block != 0 || finding->error.size != 0)
        ADD(out, " of %s", COUNTED(finding->error.size, "byte"));
    g_string_append(out, " that was already freed");
}

static const char *right_release(const struct stack *allocated) {
    const char *call = stack_call(allocated);
    if (g_str_has_prefix(call, "_Zna"))
        return "delete[]";
    return g_str_has_prefix(call, "_Znw") ? "delete" : "free";
}

static void add_alignment(GString *out, uint64_t alignment) {
    if (alignment == 0)
        g_string_append(out, "no alignment");
    else
        ADD(out, "an alignment of %" PRIu64, alignment);
}

static void add_mismatch(GString *out, const struct finding *finding) {
    const struct finding_entry *error = &finding->error;
    ADD(out, "a block of %s from %s was given to %s", COUNTED(error->size, "byte"),
        call_name(finding->allocated, "another allocator"), call_name(finding->stack, "free"));
    if (error->mismatch == MISMATCH_SIZE) {
        ADD(out, " with a size of %s", GROUPED(error->claimed_value));
    } else if (error->mismatch == MISMATCH_ALIGNMENT) {
        g_string_append(out, " with ");
        add_alignment(out, error->claimed_value);
        g_string_append(out, ", but was allocated with ");
        add_alignment(out, error->expected_value);
    } else if (finding->allocated != NULL) {
        ADD(out, ", but needs %s", right_release(finding->allocated));
    }
}

static void add_overlap(GString *out, const struct finding *finding) {
    const struct finding_entry *error = &finding->error;
    bool is_after = error->address >= error->source;
    ADD(out, "the source and destination of %s overlap; the destination starts %s %s the source",
        call_name(finding->stack, "a copy"),
        COUNTED(is_after ? error->address - error->source : error->source - error->address, "byte"),
        is_after ? "after" : "before");
}

static void add_uninitialized(GString *out, const struct finding *finding) {
    const struct finding_entry *error = &finding->error;
    const char *call = call_name(finding->stack, "a call");
    const char *parameter = system_call_parameter(error->system_call, error->argument);
    if (error->value_use == VALUE_SENT)
        ADD(out, "%s was given %s ", call,
            error->length != 0 ? COUNTED(error->length, "never-written byte")
                               : "never-written bytes");
    else if (error->value_use == VALUE_BRANCH || error->value_use == VALUE_ADDRESS)
        ADD(out, "%s depends on never-written memory ",
            error->value_use == VALUE_BRANCH ? "a branch" : "an address");
    else if (error->value_use == VALUE_ARGUMENT)
        ADD(out, "the argument `%s` of %s depends on never-written memory ",
            parameter != NULL ? parameter : "?", call);
    else
        ADD(out, "%s %s never-written memory ", call,
            error->value_use == VALUE_CHECKED ? "found" : "depends on");
    if (error->block != 0)
        add_position(out, finding);
    else
        ADD(out, "at 0x%" PRIx64 ", which the program declared undefined", error->address);
}

static void add_negative_size(GString *out, const struct finding *finding) {
    ADD(out, "%s was given %" PRId64 " for a size", call_name(finding->stack, "an allocation"),
        (int64_t)finding->error.size);
}

static void add_signal(GString *out, unsigned signal, uint64_t address) {
    g_string_append(out, SIGNAL_NAME(signal));
    if (signal == SIGSEGV || signal == SIGBUS)
        ADD(out, " at address 0x%" PRIx64, address);
}

static void add_crash(GString *out, const struct finding *finding) {
    add_signal(out, finding->signal, finding->error.address);
    g_string_append(out, " after a refused allocation");
}

static void add_hang(GString *out, const struct finding *finding) {
    ADD(out, "%s was still running at the time limit, after a refused allocation",
        process_file_name(finding->processes->pdata[0]));
}

static void add_leak(GString *out, const struct finding *finding) {
    static const char *const states[LEAK_CLASS_COUNT] = {
        [LEAK_DEFINITE] = "definitely lost",
        [LEAK_INDIRECT] = "indirectly lost: only lost blocks point there",
        [LEAK_POSSIBLE] = "possibly lost: only pointers into the middle lead there",
        [LEAK_REACHABLE] = "still reachable at the end",
    };
    const struct leak_entry *leak = &finding->leak;
    ADD(out, "%s in %s %s", COUNTED(leak->own.bytes, "byte"), COUNTED(leak->own.blocks, "block"),
        states[leak->leak_class]);
    if (leak->held.blocks > 0)
        ADD(out, ", holding %s in %s", COUNTED(leak->held.bytes, "more byte"),
            COUNTED(leak->held.blocks, "block"));
}

char *finding_sentence(const struct finding *finding) {
    static void (*const writers[FINDING_KIND_COUNT])(GString *, const struct finding *) = {
        [FINDING_OVERRUN] = add_access,
        [FINDING_UNDERRUN] = add_access,
        [FINDING_USE_AFTER_FREE] = add_access,
        [FINDING_DOUBLE_FREE] = add_double_free,
        [FINDING_INVALID_FREE] = add_invalid_free,
        [FINDING_MISMATCHED_FREE] = add_mismatch,
        [FINDING_OVERLAP] = add_overlap,
        [FINDING_UNINITIALIZED] = add_uninitialized,
        [FINDING_CRASH] = add_crash,
        [FINDING_HANG] = add_hang,
        [FINDING_NEGATIVE_SIZE] = add_negative_size,
    };
    GString *out = g_string_new(NULL);
    if (finding->type == TYPE_LEAK)
        add_leak(out, finding);
    else if (finding->error.detection == DETECTED_BY_POINTER)
        add_stale_pointer(out, finding);
    else
        writers[finding->error.kind](out, finding);
    return g_string_free(out, false);
}

const char *finding_noticed(const struct finding *finding) {
    static const char *const times[DETECTION_COUNT] = {
        [DETECTED_ON_FREE] = "when the block was freed or reallocated",
        [DETECTED_ON_RECYCLING] = "when the block left the quarantine",
        [DETECTED_AT_END] = "in the final check of the process",
        [DETECTED_ON_REQUEST] = "in a check that the program asked for",
    };
    return finding->type == TYPE_ERROR ? times[finding->error.detection] : NULL;
}

const char *finding_next_step(const struct finding *finding) {
    static const char *const steps[PINPOINT_COUNT] = {
        [PINPOINT_NOT_ASKED] = "to find the write itself, run again with --pinpoint",
        [PINPOINT_NOT_REPRODUCED] = "the rerun of --pinpoint did not reproduce this write; try "
                                    "--exact, or else --pages=after or --pages=before",
        [PINPOINT_INPUT_GONE] = "the rerun of --pinpoint did not reproduce this write; it had no "
                                "standard input, as only a file can be rewound",
        [PINPOINT_NOT_TRIED] = "--pinpoint did not get to this write, as it was interrupted or had "
                               "used up its reruns",
        [PINPOINT_NEEDS_RUN] = "--pinpoint needs `heapward run`, which can run the program again",
    };
    return finding_noticed(finding) != NULL ? steps[finding->pinpoint] : NULL;
}

char *note_sentence(const struct note *note) {
    const struct process *process = note->process;
    if (process == NULL)
        return g_strdup(note->text);
    GString *out =
        g_string_new(*process->executable != '\0' ? process->executable : process_name(process));
    if (note->count > 1)
        ADD(out, " (process %u and %s more)", process->id, GROUPED(note->count - 1));
    else if (process->id != 0 && process->outcome->fate != FATE_NOT_STARTED)
        ADD(out, " (process %u)", process->id);
    ADD(out, " %s", note->text);
    return g_string_free(out, false);
}

char *crash_sentence(const struct crash *crash) {
    const struct crash_entry *entry = crash->entry;
    GString *out = g_string_new(NULL);
    ADD(out, "%s (process %u) got ", process_name(crash->process), crash->process->id);
    add_signal(out, entry->signal, entry->address);
    if (entry->thread != 0)
        ADD(out, " in thread %u", entry->thread);
    g_string_append(out, "; it was not traced to the heap");
    return g_string_free(out, false);
}
