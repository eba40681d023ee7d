#include "format/names.h"

const char *finding_kind_name(enum finding_kind kind) {
    static const char *const names[FINDING_KIND_COUNT] = {
        [FINDING_OVERRUN] = "overrun",
        [FINDING_UNDERRUN] = "underrun",
        [FINDING_USE_AFTER_FREE] = "use-after-free",
        [FINDING_DOUBLE_FREE] = "double-free",
        [FINDING_INVALID_FREE] = "invalid-free",
        [FINDING_MISMATCHED_FREE] = "mismatched-free",
        [FINDING_OVERLAP] = "overlap",
        [FINDING_UNINITIALIZED] = "uninitialized",
        [FINDING_CRASH] = "crash",
        [FINDING_HANG] = "hang",
        [FINDING_NEGATIVE_SIZE] = "negative-size",
    };
    return names[kind];
}

const char *leak_class_name(enum leak_class leak_class) {
    static const char *const names[LEAK_CLASS_COUNT] = {
        [LEAK_DEFINITE] = "definite",
        [LEAK_INDIRECT] = "indirect",
        [LEAK_POSSIBLE] = "possible",
        [LEAK_REACHABLE] = "reachable",
    };
    return names[leak_class];
}
