// For --list-descriptors: finds out which descriptor each system call opens.
#pragma once

#include "base/basics.h"

bool may_open_descriptor(long number);

// Before any system call. Returns true if it has made the call itself, and set the result.
bool openings_take_system_call(long number, const long arguments[6], long *result);
