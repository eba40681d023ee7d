// A trace is the unit of translation: consecutive instructions, on through conditional branches
// and calls, up to a jump, a return, or code that is translated already.
#pragma once

#include "exact/cache/fragments.h"
#include "exact/translate/host.h"
#include "exact/x86/instruction.h"

enum { TRACE_LIMIT = 64 };

struct trace {
    struct range source;
    enum treatment treatment;
    bool is_stable; // or else its translation must verify the source each time
    size_t count;
    struct instruction instructions[TRACE_LIMIT];
    bool is_entry[TRACE_LIMIT]; // a call, or the target of one of the trace's own jumps
};

// Reads the trace that an entry point of this kind needs. Returns why its first instruction cannot
// be translated, or NULL.
const char *trace_read(uintptr_t pc, enum entry_kind kind, struct trace *trace);

static inline bool is_call(const struct instruction *instruction) {
    return instruction->kind == INSTRUCTION_CALL || instruction->kind == INSTRUCTION_INDIRECT_CALL;
}

// The index of the instruction that a direct jump or branch leads to, or 0 if that is not a later
// one of this trace.
size_t forward_target(const struct trace *trace, size_t index);

bool can_fall_through(const struct instruction *instruction);

// A basic block runs from start to end, but for signals, and its code does not change meanwhile.
bool starts_basic_block(const struct trace *trace, size_t index);
size_t end_of_basic_block(const struct trace *trace, size_t index);
