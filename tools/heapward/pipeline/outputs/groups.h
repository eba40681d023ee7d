// Puts the findings that are probably one bug together, for the outputs that people read.
#pragma once

#include "pipeline/verdict/report.h"

struct group {
    const struct finding *shown; // in full
    GPtrArray *others;           // which are only counted
    uint64_t weight;             // of leaks: the bytes that all of them lose or hold
};

// Of struct group: errors in their order, then leaks, largest first. Under --show-all each finding
// is a group of its own.
GPtrArray *groups_of(const struct report *report);

// For a group with others: a sentence that counts them, to be freed.
char *group_sentence(const struct group *group);

// Lines that tell the others apart, such as "3 through parse (parser.c:40)", the commonest first.
GPtrArray *group_variants(const struct group *group);
