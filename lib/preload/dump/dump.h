// Heap dumps that the program asks for itself.
#pragma once

#include <stdbool.h>

// From outside the library. %p in `path` is the process id. False, with errno set, if no dump was
// written; errno is otherwise left alone.
bool dump_on_request(const char *path);
