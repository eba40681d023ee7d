// What the translator keeps for each thread. Translated code reaches it through gs, which Linux
// programs do not use. So it needs no register, and works in threads that glibc does not know of.
#pragma once

#include "exact/cache/look.h"
#include "exact/x86/emit.h"

enum exit_reason {
    EXIT_TO_LINK,        // a direct jump whose target is not translated yet
    EXIT_TO_LOOK_UP,     // an indirect jump whose target is not in the table
    EXIT_TO_RESUME,      // nothing to do but to go on at `pc`
    EXIT_TO_EXAMINE,     // the instruction may be about to touch a marked byte
    EXIT_TO_RETRANSLATE, // the code has changed
    EXIT_FOR_SYSTEM_CALL,
    EXIT_AFTER_SYSTEM_CALL,
    EXIT_FOR_NATIVE_CALL,
    EXIT_FOR_GOOD,
    EXIT_AS_NEW_TASK,
};

// A way out of translated code, into the translator. The program is at `pc` then.
struct cache_exit {
    uintptr_t pc;
    enum exit_reason reason;
    uint32_t stub; // the code that takes this exit
    union {
        jump_site *site;             // EXIT_TO_LINK
        struct fragment *fragment;   // EXIT_TO_RETRANSLATE
        const uint8_t *continuation; // EXIT_FOR_SYSTEM_CALL: the code that makes the call
    };
    struct cache_exit *next_to_same_entry;
};

// The assembly in runtime/switch.c knows the offsets up to `machine`.
struct thread_state {
    struct thread_state *self;
    struct cache_exit *exit;
    uintptr_t resume; // where to jump to, when the translator is done
    uint64_t signal_mask;
    struct cache_exit own_exit; // for exits that have no fixed pc, and while in the translator
    struct machine machine;     // translated code also saves single registers here
    uint64_t indices[8];        // and the index vector of a gather

    uintptr_t third_look; // its code
    struct look *look;
    uintptr_t looked_at;
    uintptr_t after_look;
    uint64_t spare_registers[5];
    uint32_t unwritten_bytes; // those of `look->noticed` that have made it fail

    struct follower *follower; // NULL until the thread meets an unwritten value
    struct machine *stepped;   // the registers of the one instruction that is running
    uintptr_t step_code;
    uintptr_t stack_in_step; // the translator's
    bool step_has_faulted;
    bool awaits_result; // the host wants that of the system call

    uintptr_t left_at;         // where the thread began to run natively, if it `has_left`
    struct range signal_stack; // as it was at the last signal
    uintptr_t examined_code;   // runs the instruction that was examined last, without its checks
    int thread_id;
    bool has_left;
    bool is_forking;
    bool has_exited;
    struct thread_state *older;
};

static inline struct thread_state *this_state(void) {
    struct thread_state *state = NULL;
    __asm__ volatile("movq %%gs:0, %0" : "=r"(state));
    return state;
}

// A member, as an operand for translated code.
#define IN_STATE(member)                                                                           \
    ((struct address){NO_REGISTER, NO_REGISTER, 1, SEGMENT_GS,                                     \
                      (int32_t)offsetof(struct thread_state, member)})

static inline struct address saved_register(enum general_register name) {
    struct address address = IN_STATE(machine.registers);
    address.displacement += (int32_t)(name * sizeof(uint64_t));
    return address;
}
