// The line of the user's code that a finding is laid at. A thin wrapper around malloc or free is
// passed over, as it would take the blame for every bug of the program.
#pragma once

#include "pipeline/verdict/report.h"

// A frame, by its position in a stack. Without lines, it is the first one in the user's binaries.
struct blame {
    const struct stack *stack; // NULL if no frame is known
    size_t index;
};

// The guilty line; for a leak or late damage, the allocating line.
struct blame blame_finding(const struct finding *finding);

struct blame blame_allocation(const struct finding *finding);
struct blame blame_free(const struct finding *finding);

// Whichever of those is in one of the finding's stacks. There may be none.
struct blame blame_in_stack(const struct finding *finding, const struct stack *stack);

static inline const struct frame *blamed_frame(struct blame blame) {
    return blame.stack != NULL ? blame.stack->frames[blame.index] : NULL;
}

// Whether two frames are on one line or, without lines, at one address.
bool frames_share_line(const struct frame *one, const struct frame *other);
unsigned frame_line_hash(const struct frame *frame);
