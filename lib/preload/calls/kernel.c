#include "preload/calls/kernel.h"

#include "block/diagnosis/diagnosis.h"
#include "preload/calls/measure.h"
#include "preload/state/process.h"

#include <limits.h>
#include <linux/capability.h>
#include <sys/select.h>

// Without our heap there is no handler for faults, and no load is careful.
uintptr_t word_at(const void *place) {
    uintptr_t address = (uintptr_t)place;
    if (address < page_size || process.is_bystander)
        return 0;
    // The caller may want only the first bytes, and the page that follows may be missing.
    uintptr_t word = align_down(address, sizeof word);
    uintptr_t shift = (address - word) * CHAR_BIT;
    uintptr_t value = careful_load(word) >> shift;
    return shift == 0
               ? value
               : value | careful_load(word + sizeof word) << (sizeof word * CHAR_BIT - shift);
}

void check_buffer(struct check *call, const void *start, size_t length, enum access access) {
    check_access(call, start, length, access);
}

void check_room(struct check *call, const void *start, size_t length) {
    check_bounds(call, start, length, ACCESS_WRITE);
}

void check_data(struct check *call, const void *start, size_t length, enum access access) {
    if (!in_heap(start))
        return;
    check_access(call, start, length, access);
    struct range range = {(uintptr_t)start, (uintptr_t)start + length};
    struct finding_entry finding;
    if (access == ACCESS_READ && !call->has_offended && find_unwritten(range, &finding)) {
        report_unwritten(call->name, &finding, range);
        call->has_offended = true;
    }
}

void check_values(struct check *call, const void *start, size_t length) {
    check_read(call, start, length);
    if (call->is_system_call && shadow_has_unwritten())
        report_if_examined(call, start, length, VALUE_SENT);
}

void check_path(struct check *call, const char *path) {
    if (call->is_system_call && shadow_has_unwritten() && in_heap(path)) {
        size_t room = smaller(room_at(path), PATH_MAX);
        report_if_examined(call, path, smaller(length_within(path, room, 1) + 1, room), VALUE_SENT);
    }
    check_string(call, path, PATH_MAX, 1);
}

void check_sized_result(struct check *call, const void *to, const socklen_t *length) {
    check_write(call, length, sizeof *length);
    if (in_heap(to))
        check_write(call, to, bytes_of_signed((int)word_at(length), 1));
}

void check_vector(struct check *call, const struct iovec *vector, size_t count,
                  enum vector_use use) {
    if (count > IOV_MAX)
        return;
    check_read(call, vector, count * sizeof *vector);
    for (const struct iovec *part = vector; part != vector + count; part++) {
        const void *start = (const void *)word_at(&part->iov_base);
        size_t length = word_at(&part->iov_len);
        if (use == VECTOR_SENT)
            check_data(call, start, length, ACCESS_READ);
        else
            check_access(call, start, length, use == VECTOR_READ ? ACCESS_READ : ACCESS_WRITE);
    }
}

void check_message(struct check *call, const struct msghdr *message, enum access access) {
    check_buffer(call, message, sizeof *message, access);
    check_buffer(call, (const void *)word_at(&message->msg_name),
                 (socklen_t)word_at(&message->msg_namelen), access);
    check_buffer(call, (const void *)word_at(&message->msg_control),
                 word_at(&message->msg_controllen), access);
    check_vector(call, (const struct iovec *)word_at(&message->msg_iov),
                 word_at(&message->msg_iovlen),
                 access == ACCESS_READ ? VECTOR_SENT : VECTOR_WRITTEN);
}

// The kernel stores each message's length, and sends at most IOV_MAX.
void check_messages(struct check *call, const struct mmsghdr *messages, size_t count,
                    enum access access) {
    count = smaller(count, IOV_MAX);
    check_write(call, messages, count * sizeof *messages);
    for (size_t index = 0; index < count; index++)
        check_message(call, &messages[index].msg_hdr, access);
}

// The kernel refuses a size above a page unread.
void check_extensible(struct check *call, const void *start, size_t offset_of_size) {
    if (!in_heap(start))
        return;
    size_t size = (uint32_t)word_at((const char *)start + offset_of_size);
    check_read(call, start,
               larger(offset_of_size + sizeof(uint32_t), size <= page_size ? size : 0));
}

void check_file_handle(struct check *call, const struct file_handle *handle, enum access access) {
    if (!in_heap(handle))
        return;
    size_t size = (uint32_t)word_at(&handle->handle_bytes);
    check_access(call, handle, sizeof *handle + (size <= MAX_HANDLE_SZ ? size : 0), access);
}

// With an unknown version, a program asks which one the kernel prefers.
void check_capabilities(struct check *call, const void *header, const void *sets,
                        enum access access) {
    check_read(call, header, sizeof(struct __user_cap_header_struct));
    uint32_t version = (uint32_t)word_at(header);
    size_t size = sizeof(struct __user_cap_data_struct);
    if (version == _LINUX_CAPABILITY_VERSION_1)
        check_access(call, sets, _LINUX_CAPABILITY_U32S_1 * size, access);
    else if (version == _LINUX_CAPABILITY_VERSION_2 || version == _LINUX_CAPABILITY_VERSION_3)
        check_access(call, sets, _LINUX_CAPABILITY_U32S_3 * size, access);
}

// The kernel works in whole words, and stops at the end of the process's table of descriptors.
// Programs rely on that when they give a count above FD_SETSIZE for an ordinary set.
size_t bytes_of_descriptor_set(int count) {
    return align_up(smaller(bytes_of_signed(count, 1), FD_SETSIZE), NFDBITS) / CHAR_BIT;
}

// The kernel takes one bit fewer than the count says, in whole words.
size_t bytes_of_node_set(size_t count) {
    return count == 0 ? 0 : align_up(count - 1, LONG_WIDTH) / CHAR_BIT;
}
