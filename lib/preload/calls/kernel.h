// For the calls that hand a program's pointer to the kernel, which no guard stops: it answers a
// guard page with EFAULT, and tells nobody. All of a buffer counts, however much of it is used.
#pragma once

#include "preload/calls/checked.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/uio.h>

// The word that starts there. A bad pointer must come back from the kernel as EFAULT, so this gives
// 0 for one.
uintptr_t word_at(const void *place);

// check_access(), out of line.
void check_buffer(struct check *call, const void *start, size_t length, enum access access);

// The same for a buffer that counts as written only as far as the result says.
void check_room(struct check *call, const void *start, size_t length);

// A structure without padding, all of whose fields the kernel uses.
void check_values(struct check *call, const void *start, size_t length);

// check_buffer(), and data that is read must also have been written.
void check_data(struct check *call, const void *start, size_t length, enum access access);

// As far as the kernel reads one: to its terminator, or PATH_MAX bytes.
void check_path(struct check *call, const char *path);

// A buffer whose size is in `*length`, where the kernel puts the size that it has used.
void check_sized_result(struct check *call, const void *to, const socklen_t *length);

// What is sent must have been written. What is only read need not.
enum vector_use { VECTOR_SENT, VECTOR_READ, VECTOR_WRITTEN };

void check_vector(struct check *call, const struct iovec *vector, size_t count,
                  enum vector_use use);
void check_message(struct check *call, const struct msghdr *message, enum access access);
void check_messages(struct check *call, const struct mmsghdr *messages, size_t count,
                    enum access access);

// Structures that tell their own size.
void check_extensible(struct check *call, const void *start, size_t offset_of_size);
void check_file_handle(struct check *call, const struct file_handle *handle, enum access access);
void check_capabilities(struct check *call, const void *header, const void *sets,
                        enum access access);

// The kernel refuses a negative count before it touches anything.
ALWAYS_INLINE size_t bytes_of_signed(int count, size_t width) {
    return count < 0 ? 0 : (size_t)count * width;
}

size_t bytes_of_descriptor_set(int count);
size_t bytes_of_node_set(size_t count);
