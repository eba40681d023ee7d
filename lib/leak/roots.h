// Where a leak scan starts: every word that the program has written outside the heap, but for the
// dead parts of stacks, and the pointers that it has left with the kernel.
#pragma once

#include "os/pages.h"
#include "os/world.h"

// A thread whose frames and registers are roots.
struct root_thread {
    int id;
    struct registers registers;
    struct range vector_registers;
    uintptr_t control_block;
    uintptr_t signal_stack; // its start, as the kernel has it
};

enum root_kind { ROOT_REGISTERS, ROOT_STACK, ROOT_MAPPING };

#define ADDED_ROOT_NAME "[added root]"

// What the words that are being visited are.
struct root {
    enum root_kind kind;
    int thread_id;    // of registers and stacks
    const char *name; // of the mapping
};

struct root_visitor {
    words_visitor *visit;
    void *context;
    struct root root; // set before each visit
};

struct root_sources {
    const struct world *world; // stopped
    bool may_fault;            // careful loads are recovered, and no debugger would stop at them
    struct root_thread caller; // the one thread that is not
    // Visits the pointers that Heapward holds for the program.
    void (*visit_more)(struct root_visitor *visitor);
};

// False if /proc does not tell where they all are.
bool roots_visit(const struct root_sources *sources, struct page_reader *reader,
                 struct root_visitor *visitor);

// A reader that is not exact passes over most memory that cannot be written now. This slower search
// adds what has been written there before.
void roots_visit_protected(struct page_reader *reader, struct root_visitor *visitor);
