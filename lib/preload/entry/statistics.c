// glibc's functions for looking at the heap and tuning it.
#include "os/files.h"
#include "preload/api/requests.h"
#include "preload/entry/native_heap.h"
#include "preload/state/thread.h"

#include <errno.h>
#include <malloc.h>
#include <unistd.h>

// In use is what the program has asked for and not freed. Guard zones and the quarantine are
// neither that nor free.
static struct mallinfo2 measure(void) {
    if (uses_native_heap())
        return NATIVE(mallinfo2)();
    struct arena_totals heap = arenas_totals();
    struct slot_totals slots = slots_totals();
    size_t in_use = threads_totals().live_bytes - slots.large_bytes;
    return (struct mallinfo2){.arena = heap.mapped_bytes + slots.small_bytes,
                              .ordblks = heap.free_chunks,
                              .hblks = slots.large_blocks,
                              .hblkhd = slots.large_bytes,
                              .uordblks = in_use,
                              .fordblks = heap.free_bytes,
                              .keepcost = heap.wilderness_bytes};
}

EXPORT struct mallinfo2 mallinfo2(void) {
    return measure();
}

EXPORT struct mallinfo mallinfo(void) {
    struct mallinfo2 wide = measure();
    return (struct mallinfo){.arena = (int)wide.arena,
                             .ordblks = (int)wide.ordblks,
                             .hblks = (int)wide.hblks,
                             .hblkhd = (int)wide.hblkhd,
                             .uordblks = (int)wide.uordblks,
                             .fordblks = (int)wide.fordblks,
                             .keepcost = (int)wide.keepcost};
}

// Accepted as glibc would, but they tune a heap that is not in use.
EXPORT int mallopt(int parameter, int value) {
    const int largest_fast_size = 160;
    if (uses_native_heap())
        return NATIVE(mallopt)(parameter, value);
    return parameter != M_MXFAST || (value >= 0 && value <= largest_fast_size);
}

EXPORT int malloc_trim(size_t kept) {
    if (uses_native_heap())
        return NATIVE(malloc_trim)(kept);
    struct thread *thread = thread_enter();
    bool trimmed = !thread_is_fallback(thread) && allocator_trim(&thread->allocator, false);
    thread_leave(thread);
    return trimmed;
}

EXPORT void malloc_stats(void) {
    struct mallinfo2 heap = measure();
    char buffer[320];
    struct text text = TEXT_IN(buffer);
    text_format(&text,
                "Arena 0:\nsystem bytes     = %zu\nin use bytes     = %zu\n"
                "Total (incl. mmap):\nsystem bytes     = %zu\nin use bytes     = %zu\n"
                "max mmap regions = %zu\nmax mmap bytes   = %zu\n",
                heap.arena, heap.uordblks, heap.arena + heap.hblkhd, heap.uordblks + heap.hblkhd,
                heap.hblks, heap.hblkhd);
    file_write_all(STDERR_FILENO, text.bytes, text.length);
}

EXPORT int malloc_info(int options, FILE *stream) {
    if (options == HEAPWARD_REQUEST_OPTION)
        answer_request((struct heapward_request *)stream);
    if (options != 0)
        return EINVAL;
    struct mallinfo2 heap = measure();
    char buffer[320];
    struct text text = TEXT_IN(buffer);
    text_format(&text,
                "<malloc version=\"1\">\n<total type=\"rest\" count=\"%zu\" size=\"%zu\"/>\n"
                "<total type=\"mmap\" count=\"%zu\" size=\"%zu\"/>\n"
                "<system type=\"current\" size=\"%zu\"/>\n</malloc>\n",
                heap.ordblks, heap.fordblks, heap.hblks, heap.hblkhd, heap.arena);
    (void)fputs(buffer, stream);
    return 0;
}
