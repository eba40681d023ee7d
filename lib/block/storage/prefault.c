#include "block/storage/prefault.h"

#include "os/memory.h"

#define CREDIT_LIMIT (32 * MIB)

// Threads may race for a site's credit, which only makes it a little off.
void prefault_learn_from(const struct block *freed) {
    struct site_details *site = site_details(block_site(freed));
    struct range pages = pages_around((struct range){freed->address, block_end(freed)});
    bool was_dense = freed->size <= CREDIT_LIMIT && memory_is_resident(pages);
    site->dense_bytes =
        was_dense ? (uint32_t)smaller(site->dense_bytes + freed->size, CREDIT_LIMIT) : 0;
}

bool prefault_gives_huge_page(const struct site *site, size_t size) {
    return size >= HUGE_PAGE && size <= site_details(site)->dense_bytes;
}

void prefault(const struct block *block, size_t offset, struct site *site) {
    uint32_t credit = site_details(site)->dense_bytes;
    size_t length = offset < block->size ? smaller(block->size - offset, credit) : 0;
    if (length < 8 * page_size)
        return;
    site_details(site)->dense_bytes = credit - (uint32_t)length;
    uintptr_t start = block->address + offset;
    memory_populate(pages_around((struct range){start, start + length}));
}
