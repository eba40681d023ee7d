// A finding in Memcheck's words, which both its log and its XML are made from.
#pragma once

#include "pipeline/verdict/report.h"
#include "support/words.h"

enum { REMARK_LIMIT = 5 };

struct remark {
    char *text;
    const struct stack *stack; // may be NULL
};

struct description {
    const struct finding *finding;
    const char *kind; // as in the XML, such as InvalidRead
    unsigned thread;
    char *context;        // of an error: Memcheck takes all with the same context for one
    uint64_t occurrences; // of an error
    struct amount leaked; // with what it holds
    size_t count;
    struct remark remarks[REMARK_LIMIT]; // the first says what happened
};

struct description describe_error(const struct finding *finding, bool shows_origin);

// What a leak was in the check before.
struct earlier_leak {
    struct amount own, held;
};

// The change is shown unless `earlier` is NULL.
struct description describe_leak(const struct finding *finding, unsigned record, unsigned records,
                                 const struct earlier_leak *earlier);

void description_clear(void *description);

// Such as "definitely lost".
const char *leak_state(enum leak_class leak_class);

// "1,024 bytes in 1 blocks", with the changes unless `earlier` is NULL. To be freed.
char *bytes_in_blocks(struct amount amount, const struct amount *earlier);
