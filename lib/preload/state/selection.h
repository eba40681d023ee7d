// Decides, before the first block is handed out, whether this program is checked at all.
//
// One that cannot come to be judged runs natively: on glibc's heap, untranslated and without final
// checks. It only passes the library on to its children, and records their launches.
#pragma once

#include "format/record.h"

// Sets process.selection.
void selection_decide(void);

// Whether a library that was loaded since the last call lies in a folder of --project. It takes
// the loader's lock.
bool selection_finds_project_library(void);
