#include "preload/exact/arguments.h"

#include "exact/runtime/followers.h"
#include "format/system_calls.h"
#include "os/memory.h"
#include "os/symbols.h"
#include "preload/calls/kernel.h"
#include "preload/exact/value_reports.h"

#include <asm/ioctls.h>
#include <limits.h>
#include <sys/stat.h>
#include <sys/syscall.h>

enum { LONGEST_STRING = 1024, TERMINAL_SETTINGS_SIZE = 36 };

// A letter for each argument that the function decides by:
//     v  a pointer or a size
//     s  a pointer to a string that is read to its end
//     f  a pointer to a string that is read up to the letter in the next argument
//     c  the first of two strings that are compared, or with `m`, of two arrays; a third argument
//        is the limit
static const struct function {
    const char *name;
    const char *arguments;
} functions[] = {
    {"malloc", "v"},  {"calloc", "vv"},   {"realloc", "vv"},  {"free", "v"},
    {"_Znwm", "v"},   {"_Znam", "v"},     {"_ZdlPv", "v"},    {"_ZdaPv", "v"},
    {"_ZdlPvm", "v"}, {"memcpy", "--v"},  {"memmove", "--v"}, {"memset", "--v"},
    {"strlen", "s"},  {"strcpy", "vs"},   {"stpcpy", "vs"},   {"strcat", "ss"},
    {"strcmp", "cv"}, {"strncmp", "c-v"}, {"memcmp", "m-v"},  {"bcmp", "m-v"},
    {"strchr", "f"},  {"strchrnul", "f"}, {"strrchr", "s"},   {"strdup", "s"},
};

static const struct function *function_at(uintptr_t address) {
    static uintptr_t addresses[COUNT_OF(functions)];
    for (size_t index = 0; index < COUNT_OF(functions); index++) {
        if (addresses[index] == 0)
            addresses[index] = symbol_from(own_link_map(), functions[index].name).start;
        if (addresses[index] == address)
            return &functions[index];
    }
    return NULL;
}

// The bits of the byte that are tainted. It sets `*origin` if there are any.
static uint8_t loose_bits(uintptr_t address, uintptr_t *origin) {
    const struct tainted_byte *byte =
        translator_first_tainted((struct range){address, address + 1});
    if (byte == NULL)
        return 0;
    *origin = byte->origin;
    return byte->flips[VARIANT_ZEROS] | byte->flips[VARIANT_ONES] | byte->flips[VARIANT_POSITIVE];
}

// These return the origin of the first byte that leaves the result open, or 0.
static uintptr_t origin_in_string(uintptr_t text, uint8_t last) {
    for (size_t index = 0; index < LONGEST_STRING && careful_touch(text + index); index++) {
        uintptr_t origin = 0;
        unsigned fixed = ~(unsigned)loose_bits(text + index, &origin);
        if ((byte_at(text + index) & fixed) == 0 || ((byte_at(text + index) ^ last) & fixed) == 0)
            return origin;
    }
    return 0;
}

static uintptr_t origin_in_comparison(uintptr_t left, uintptr_t right, size_t limit, bool is_text) {
    for (size_t index = 0; index < smaller(limit, LONGEST_STRING) && careful_touch(left + index) &&
                           careful_touch(right + index);
         index++) {
        uintptr_t origin = 0;
        unsigned loose = loose_bits(left + index, &origin) | loose_bits(right + index, &origin);
        if (((byte_at(left + index) ^ byte_at(right + index)) & ~loose) != 0)
            return 0;
        if (loose != 0 || (is_text && byte_at(left + index) == 0))
            return origin;
    }
    return 0;
}

static uintptr_t origin_in_argument(const struct function *function, size_t index,
                                    const uint64_t *registers) {
    static const enum general_register places[] = {RDI, RSI, RDX};
    char letter = function->arguments[index];
    struct taint taint = translator_register_taint(places[index]);
    if (letter == 'c' || letter == 'm')
        return origin_in_comparison(registers[RDI], registers[RSI],
                                    function->arguments[2] != '\0' ? registers[RDX] : SIZE_MAX,
                                    letter == 'c');
    if (letter != '-' && is_tainted(&taint))
        return taint.origin;
    if (letter == 'f')
        return origin_in_string(registers[RDI], (uint8_t)registers[RSI]);
    return letter == 's' ? origin_in_string(registers[places[index]], 0) : 0;
}

static void report(const char *name, struct finding_entry finding, uintptr_t origin) {
    report_value_in_call(name, finding);
    translator_forget_value(origin);
}

// The upper half of an int's register may hold anything.
static void review_parameters(long number) {
    static const enum general_register places[] = {RDI, RSI, RDX, R10, R8, R9};
    for (uint32_t index = 0; system_call_parameter(number, index) != NULL; index++) {
        struct taint taint = translator_register_taint(places[index]);
        if ((uint32_t)tainted_bits(&taint) == 0)
            continue;
        struct finding_entry finding =
            finding_of_unwritten(taint.origin, VALUE_ARGUMENT, DETECTED_IN_CALL);
        finding.system_call = (uint32_t)number;
        finding.argument = index;
        report(system_call_name(number), finding, taint.origin);
    }
}

// The status would be forgotten on its long way to the kernel.
static bool is_exit(uintptr_t function) {
    static const char *const names[] = {"exit", "_exit", "_Exit"};
    static uintptr_t addresses[COUNT_OF(names)];
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        if (addresses[index] == 0)
            addresses[index] = symbol_from(own_link_map(), names[index]).start;
        if (addresses[index] == function)
            return true;
    }
    return false;
}

void review_call(uintptr_t function, const uint64_t *registers) {
    if (is_exit(function))
        return review_parameters(SYS_exit_group);
    const struct function *called = function_at(function);
    for (size_t index = 0; called != NULL && called->arguments[index] != '\0'; index++) {
        uintptr_t origin = origin_in_argument(called, index, registers);
        if (origin != 0)
            return report(called->name,
                          finding_of_unwritten(origin, VALUE_EXAMINED, DETECTED_IN_CALL), origin);
    }
}

static void report_sent(long number, uintptr_t origin) {
    struct finding_entry finding = finding_of_unwritten(origin, VALUE_SENT, DETECTED_IN_CALL);
    finding.access = ACCESS_READ;
    report_value_in_call(system_call_name(number), finding);
}

// The call's own check reports the bytes that are unwritten in shadow memory.
static void review_data(long number, uintptr_t start, size_t size) {
    struct range data = {start, start + size};
    const struct tainted_byte *byte = translator_first_tainted(data);
    if (byte == NULL)
        return;
    if (shadow_unwritten_bits((struct range){byte->address, byte->address + 1}) == 0)
        report_sent(number, byte->origin);
    translator_untaint(data);
}

static void review_vector(long number, const struct iovec *parts, size_t count) {
    for (size_t index = 0; count <= IOV_MAX && index < count; index++)
        review_data(number, word_at(&parts[index].iov_base), word_at(&parts[index].iov_len));
}

static void review_buffers(long number, const uint64_t *registers) {
    const struct msghdr *message = (const struct msghdr *)registers[RSI];
    uintptr_t origin = number == SYS_openat && !in_heap((const void *)registers[RSI])
                           ? origin_in_string(registers[RSI], 0)
                           : 0;
    if (origin != 0)
        report_sent(number, origin);
    else if (number == SYS_write || number == SYS_pwrite64 || number == SYS_sendto)
        review_data(number, registers[RSI], registers[RDX]);
    else if (number == SYS_writev || number == SYS_pwritev)
        review_vector(number, (const struct iovec *)registers[RSI], registers[RDX]);
    else if (number == SYS_sendmsg)
        review_vector(number, (const struct iovec *)word_at(&message->msg_iov),
                      word_at(&message->msg_iovlen));
}

// Says yes to the calls that the allocator and stdio make, so that a value is followed across
// those.
static bool keeps_memory(long number, const uint64_t *registers) {
    size_t written = 0;
    // clang-format off
    switch (number) {
    case SYS_write: case SYS_writev: case SYS_mmap: case SYS_munmap: case SYS_mprotect:
    case SYS_madvise: case SYS_getpid: case SYS_gettid: case SYS_lseek: case SYS_close:
    case SYS_openat:
        // clang-format on
        break;
    case SYS_fstat:
    case SYS_newfstatat:
        written = sizeof(struct stat);
        break;
    case SYS_ioctl:
        if ((uint32_t)registers[RSI] != TCGETS)
            return false;
        written = TERMINAL_SETTINGS_SIZE;
        break;
    default:
        return false;
    }
    uintptr_t result = registers[number == SYS_fstat ? RSI : RDX];
    translator_untaint((struct range){result, result + written});
    return true;
}

bool review_system_call(const uint64_t *registers, bool is_hosts) {
    long number = (int)registers[RAX];
    if (!is_hosts) {
        review_parameters(number);
        review_buffers(number, registers);
    }
    return keeps_memory(number, registers);
}
