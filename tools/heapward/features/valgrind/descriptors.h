// The descriptors that a process left open, for --track-fds.
#pragma once

#include "pipeline/records/resolver.h"

struct descriptor {
    const struct descriptor_entry *entry;
    const struct stack *opened; // NULL if that was not seen
};

// Of struct descriptor, the newest first.
GArray *descriptors_of(const struct process *process, struct resolver *resolver);

static inline bool is_standard(const struct descriptor *descriptor) {
    return descriptor->entry->number <= 2;
}

// Such as "Open file descriptor 3: /etc/passwd". To be freed.
char *descriptor_headline(const struct descriptor *descriptor);
