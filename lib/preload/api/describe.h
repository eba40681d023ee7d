// Says what is at an address, for heapward_describe().
#pragma once

#include "base/basics.h"

#include <heapward/request.h>

// `description` starts as all zero.
void describe(uintptr_t address, struct heapward_description *description);
