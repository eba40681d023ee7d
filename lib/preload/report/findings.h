// Takes findings from the block layer into the record, one entry for all that are alike.
#pragma once

#include "format/record.h"
#include "os/lock.h"

// What --halt and --dump-at=finding need to know of a finding.
struct sighting {
    size_t number;  // of its entry, from 1; 0 if it could not be kept
    bool is_hidden; // it is suppressed or baselined
    bool is_first;  // of its entry's that are not hidden
};

// The calling thread is inside the library.
struct sighting findings_add(struct finding_entry *finding);

// Whether an option can keep findings out of the report.
bool findings_may_be_hidden(void);

// Those of a parent before the fork count too.
uint64_t findings_count(void);

// The same without those that are suppressed or baselined. This may run the command.
uint64_t findings_count_shown(void);

// Whether some could not be recorded, as they came from a handler that interrupted the library.
bool findings_were_dropped(void);

// For a handler that has interrupted the library, instead of findings_add().
void findings_note_dropped(void);

void findings_each_lock(lock_action *action);

// From now on, findings that pass the test share an entry only if they are about the same block.
typedef bool finding_test(const struct finding_entry *finding);
void findings_keep_apart(finding_test *test);
