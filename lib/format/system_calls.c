#include "format/system_calls.h"

// A row is the name and then the parameters, each ended by zero. It holds no pointer, which the
// loader would have to relocate in every process.
struct row {
    uint16_t number;
    char words[62];
};

#define WORDS(name, a, b, c, d, e, f, ...) #name "\0" #a "\0" #b "\0" #c "\0" #d "\0" #e "\0" #f
#define CALL(number, ...) {number, WORDS(__VA_ARGS__, , , , , , )},

static const struct row rows[] = {
#include "format/system_calls.def"
};

const char *system_call_name(long number) {
    size_t low = 0;
    for (size_t high = COUNT_OF(rows); high - low > 1;) {
        size_t middle = (low + high) / 2;
        if (rows[middle].number <= number)
            low = middle;
        else
            high = middle;
    }
    return rows[low].number == number ? rows[low].words : NULL;
}

const char *system_call_parameter(long number, size_t index) {
    const char *word = system_call_name(number);
    for (size_t passed = 0; word != NULL && passed <= index; passed++) {
        while (*word++ != '\0')
            continue;
        word = *word != '\0' ? word : NULL;
    }
    return word;
}
