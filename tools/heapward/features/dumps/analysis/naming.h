// Names for the things in a dump. Each string is to be freed.
#pragma once

#include "features/dumps/file/dump.h"

// What a head of retention.h is: "the global session_cache", "thread 3's stack", "nothing (lost)".
char *holder_name(const struct dump *dump, uint32_t head);
char *root_name(const struct dump_root *root);

// Such as "new_session (session.c:12)".
char *site_name(const struct stack *stack);

// The same, but a wrapper such as xmalloc may be the name. This is JSON's `site`.
char *site_name_with_wrappers(const struct stack *stack);
