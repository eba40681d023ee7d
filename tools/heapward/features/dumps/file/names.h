// The symbols of a dump: those that came with it, or else those of the binaries on this machine.
#pragma once

#include "base/options.h"
#include "features/dumps/file/dump.h"

// Owns the stacks of one or more dumps, so that those that read the same are the same pointer.
struct dump_names;

struct dump_names *dump_names_new(void);

// The patterns of --wrapper, which must last as long as the names.
void dump_names_set_wrappers(struct dump_names *names, const struct option_list *wrappers);

void dump_names_free(struct dump_names *names);

// A sentence for each module whose symbols were needed and could not be had.
const GPtrArray *dump_names_troubles(const struct dump_names *names);

// Never NULL, but it may have no frames. It lasts as long as the names.
const struct stack *dump_stack(const struct dump *dump, uint32_t index);

// Adds the symbols of all stacks and globals to the dump's streams, unless they have them.
void dump_store_names(const struct dump *dump, struct streams *streams);
