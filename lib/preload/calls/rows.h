// The words in which a row describes a call's arguments. Each takes their places, counted from 0,
// and needs `call` and `arguments` in scope.
#pragma once

#include "preload/calls/kernel.h"
#include "preload/calls/launch.h"

// An argument's value. The upper half of an int's register may hold anything.
#define POINTER(place) ((const void *)arguments[place])
#define SIZE(place) ((size_t)arguments[place])
#define INT(place) ((int)arguments[place])
// An int that counts. The kernel refuses a negative one before it touches anything.
#define COUNT(place) bytes_of_signed(INT(place), 1)

#define READS(place, bytes) check_buffer(call, POINTER(place), bytes, ACCESS_READ)
#define WRITES(place, bytes) check_buffer(call, POINTER(place), bytes, ACCESS_WRITE)
#define READS_ONE(place, type) READS(place, sizeof(type))
#define WRITES_ONE(place, type) WRITES(place, sizeof(type))
#define READS_ARRAY(place, count, type) READS(place, bytes_of(count, sizeof(type)))
#define WRITES_ARRAY(place, count, type) WRITES(place, bytes_of(count, sizeof(type)))

// See counted_buffer() in preload/exact/kernel_writes.c.
#define RECEIVES(place, bytes) check_room(call, POINTER(place), bytes)

// Data that leaves the process, and so must have been written.
#define SENDS(place, bytes) check_data(call, POINTER(place), bytes, ACCESS_READ)

// A path or another string, and an array of strings that ends with NULL.
#define STRING(place) check_path(call, POINTER(place))
#define STRINGS(place) check_strings(call, POINTER(place))

#define SENDS_VECTOR(place, count) check_vector(call, POINTER(place), count, VECTOR_SENT)
#define READS_VECTOR(place, count) check_vector(call, POINTER(place), count, VECTOR_READ)
#define WRITES_VECTOR(place, count) check_vector(call, POINTER(place), count, VECTOR_WRITTEN)

#define SENDS_MESSAGE(place) check_message(call, POINTER(place), ACCESS_READ)
#define WRITES_MESSAGE(place) check_message(call, POINTER(place), ACCESS_WRITE)
#define SENDS_MESSAGES(place, count) check_messages(call, POINTER(place), count, ACCESS_READ)
#define WRITES_MESSAGES(place, count) check_messages(call, POINTER(place), count, ACCESS_WRITE)

// The kernel refuses a longer address unread. Without an address, it ignores the length.
#define READS_ADDRESS(place, length)                                                               \
    READS(place, COUNT(length) <= sizeof(struct sockaddr_storage) ? COUNT(length) : 0)
#define WRITES_ADDRESS(place, length) IF(POINTER(place) != NULL, WRITES_SIZED(place, length))
#define WRITES_SIZED(place, length) check_sized_result(call, POINTER(place), POINTER(length))

// The kernel's signal set is one word, where glibc's is 16.
#define READS_SIGNALS(place) READS_ONE(place, uint64_t)
#define WRITES_SIGNALS(place) WRITES_ONE(place, uint64_t)

#define READS_TIME(place) check_values(call, POINTER(place), sizeof(struct timespec))
#define WRITES_TIME(place) WRITES_ONE(place, struct timespec)
#define DESCRIPTOR_SET(place, count) WRITES(place, bytes_of_descriptor_set(INT(count)))

// A structure that holds its own size, in 32 bits at `offset`.
#define READS_EXTENSIBLE(place, offset) check_extensible(call, POINTER(place), offset)

// The call's own function of requests.h.
#define BY_REQUEST(name) check_##name##_request(call, arguments)

#define IF(condition, ...) ((condition) ? (__VA_ARGS__) : (void)0)
