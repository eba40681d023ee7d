// So many blocks wait at once that the mark sweeps, with chains that lead both up and down.
// expect: definite blocks=1 bytes=24
// expect: indirect blocks=7 bytes=56
// memcheck: skip, as it takes too long
#include "harness.h"

enum { WIDTH = 80000, LENGTH = 7 };

void run(void) {
    void ***heads = root = calloc(WIDTH, sizeof *heads);
    for (int level = 0; level < LENGTH; level++) {
        for (int i = 0; i < WIDTH; i++) {
            void **link = calloc(1, sizeof *link); // <- allocated
            void **place = level % 2 == 0 ? (void **)&heads[i] : heads[i];
            *link = *place;
            *place = link;
        }
    }
    void **holder = calloc(3, sizeof *holder); // <- allocated
    *holder = heads[WIDTH / 2];
    heads[WIDTH / 2] = fixed ? holder : NULL;
}
