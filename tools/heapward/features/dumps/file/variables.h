// The library records a module's data as one root. The reader splits that into a root for each
// variable.
#pragma once

#include "features/dumps/file/dump.h"

// Adds the stream that lists the variables, so that a reader needs no binaries. It is never empty.
void variables_store(const struct dump *dump, GString *stream);

// The name of the variable around an address, or NULL. It needs the module's file.
const char *variable_at(const struct dump_module *module, uint64_t address);
