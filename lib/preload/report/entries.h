// Writes entries to the record, each after the stacks and modules that it refers to.
#pragma once

#include "format/record.h"
#include "os/modules.h"
#include "stack/site.h"

// Writes the stack with this id unless the record has it.
void record_stack(uint32_t id);
void record_module(struct module *module);

// Both return the new entry, or NULL. The header of one that is copied is left to be filled in.
void *record_copy(enum entry_type type, const void *entry, size_t size);
struct entry *record_notice(enum notice_level level, const char *text);
