// What can be told of a program from its file.
#pragma once

#include "base/basics.h"

// Whether the loader would probably leave Heapward out: the program or its interpreter is static,
// is built for another word size or machine, or runs as another user or group.
bool executable_escapes_preload(const char *path);
