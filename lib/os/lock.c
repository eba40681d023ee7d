#include "os/lock.h"

#include "os/system.h"

#include <linux/futex.h>
#include <time.h>

enum { SPINS = 100 };

void futex_wait(_Atomic uint32_t *word, uint32_t expected, long nanoseconds) {
    struct timespec limit = {0, nanoseconds};
    SYSTEM_CALL(futex, word, FUTEX_WAIT_PRIVATE, expected, nanoseconds != 0 ? &limit : NULL);
}

void futex_wake(_Atomic uint32_t *word, int count) {
    SYSTEM_CALL(futex, word, FUTEX_WAKE_PRIVATE, count);
}

void lock_wait(struct lock *lock) {
    for (int spin = 0; spin < SPINS; spin++) {
        uint32_t expected = LOCK_OPEN;
        if (atomic_load_explicit(&lock->state, memory_order_relaxed) == LOCK_OPEN &&
            atomic_compare_exchange_strong(&lock->state, &expected, LOCK_HELD))
            return;
        cpu_relax();
    }
    while (atomic_exchange(&lock->state, LOCK_CONTENDED) != LOCK_OPEN)
        futex_wait(&lock->state, LOCK_CONTENDED, 0);
}
