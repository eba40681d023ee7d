// Which request --fail refuses, and how the command asks a program where it hangs.
#pragma once

#include "base/text.h"

// Written as SITE[:HIT][+], with the site's key in 16 hexadecimal digits.
struct refusal {
    uint64_t site_key;
    uint64_t hit;       // among the site's requests in one process, from 1
    bool keeps_failing; // every later request is refused too
};

#define REFUSAL_SYNTAX "a site of 16 hexadecimal digits, as sweep prints it, then perhaps :N and +"

bool refusal_parse(const char *text, struct refusal *refusal);
void refusal_format(struct text *text, const struct refusal *refusal);

// Under --fail, a process that is queued SIGSEGV with this value writes an ENTRY_HANG, and the
// thread then waits to be killed. No program can block that signal or take it from the library.
enum { HANG_QUESTION = 0x48574847 };
