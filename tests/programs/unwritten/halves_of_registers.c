// Computes with one field of a structure that shares its register with an unset one.
// options: --exact
// expect: clean
// twin: none
#include "values.h"

struct bytes {
    uint8_t set;
    uint8_t unset;
};

static NOINLINE void compute(struct pair pair, int other) {
    static volatile int table[8];
    BRANCH_ON(other / pair.set == 3);
    BRANCH_ON(pair.set % other == 3);
    BRANCH_ON(other << pair.set == 3);
    BRANCH_ON(table[pair.set] == 3);
    BRANCH_ON(pair.set * 0.5 > 3);
    BRANCH_ON(((pair.unset | 1) & (other & 1)) != 0);
}

static NOINLINE void divide_bytes(struct bytes bytes, uint8_t other) {
    BRANCH_ON((uint8_t)(other / bytes.set) == 3);
}

void run(void) {
    struct pair *pair = new_pair();
    compute(*pair, 51);
    free(pair);
    struct bytes *bytes = malloc(sizeof *bytes);
    bytes->set = 9;
    divide_bytes(*(struct bytes *)hide(bytes), 51);
    free(bytes);
}
