#include "preload/entry/native_heap.h"

#include "os/glibc.h"
#include "os/symbols.h"
#include "preload/observers/project.h"

#include <malloc.h>
#include <string.h>

COLD void *native_find(const char *name) {
    return (void *)symbol_from(glibc_module(), name).start;
}

void *native_allocate(uintptr_t caller, const struct request *request) {
    project_notice_allocation(caller);
    if (LIKELY(request->alignment == 0))
        return request->zeroed ? NATIVE(calloc)(1, request->size) : NATIVE(malloc)(request->size);
    void *block = NATIVE(memalign)(request->alignment, request->size);
    return block != NULL && request->zeroed ? memset(block, 0, request->size) : block;
}
