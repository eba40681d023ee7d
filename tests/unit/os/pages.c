#include "unit.h"

#include "os/files.h"
#include "os/memory.h"
#include "os/pages.h"

#include <sys/mman.h>

static void add_up(const any_word *words, size_t count, uintptr_t address, void *context) {
    uint64_t *sums = context;
    for (size_t index = 0; index < count; index++)
        sums[0] += words[index];
    sums[1] += count;
}

// With the kernel's list of written pages, and with what older kernels offer.
static void reads_what_was_written_and_no_more(void **state) {
    memory_start();
    for (int is_old_kernel = 0; is_old_kernel <= 1; is_old_kernel++) {
        uint64_t *words = mmap(NULL, GIB, PROT_READ | PROT_WRITE,
                               MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        madvise(words, GIB, MADV_NOHUGEPAGE);
        words[0] = 1;
        words[9000000] = 20;
        words[GIB / 8 - 1] = 300;
        mprotect(words, page_size, PROT_NONE);
        struct page_reader reader;
        assert_true(page_reader_open(&reader, false));
        if (is_old_kernel) {
            file_close(reader.page_map);
            reader.page_map = -1;
            reader.swap_in_use = false;
        }
        uint64_t sums[2] = {0, 0};
        page_reader_visit(&reader, (struct range){(uintptr_t)words, (uintptr_t)words + GIB}, false,
                          add_up, sums);
        assert_int_equal(sums[0], 321);
        if (!reader.swap_in_use)
            assert_int_equal(sums[1], 3 * page_size / 8);
        page_reader_close(&reader);
        munmap(words, GIB);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(reads_what_was_written_and_no_more)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
