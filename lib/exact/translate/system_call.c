#include "exact/translate/system_call.h"

enum { TABLE_SIZE = UINT16_MAX + 1, NUMBER_LIMIT = 1024 };

static uint8_t *intercepted[2]; // by whether the call is the host's, and then by number

void system_call_table_start(bool (*is_intercepted)(long number, bool is_hosts)) {
    for (size_t is_hosts = 0; is_hosts < COUNT_OF(intercepted); is_hosts++) {
        intercepted[is_hosts] = cache_allocate(TABLE_SIZE);
        for (long number = 0; number < NUMBER_LIMIT; number++)
            intercepted[is_hosts][number] = is_intercepted(number, is_hosts);
    }
}

// The instruction overwrites rcx, with the address after it.
const uint8_t *emit_system_call_translation(const struct instruction *instruction, bool is_hosts) {
    struct cache_exit *exit = emit_exit(EXIT_FOR_SYSTEM_CALL, instruction->pc);
    area_mark(&hot, MARK(MARK_BEFORE, instruction->pc));
    emit_move_16(&hot.code, RCX, RAX);
    emit_load_8(&hot.code, RCX, address_from(RCX, low_address(intercepted[is_hosts])));
    uint8_t *if_direct = emit_jump_if_rcx_is_zero(&hot.code);
    emit_jump(&hot.code, stub_of(exit));
    land_short_jump(&hot.code, if_direct);

    exit->continuation = hot.code.next;
    emit_system_call(&hot.code);
    area_mark(&hot, MARK(MARK_AFTER_SYSTEM_CALL, next_pc(instruction)));
    emit_constant(&hot.code, RCX, next_pc(instruction));
    return exit->continuation;
}
