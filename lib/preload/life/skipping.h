// Valgrind follows exec only on request, and then not into the programs that it is told to skip.
// Under heapward-valgrind those should not pay for checks either.
#pragma once

// Before the first block: has this program run natively if it is to be skipped.
void skipping_decide(void);

// After children_start(), in the image that goes on to run the program.
void skipping_start(char **environment);
