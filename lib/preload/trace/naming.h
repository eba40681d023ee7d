// Which process writes which trace. The program that was started writes FILE, and those that it
// becomes by exec write FILE.2, FILE.3 and so on. Children are traced only if FILE has a %p.
#pragma once

#include "base/text.h"

// Returns whether this is the first process of its run. If so, it adds an absolute name and the
// run's key to the options that its descendants will get.
bool trace_names_start(void);

bool trace_names_cover_children(void);

// Sets `path` to this process image's trace. False if it has none.
bool trace_name_choose(struct text *path);

// Whether something other than a regular file has this name.
bool trace_name_is_special(const char *path);
bool trace_name_is_the_program(const char *path);
