#include "preload/exact/requests/memory.h"

#include "block/diagnosis/diagnosis.h"
#include "block/lookup/lookup.h"
#include "block/pools/access.h"
#include "block/pools/marks.h"
#include "os/mappings.h"
#include "os/shadow.h"
#include "preload/exact/values.h"
#include "preload/state/thread.h"
#include "stack/capture.h"

#define CHANGED UINTPTR_MAX // what Memcheck answers to each VALGRIND_MAKE_MEM request

enum { VALIDITY_COPIED = 1, VALIDITY_NOT_ADDRESSABLE = 3 };
enum { NO_BIT_IS_VALID = 0xff };

void answer_make_no_access(struct client_request *request) {
    struct thread *thread = thread_enter();
    access_forbid(range_of_request(request));
    thread_leave(thread);
    request->answer = CHANGED;
}

void answer_make_undefined(struct client_request *request) {
    access_allow(range_of_request(request));
    values_declare_unwritten(range_of_request(request));
    request->answer = CHANGED;
}

void answer_make_defined(struct client_request *request) {
    access_allow(range_of_request(request));
    values_declare_written(range_of_request(request));
    request->answer = CHANGED;
}

void answer_make_defined_if_addressable(struct client_request *request) {
    values_declare_written(range_of_request(request));
    request->answer = CHANGED;
}

// A page that is mapped counts as addressable, even if it is protected for now.
static uintptr_t first_unmapped(struct range range) {
    struct mapping mapping;
    char name[1];
    for (uintptr_t address = range.start; address < range.end;) {
        if (careful_touch(address))
            address = align_up(address + 1, page_size);
        else if (mapping_around(address, &mapping, name, sizeof name))
            address = mapping.range.end;
        else
            return address;
    }
    return range.end;
}

// A large block has no marks once it is freed.
static uintptr_t first_unaddressable(struct range range) {
    pools_drop_stale_marks(range);
    range.end = shadow_first_marked(range);
    if (!is_heap_address(range.start))
        return first_unmapped(range);
    struct block block = heap_block_around(range.start);
    return block.slot != NULL && block_state(&block) != BLOCK_LIVE ? range.start : range.end;
}

// Returns the first bad byte, or the range's end.
static uintptr_t check_addressable(const struct client_request *request, struct range range) {
    uintptr_t bad = first_unaddressable(range);
    if (bad == range.end)
        return bad;
    struct thread *thread = thread_enter();
    thread->current_stack = stack_of_call(&request->call);
    struct block block = block_meant_by(range);
    if (block.label != NULL || is_heap_address(bad)) {
        diagnose_access(&block, range, ACCESS_NONE, DETECTED_IN_CALL);
    } else {
        struct finding_entry finding =
            finding_about(&block, FINDING_OVERRUN, DETECTED_IN_CALL, bad);
        finding.source = range.start;
        finding.length = range_size(range);
        settings.on_finding(&finding);
    }
    thread_leave(thread);
    return bad;
}

void answer_check_addressable(struct client_request *request) {
    struct range range = range_of_request(request);
    uintptr_t bad = check_addressable(request, range);
    request->answer = bad != range.end ? bad : 0;
}

void answer_check_defined(struct client_request *request) {
    struct range range = range_of_request(request);
    struct range addressable = {range.start, first_unaddressable(range)};
    uintptr_t bad = values_check(request->call.name, addressable);
    if (addressable.end != range.end)
        check_addressable(request, range);
    request->answer = bad != range.end ? bad : 0;
}

// Of the memory and of the array, which has a byte for each of its bytes.
static bool are_both_addressable(struct client_request *request) {
    struct range memory = range_from(request->arguments[0], request->arguments[2]);
    struct range array = range_from(request->arguments[1], request->arguments[2]);
    bool are_both =
        first_unaddressable(memory) == memory.end && first_unaddressable(array) == array.end;
    request->answer = are_both ? VALIDITY_COPIED : VALIDITY_NOT_ADDRESSABLE;
    return are_both;
}

void answer_get_validity(struct client_request *request) {
    uint8_t *array = (uint8_t *)request->arguments[1];
    size_t size = are_both_addressable(request) ? request->arguments[2] : 0;
    for (size_t index = 0; index < size; index++) {
        struct range byte = range_from(request->arguments[0] + index, 1);
        array[index] = values_first_unwritten(byte) == byte.start ? NO_BIT_IS_VALID : 0;
    }
    values_declare_written(range_from((uintptr_t)array, size));
}

// A byte with any valid bit counts as written.
void answer_set_validity(struct client_request *request) {
    const uint8_t *array = (const uint8_t *)request->arguments[1];
    size_t size = are_both_addressable(request) ? request->arguments[2] : 0;
    for (size_t index = 0; index < size; index++) {
        struct range byte = range_from(request->arguments[0] + index, 1);
        if (array[index] == NO_BIT_IS_VALID)
            values_declare_unwritten(byte);
        else
            values_declare_written(byte);
    }
}
