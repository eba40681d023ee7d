#include "exact/translate/trace.h"

#include "exact/cache/code_map.h"

const struct translator_host *host;

bool can_fall_through(const struct instruction *instruction) {
    return instruction->kind != INSTRUCTION_JUMP && instruction->kind != INSTRUCTION_RETURN &&
           instruction->kind != INSTRUCTION_INDIRECT_JUMP &&
           instruction->kind != INSTRUCTION_TRANSACTION &&
           instruction->kind != INSTRUCTION_CLIENT_REQUEST;
}

static bool is_direct_jump(const struct instruction *instruction) {
    return instruction->kind == INSTRUCTION_JUMP || instruction->kind == INSTRUCTION_BRANCH;
}

// The trace's count, unless the instruction is a direct jump or branch to one of the trace's own.
static size_t target_index(const struct trace *trace, size_t index) {
    const struct instruction *jump = &trace->instructions[index];
    if (!is_direct_jump(jump) || !range_holds(trace->source, jump->target))
        return trace->count;
    size_t target = 0;
    while (target < trace->count && trace->instructions[target].pc != jump->target)
        target++;
    return target;
}

size_t forward_target(const struct trace *trace, size_t index) {
    size_t target = target_index(trace, index);
    return target > index && target < trace->count ? target : 0;
}

// The processor predicts that a call returns to just after it, and a return looks up one landing
// for its address. So each call is an entry, which keeps any other trace from translating it again.
static void find_entries(struct trace *trace) {
    for (size_t index = 0; index < trace->count; index++)
        trace->is_entry[index] = is_call(&trace->instructions[index]);
    for (size_t index = 0; index < trace->count; index++) {
        size_t target = target_index(trace, index);
        if (target < trace->count)
            trace->is_entry[target] = true;
    }
}

// A debugger knows its breakpoint only at the address where it put it, so that has to run natively.
static bool is_breakpoint(const struct instruction *instruction) {
    enum { INT3 = 0xcc };
    return instruction->bytes[0] == INT3 && host->is_debugged != NULL && host->is_debugged();
}

// Returns why it cannot, or NULL.
static const char *read_next(struct trace *trace, const struct code_extent *extent) {
    struct instruction *next = &trace->instructions[trace->count];
    if (!instruction_read(trace->source.end, extent->readable_end, next))
        return "an instruction could not be translated";
    if (is_breakpoint(next))
        return "it reached a debugger's breakpoint";
    trace->count++;
    trace->source.end = next_pc(next);
    return NULL;
}

static bool is_at_end(const struct trace *trace, const struct code_extent *extent) {
    const struct instruction *last = &trace->instructions[trace->count - 1];
    return trace->count == TRACE_LIMIT || trace->source.end >= extent->end ||
           !can_fall_through(last) || last->kind == INSTRUCTION_TRAP ||
           (!last->may_switch_stacks && entry_point_at(trace->source.end, ENTRY_DIRECT) != NULL);
}

const char *trace_read(uintptr_t pc, enum entry_kind kind, struct trace *trace) {
    struct code_extent extent;
    if (!code_extent_at(pc, &extent))
        return "it ran code that could not be read";
    trace->treatment = host->treatment_of(pc, &extent.end);
    trace->is_stable = extent.is_stable;
    trace->source = (struct range){pc, pc};
    trace->count = 0;
    if (kind == ENTRY_LANDING && entry_point_at(pc, ENTRY_DIRECT) != NULL)
        return NULL;
    const char *obstacle = read_next(trace, &extent);
    if (obstacle != NULL)
        return obstacle;
    while (kind != ENTRY_UNCHECKED && !is_at_end(trace, &extent) &&
           read_next(trace, &extent) == NULL)
        continue;
    find_entries(trace);
    return NULL;
}

bool starts_basic_block(const struct trace *trace, size_t index) {
    if (index == 0 || trace->is_entry[index])
        return true;
    const struct instruction *previous = &trace->instructions[index - 1];
    return previous->kind != INSTRUCTION_PLAIN || (previous->may_change_code && !trace->is_stable);
}

size_t end_of_basic_block(const struct trace *trace, size_t index) {
    do
        index++;
    while (index < trace->count && !starts_basic_block(trace, index));
    return index;
}
