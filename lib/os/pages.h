// Reads whatever the process has written to a range of memory, without crashing and without
// touching the pages that it never used.
#pragma once

#include "base/basics.h"

// `words` is a stretch of the range, or a copy of it if the program has made it unreadable.
typedef void words_visitor(const any_word *words, size_t count, uintptr_t address, void *context);

struct page_reader {
    int page_map; // descriptors, or negative where the kernel gives none
    int memory;
    bool swap_in_use;
    bool may_fault; // and be recovered, which is far cheaper than asking about each page
    unsigned char *scratch;
};

bool page_reader_open(struct page_reader *reader, bool may_fault);
void page_reader_close(struct page_reader *reader);

// Whether the reader can tell written pages from those that a file or a reservation provides.
static inline bool page_reader_is_exact(const struct page_reader *reader) {
    return reader->page_map >= 0;
}

// `shared` says that written pages still belong to a file. Only aligned words are visited.
void page_reader_visit(struct page_reader *reader, struct range range, bool shared,
                       words_visitor *visit, void *context);
