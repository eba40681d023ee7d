// Finds what a mistyped word was meant to be.
#pragma once

#include "base/basics.h"

struct suggestion {
    const char *typed;
    size_t typed_length;
    const char *word; // the nearest so far; NULL while none is near enough to be of help
    size_t length;
    size_t distance;
};

struct suggestion suggestion_for(const char *typed, size_t length);
void suggestion_offer(struct suggestion *suggestion, const char *word, size_t length);
