#include "os/cpu.h"

// Each careful_load() adds one of these to a section, whose ends the linker names.
struct careful_load {
    int32_t distance; // from here to the instruction
    uint32_t length;
};

extern const struct careful_load first_load[] __asm__("__start_careful_loads") INTERNAL;
extern const struct careful_load after_last_load[] __asm__("__stop_careful_loads") INTERNAL;

bool careful_load_recover(ucontext_t *context) {
    uintptr_t *pc = context_pc(context);
    for (const struct careful_load *load = first_load; load != after_last_load; load++) {
        if (*pc == (uintptr_t)((const char *)load + load->distance)) {
            *pc += load->length;
            *context_result(context) = 0;
            return true;
        }
    }
    return false;
}
