#include "base/spelling.h"

#include <string.h>

enum { LONGEST_WORD = 40 };

// Levenshtein's distance, without regard to case.
static size_t edit_distance(const char *left, size_t left_length, const char *right,
                            size_t right_length) {
    size_t row[LONGEST_WORD + 1];
    for (size_t column = 0; column <= right_length; column++)
        row[column] = column;
    for (size_t line = 0; line < left_length; line++) {
        size_t diagonal = row[0]++;
        for (size_t column = 0; column < right_length; column++) {
            size_t replacing = diagonal + ((left[line] | 0x20) != (right[column] | 0x20));
            diagonal = row[column + 1];
            row[column + 1] = smaller(replacing, smaller(diagonal, row[column]) + 1);
        }
    }
    return row[right_length];
}

struct suggestion suggestion_for(const char *typed, size_t length) {
    return (struct suggestion){.typed = typed, .typed_length = length, .distance = length / 2 + 2};
}

void suggestion_offer(struct suggestion *suggestion, const char *word, size_t length) {
    if (length > LONGEST_WORD || suggestion->typed_length > LONGEST_WORD)
        return;
    size_t shared = smaller(length, suggestion->typed_length);
    size_t distance = edit_distance(suggestion->typed, suggestion->typed_length, word, length);
    if (shared >= 3 && memcmp(word, suggestion->typed, shared) == 0)
        distance = smaller(distance, 2);
    if (distance < suggestion->distance) {
        suggestion->word = word;
        suggestion->length = length;
        suggestion->distance = distance;
    }
}
