// Memcheck reports unwritten bytes in a stream when it is flushed, and Heapward when it is given
// them. So a rule that projects have for the flush must also serve for the earlier call.
#pragma once

#include "pipeline/suppressions/rule.h"

bool is_given_to_stream(const struct finding *finding);

// The steps that such a finding must match: the rule's callers of the flush, at any depth. NULL if
// the rule is not for the flush of a stream. To be freed.
GArray *steps_before_flush(const struct rule *rule);
