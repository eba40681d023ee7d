// Three heap bugs, none of which stops this program from printing the right answer.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct guest {
    char *name;
    int seat;
};

static struct guest *invite(const char *name, int seat) {
    struct guest *guest = malloc(sizeof *guest);
    guest->name = malloc(strlen(name));
    strcpy(guest->name, name);
    guest->seat = seat;
    return guest;
}

static void cancel(struct guest *guest) {
    free(guest);
}

int main(void) {
    struct guest *guest = invite("Ada", 7);
    cancel(guest);
    guest->seat = 0;
    puts("The seat is free again.");
    return 0;
}
