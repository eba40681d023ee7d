// The names of the files that --dump writes, which the command must find again.
#pragma once

#include "base/text.h"

// For a process that must leave a name without %p to another.
static inline void dump_name_set_apart(struct text *name, unsigned process_id) {
    text_format(name, ".%u", process_id);
}
