// What happened, in words, for every output that people read. Names in them are not escaped.
#pragma once

#include "verdict/report.h"

// Such as "use after free" and "leak".
const char *finding_title(const struct finding *finding);

// One sentence without the title or a full stop, to be freed.
char *finding_sentence(const struct finding *finding);

// For a late error, when it was noticed, such as "when the block was freed"; else NULL.
const char *finding_noticed(const struct finding *finding);

// What to do about it, or NULL.
const char *finding_next_step(const struct finding *finding);

// Both to be freed.
char *note_sentence(const struct note *note);
char *crash_sentence(const struct crash *crash);
