// memcmp gives the right order for each short length and each place of the first difference.
// expect: clean
#include "harness.h"

void run(void) {
    for (size_t length = 1; length <= 40; length++) {
        unsigned char *low = memset(malloc(length), 0x7f, length);
        unsigned char *high = memset(malloc(length), 0x7f, length);
        for (size_t place = length; place-- > 0;) {
            high[place] = 0x80;
            if (memcmp(low, high, place) != 0 || memcmp(low, high, length) >= 0 ||
                memcmp(high, low, length) <= 0)
                abort();
            high[place] = 0; // a later difference in the other direction
        }
        free(low);
        free(high);
    }
}
