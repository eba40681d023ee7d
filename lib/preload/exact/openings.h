// For --list-descriptors: finds out which descriptor each system call opens.
#pragma once

#include "base/basics.h"

bool may_open_descriptor(long number);

// Around a system call. Both return whether it is one that opens descriptors.
bool openings_before(long number, const long arguments[6]);
bool openings_after(long result);
