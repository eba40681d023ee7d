// The standard error that the process started with. The program may close it and give its number
// to a file of its own, which must never get a byte of ours.
#pragma once

#include "base/basics.h"

// `keep_copy` holds it open on a high descriptor.
void error_stream_remember(bool keep_copy);

extern int error_stream_copy INTERNAL; // negative if there is none
bool error_stream_copy_is_intact(void);

// A forked child may become a daemon, which must not hold its starter's pipe open.
void error_stream_drop_copy(void);

// A new descriptor for it, or a negative number if it is out of reach.
int error_stream_open(void);

void error_stream_write(const char *text);
