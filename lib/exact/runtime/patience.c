#include "exact/runtime/patience.h"

// All in the unit of the follower's effort.
enum {
    LOOK_LIMIT = 10000,
    NEW_LOOK = 1000,
    EXIT_EFFORT = 50,
    LARGEST_CHARGE = 600,
    RESERVE = 2000000,
    RESERVE_SHARES = 64,
    LEAST_PATIENCE = 200,
    BUSY_FACTOR = 8,
    LONG_HOST_CALL = 1000,
    HOST_DISCOUNT = 4,
};

// Threads may race for these counts, which only makes them a little off.
static size_t reserve_used;

// Other bytes start afresh, so a field that is unset for once is noticed even beside padding.
bool patience_note_look(struct look *look, uint32_t bytes) {
    look->effort += EXIT_EFFORT;
    if (look->effort < LOOK_LIMIT)
        return look->effort < NEW_LOOK;
    look->noticed &= ~bytes;
    look->effort = 0;
    return false;
}

void patience_start(struct follower *follower, struct look *look, bool is_new) {
    size_t share = (RESERVE - smaller(reserve_used, RESERVE)) / RESERVE_SHARES;
    follower->look = look;
    follower->patience = LEAST_PATIENCE + (is_new ? share : 0);
    follower->effort = follower->effort_when_busy = follower->steps_in_host = 0;
}

// The host is slow the first time that it meets a stack, as when printf allocates its buffer.
void patience_note_step(struct follower *follower, const struct step *step) {
    follower->steps_in_host = step->treatment == TREAT_AS_HOST ? follower->steps_in_host + 1 : 0;
    if (follower->steps_in_host > LONG_HOST_CALL && follower->steps_in_host % HOST_DISCOUNT != 0 &&
        follower->effort > follower->effort_when_busy)
        follower->effort--;
}

// A value in any other register is probably dead.
static bool may_outlast_call(const struct follower *follower) {
    return follower->memory.count != 0 || follower->saved_vectors.tainted != 0 ||
           (follower->registers.tainted & PRESERVED_BY_CALLS) != 0;
}

bool patience_is_over(const struct follower *follower) {
    size_t idle = follower->effort - follower->effort_when_busy;
    return !follower_has_taint(follower) ||
           idle > (may_outlast_call(follower) ? follower->patience : LEAST_PATIENCE) ||
           follower->effort > BUSY_FACTOR * follower->patience;
}

void patience_settle(struct follower *follower) {
    if (follower->look != NULL)
        follower->look->effort += (uint32_t)smaller(follower->effort, LARGEST_CHARGE);
    if (follower->patience > LEAST_PATIENCE)
        reserve_used += follower->effort;
    follower->look = NULL;
}
