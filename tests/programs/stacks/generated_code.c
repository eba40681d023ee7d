// Allocates through code that a JIT has generated, before and after it registers its frames.
// expect: clean
// memcheck: skip, as it says nothing about the heap
#include "harness.h"

#include <execinfo.h>
#include <sys/mman.h>

void __register_frame(void *table);
void __deregister_frame(void *table);

// Calls its second argument with its first. `rules` describe the frame at that call.
#if defined(__x86_64__)
static const uint8_t code[] = {0x50, 0xff, 0xd6, 0x59, 0xc3}; // push, call, pop, ret
#define RETURN_COLUMN 16
#define RULES 0x0c, 7, 16, 0x90, 1, 0, 0
#else
static const uint32_t code[] = {0xa9bf7bfd, 0xd63f0020, 0xa8c17bfd,
                                0xd65f03c0}; // stp, blr, ldp, ret
#define RETURN_COLUMN 30
#define RULES 0x0c, 31, 16, 0x9e, 1, 0x9d, 2
#endif

// An .eh_frame section: one CIE, one FDE, and the end mark.
static struct __attribute__((packed, aligned(8))) {
    uint32_t common_length, common_id;
    uint8_t common[16];
    uint32_t length, distance;
    uint64_t start, size;
    uint32_t end;
} table = {20, 0, {1, 0, 1, 0x78, RETURN_COLUMN, RULES}, 20, 28, 0, sizeof code, 0};

void run(void) {
    char *page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    memcpy(page, code, sizeof code);
    REQUIRE(mprotect(page, 4096, PROT_READ | PROT_EXEC) == 0);
    __builtin___clear_cache(page, page + sizeof code);
    void *(*generated)(size_t, void *(*)(size_t)) = (void *)page;
    free(generated(10, malloc));

    table.start = (uintptr_t)page;
    __register_frame(&table);
    void *frames[8];
    REQUIRE(backtrace(frames, 8) > 2); // libgcc sorts the table, allocating under its lock
    free(generated(10, malloc));
    __deregister_frame(&table);
}
