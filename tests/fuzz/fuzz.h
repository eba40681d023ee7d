// What every fuzzer defines, and what they share.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Returns 0, and aborts on a broken promise.
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

#define REQUIRE(condition) ((condition) ? (void)0 : __builtin_trap())
