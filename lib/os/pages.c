#include "os/pages.h"

#include "os/files.h"
#include "os/memory.h"
#include "os/system.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/sysinfo.h>

// PAGEMAP_SCAN of Linux 6.7, which Debian 12's headers lack.
struct scan_request {
    uint64_t size, flags, start, end, walk_end, results, result_limit, page_limit;
    uint64_t inverted, required, any_of, returned;
};

struct scan_result {
    struct range range;
    uint64_t categories;
};

#define SCAN_PAGES _IOWR('f', 16, struct scan_request)
enum { IS_FILE = 1 << 2, IS_PRESENT = 1 << 3, IS_SWAPPED = 1 << 4, IS_ZERO = 1 << 5 };

// The scratch memory holds the kernel's answer, and then a copied page.
enum { ANSWER_SIZE = GRANULE / 2, FEW_PAGES = 4 };

struct job {
    struct page_reader *reader;
    struct range range;
    words_visitor *visit;
    void *context;
};

static long scan(const struct page_reader *reader, struct range *pages, bool shared) {
    uint64_t unwanted = IS_ZERO | (shared ? 0 : IS_FILE);
    struct scan_request request = {.size = sizeof request,
                                   .start = pages->start,
                                   .end = pages->end,
                                   .results = (uintptr_t)reader->scratch,
                                   .result_limit = ANSWER_SIZE / sizeof(struct scan_result),
                                   .inverted = unwanted,
                                   .required = unwanted,
                                   .any_of = IS_PRESENT | IS_SWAPPED};
    long count = SYSTEM_CALL(ioctl, reader->page_map, SCAN_PAGES, &request);
    if (count >= 0)
        pages->start = request.walk_end;
    return count;
}

bool page_reader_open(struct page_reader *reader, bool may_fault) {
    struct sysinfo system = {0};
    SYSTEM_CALL(sysinfo, &system);
    *reader = (struct page_reader){.page_map = file_open("/proc/thread-self/pagemap", O_RDONLY),
                                   .memory = file_open("/proc/thread-self/mem", O_RDONLY),
                                   .swap_in_use = system.freeswap != system.totalswap,
                                   .may_fault = may_fault,
                                   .scratch = memory_map_internal(GRANULE)};
    struct range trial = {(uintptr_t)reader->scratch, (uintptr_t)reader->scratch + page_size};
    if (reader->scratch == NULL || scan(reader, &trial, false) < 0) {
        file_close(reader->page_map);
        reader->page_map = -1;
    }
    return reader->scratch != NULL;
}

void page_reader_close(struct page_reader *reader) {
    file_close(reader->page_map);
    file_close(reader->memory);
    memory_unmap_internal(reader->scratch, GRANULE);
}

static void visit_pages(const struct job *job, struct range pages) {
    for (uintptr_t page = pages.start; page < pages.end; page += page_size) {
        uintptr_t start = larger(page, job->range.start);
        size_t length = smaller(page + page_size, job->range.end) - start;
        const void *words = (const void *)start;
        if (!(job->reader->may_fault ? careful_touch(page) : memory_is_readable(page))) {
            words = job->reader->scratch + ANSWER_SIZE;
            if (SYSTEM_CALL(pread64, job->reader->memory, words, length, start) != (long)length)
                continue;
        }
        job->visit(words, length / sizeof(any_word), start, job->context);
    }
}

// Leaves in `pages` what the kernel would not answer for.
static void visit_written(const struct job *job, struct range *pages, bool shared) {
    const struct scan_result *results = (const void *)job->reader->scratch;
    for (long count = 0; pages->start < pages->end && count >= 0;) {
        count = scan(job->reader, pages, shared);
        for (long index = 0; index < count; index++)
            visit_pages(job, results[index].range);
    }
}

static void visit_resident(const struct job *job, struct range pages) {
    const unsigned char *resident = job->reader->scratch;
    while (pages.start < pages.end) {
        size_t count = smaller(range_size(pages) / page_size, ANSWER_SIZE);
        bool known = SYSTEM_CALL(mincore, pages.start, count * page_size, resident) == 0;
        for (size_t index = 0; index < count; index++) {
            uintptr_t page = pages.start + index * page_size;
            if (known && index % 8 == 0 && *(const any_word *)(resident + index) == 0)
                index += 7;
            else if (!known || (resident[index] & 1) != 0)
                visit_pages(job, (struct range){page, page + page_size});
        }
        pages.start += count * page_size;
    }
}

void page_reader_visit(struct page_reader *reader, struct range range, bool shared,
                       words_visitor *visit, void *context) {
    range = (struct range){align_up(range.start, 8), align_down(range.end, 8)};
    if (range.start >= range.end)
        return;
    struct job job = {reader, range, visit, context};
    struct range pages = pages_around(range);
    bool worth_asking = range.start == pages.start || range_size(pages) > FEW_PAGES * page_size;
    if (worth_asking && page_reader_is_exact(reader))
        visit_written(&job, &pages, shared);
    if (worth_asking && !reader->swap_in_use)
        visit_resident(&job, pages);
    else
        visit_pages(&job, pages);
}
