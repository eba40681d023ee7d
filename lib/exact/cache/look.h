// What the *third look* of a check needs to know of its accesses. It comes after an alert: if a
// byte is marked, or an unwritten one is about to be read, the check fails. Otherwise the bytes
// that are about to be stored become written, and the program goes on.
#pragma once

#include "base/basics.h"

// Each mask has a bit for each byte from the check's address on.
struct look {
    uint32_t touched;
    uint32_t deciding;       // fewer if aligned loads may run past the end of a block
    uint32_t alignment_mask; // `deciding` applies if the address has none of these bits
    uint32_t noticed;        // read before they are stored, and not yet known as harmless
    uint32_t stored;
    uint32_t if_passed; // code to go on at
    uint32_t if_failed;
    uint32_t effort; // spent on following the bytes in `noticed`
};
