#include "exact/follow/follower.h"

#include "exact/follow/stepper.h"

// Saving and restoring the vector registers takes about as long as this many other steps.
enum { VECTOR_EFFORT = 5 };

bool follower_has_taint(const struct follower *follower) {
    const struct register_taints *taints = &follower->registers;
    return taints->tainted != 0 || flags_are_tainted(taints) || follower->memory.count != 0 ||
           (taints->vectors.tainted | follower->saved_vectors.tainted) != 0;
}

void follower_forget_all(struct follower *follower) {
    forget_registers(&follower->registers, EVERY_REGISTER);
    forget_flags(&follower->registers);
    forget_all_memory(&follower->memory);
    follower->registers.vectors.tainted = follower->saved_vectors.tainted = 0;
}

void follower_forget_value(struct follower *follower, uintptr_t origin) {
    struct register_taints *taints = &follower->registers;
    const struct range origins = {origin, origin + sizeof(int)};
    for (enum general_register name = RAX; name < GENERAL_REGISTER_COUNT; name++) {
        if (range_holds(origins, taints->general[name].origin))
            forget_registers(taints, set_of(name));
    }
    for (unsigned cell = 0; cell < CELL_COUNT; cell++) {
        if (range_holds(origins, taints->vectors.cells[cell].words[0].origin))
            taints->vectors.tainted &= ~((cell_set)1 << cell);
    }
    forget_flags(taints);
    forget_memory_from(&follower->memory, origins);
}

bool follower_run(struct follower *follower, const struct step *step, struct machine *machine,
                  uint64_t base) {
    follower->effort += step->uses_vector_state ? VECTOR_EFFORT : 1;
    return stepper_run(step, machine, base);
}

void follower_report(struct follower *follower, const struct step *step, enum taint_use use,
                     uintptr_t origin) {
    if (is_trusted(step))
        return;
    host->following->report(use, origin);
    follower_forget_value(follower, origin);
}
