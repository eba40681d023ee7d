// A program can turn reports off for one of its threads, and for accesses to certain addresses.
#pragma once

#include "format/record.h"
#include "os/lock.h"

// For the calling thread. Scopes nest.
void muting_change_scope(bool enters);

// False if there is no memory.
bool muting_change_range(struct range range, bool is_muted);

// For a finding of the calling thread.
bool muting_applies_to(const struct finding_entry *finding);

void muting_each_lock(lock_action *action);
