#include "exact/translate/liveness.h"

#include "exact/cache/code_map.h"

enum { LOOKAHEAD = 12 };

static bool faults_are_watched;

bool liveness_assume_fault_handlers(void) {
    bool is_news = !faults_are_watched;
    faults_are_watched = true;
    return is_news;
}

static bool exposes_state(const struct instruction *instruction) {
    return faults_are_watched && instruction->may_fault;
}

register_set dead_registers(const struct trace *trace, size_t index) {
    register_set dead = 0;
    // Unwinding needs these, for a stack or for an exception from a fault.
    register_set read = PRESERVED_BY_CALLS;
    for (size_t end = end_of_basic_block(trace, index); index < end; index++) {
        const struct instruction *instruction = &trace->instructions[index];
        if (instruction->kind != INSTRUCTION_PLAIN || exposes_state(instruction))
            break;
        read |= instruction->reads;
        dead |= instruction->writes & (register_set)~read;
    }
    return dead;
}

enum fate { FLAGS_READ, FLAGS_OVERWRITTEN, FLAGS_PASSED_ON };

static enum fate fate_of_flags(const struct instruction *instruction) {
    bool has_known_successor = instruction->kind == INSTRUCTION_PLAIN ||
                               instruction->kind == INSTRUCTION_JUMP ||
                               instruction->kind == INSTRUCTION_CALL;
    if (instruction->reads_flags || !has_known_successor || exposes_state(instruction))
        return FLAGS_READ;
    return instruction->overwrites_flags ? FLAGS_OVERWRITTEN : FLAGS_PASSED_ON;
}

static uintptr_t successor_of(const struct instruction *instruction) {
    return instruction->kind == INSTRUCTION_PLAIN ? next_pc(instruction) : instruction->target;
}

// The loader's lazy binding changes the flags, so no caller of a PLT entry can pass them on.
static bool is_plt_jump(const struct instruction *instruction) {
    return instruction->kind == INSTRUCTION_INDIRECT_JUMP && instruction->is_rip_relative;
}

static bool flags_are_dead_after(const struct instruction *last) {
    struct instruction next = *last;
    struct code_extent extent = {0};
    for (size_t count = 0; count < LOOKAHEAD; count++) {
        bool follows_call = next.kind == INSTRUCTION_CALL;
        uintptr_t pc = successor_of(&next);
        if ((next.kind != INSTRUCTION_PLAIN || pc >= extent.end) && !code_extent_at(pc, &extent))
            return false;
        if (!extent.is_stable || !instruction_read(pc, extent.readable_end, &next))
            return false;
        if (follows_call && is_plt_jump(&next))
            return true;
        if (fate_of_flags(&next) != FLAGS_PASSED_ON)
            return fate_of_flags(&next) == FLAGS_OVERWRITTEN;
    }
    return false;
}

bool flags_are_dead(const struct trace *trace, size_t index) {
    const struct instruction *instruction = NULL;
    for (size_t end = end_of_basic_block(trace, index); index < end; index++) {
        instruction = &trace->instructions[index];
        if (fate_of_flags(instruction) != FLAGS_PASSED_ON)
            return fate_of_flags(instruction) == FLAGS_OVERWRITTEN;
    }
    return instruction != NULL && trace->is_stable && flags_are_dead_after(instruction);
}
