#include "exact/translate/branches.h"

#include "exact/cache/targets.h"
#include "os/cpu.h"

enum { JUMP_OPCODE_SIZE = 1, BRANCH_OPCODE_SIZE = 2 };

static const struct address top_of_stack = {RSP, NO_REGISTER, 1, SEGMENT_NONE, 0};

static void lead_to(jump_site *site, uintptr_t target) {
    struct cache_exit *exit = emit_exit(EXIT_TO_LINK, target);
    struct entry_point *entry = entry_point_at(target, ENTRY_DIRECT);
    exit->site = site;
    jump_set_target(site, stub_of(exit));
    if (entry != NULL)
        link_exit(exit, entry);
}

void emit_jump_to(uintptr_t target) {
    area_mark(&hot, MARK(MARK_BEFORE, target));
    emit_padding_for_site(&hot.code, JUMP_OPCODE_SIZE);
    lead_to(emit_jump(&hot.code, NULL), target);
}

static void translate_branch(const struct instruction *branch) {
    emit_padding_for_site(&hot.code, BRANCH_OPCODE_SIZE);
    area_mark(&hot, MARK(MARK_COPY, branch->pc));
    lead_to(emit_branch(&hot.code, branch->condition, NULL), branch->target);
}

static void translate_short_branch(const struct instruction *branch) {
    emit_bytes(&hot.code, branch->bytes, branch->length);
    uint8_t *if_taken = hot.code.next - 1;
    area_mark(&hot, MARK(MARK_BEFORE, next_pc(branch)));
    jump_site *if_not_taken = emit_jump(&hot.code, NULL);
    land_short_jump(&hot.code, if_taken);
    emit_jump_to(branch->target);
    jump_set_target(if_not_taken, hot.code.next);
}

// Calls the code that is emitted next. Returns what finish_call() needs.
static uint8_t *begin_call(struct fragment *fragment, const struct instruction *call,
                           register_set saved) {
    emit_padding_for_landing(&hot, CALL_SIZE);
    jump_site *site = emit_call(&hot.code, NULL);
    fragment_add_entry(fragment, next_pc(call), ENTRY_LANDING, hot.code.next);
    uint8_t *on_return = emit_landing_comparison(&hot, next_pc(call));
    jump_set_target(site, hot.code.next);
    area_mark(&hot, MARK(MARK_BEFORE, call->pc, .saved = saved, .has_pushed = true));
    return on_return;
}

static void finish_call(const struct instruction *call, uint8_t *on_return) {
    emit_landing_arrival(&hot, next_pc(call), on_return);
}

static void replace_return_address(const struct instruction *call, enum general_register scratch) {
    if (next_pc(call) <= INT32_MAX) {
        emit_store_constant(&hot.code, top_of_stack, (int32_t)next_pc(call));
    } else {
        emit_constant(&hot.code, scratch, next_pc(call));
        emit_store(&hot.code, top_of_stack, scratch);
    }
}

static void translate_call(struct fragment *fragment, const struct instruction *call) {
    register_set saved = next_pc(call) <= INT32_MAX ? 0 : set_of(R11);
    emit_save(&hot, saved);
    uint8_t *on_return = begin_call(fragment, call, saved);
    replace_return_address(call, R11);
    emit_restore(&hot, saved);
    emit_jump_to(call->target);
    finish_call(call, on_return);
}

static void load_target(const struct instruction *instruction) {
    emit_save(&hot, LOOKUP_REGISTERS);
    area_mark(&hot, MARK(MARK_BEFORE, instruction->pc, .saved = LOOKUP_REGISTERS));
    if (instruction->kind == INSTRUCTION_RETURN) {
        emit_load(&hot.code, R11, top_of_stack);
    } else if (instruction->target_register != NO_REGISTER) {
        emit_move(&hot.code, R11, instruction->target_register);
    } else if (instruction->is_rip_relative) {
        emit_constant(&hot.code, R11, instruction->target);
        emit_load(&hot.code, R11, address_from(R11, 0));
    } else {
        emit_load(&hot.code, R11, instruction->target_address);
    }
}

static void jump_to_target(void) {
    area_mark(&hot, MARK(MARK_PC_IN_R11, 0, .saved = LOOKUP_REGISTERS));
    emit_lookup(&hot);
    emit_jump_to_register(&hot.code, RCX);
}

static void translate_indirect_call(struct fragment *fragment, const struct instruction *call) {
    load_target(call);
    uint8_t *on_return = begin_call(fragment, call, LOOKUP_REGISTERS);
    replace_return_address(call, RCX);
    jump_to_target();
    finish_call(call, on_return);
}

static void translate_return(const struct instruction *instruction) {
    load_target(instruction);
    if (instruction->popped_bytes != 0) {
        emit_load_address(&hot.code, RSP,
                          address_from(RSP, (int32_t)sizeof(void *) + instruction->popped_bytes));
        jump_to_target();
        return;
    }
    area_mark(&hot, MARK(MARK_PC_IN_R11, 0, .saved = LOOKUP_REGISTERS, .has_pushed = true));
    emit_lookup(&hot);
    emit_store(&hot.code, top_of_stack, RCX);
    emit_return(&hot.code);
}

// A signal that overwrites the return address before rsp has moved also takes the request back.
static void translate_client_request(const struct instruction *request) {
    const struct address below_red_zone = address_from(RSP, -RED_ZONE - (int)sizeof(void *));
    emit_save(&hot, set_of(R11));
    area_mark(&hot, MARK(MARK_BEFORE, request->pc, .saved = set_of(R11)));
    emit_constant(&hot.code, R11, next_pc(request));
    emit_store(&hot.code, below_red_zone, R11);
    emit_restore(&hot, set_of(R11));
    emit_load_address(&hot.code, RSP, below_red_zone);
    emit_jump_to((uintptr_t)host->client_request);
}

void emit_control_transfer(struct fragment *fragment, const struct instruction *instruction) {
    area_mark(&hot, MARK(MARK_BEFORE, instruction->pc));
    switch (instruction->kind) {
    case INSTRUCTION_BRANCH:
        translate_branch(instruction);
        break;
    case INSTRUCTION_SHORT_BRANCH:
        translate_short_branch(instruction);
        break;
    case INSTRUCTION_CALL:
        translate_call(fragment, instruction);
        break;
    case INSTRUCTION_INDIRECT_CALL:
        translate_indirect_call(fragment, instruction);
        break;
    case INSTRUCTION_INDIRECT_JUMP:
        load_target(instruction);
        jump_to_target();
        break;
    case INSTRUCTION_RETURN:
        translate_return(instruction);
        break;
    case INSTRUCTION_TRANSACTION: // any transaction may abort at once
        emit_constant(&hot.code, RAX, 0);
        emit_jump_to(instruction->target);
        break;
    case INSTRUCTION_CLIENT_REQUEST:
        translate_client_request(instruction);
        break;
    default:
        ASSERT(instruction->kind == INSTRUCTION_JUMP);
        emit_jump_to(instruction->target);
    }
}
