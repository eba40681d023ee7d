// The stat family.
#include "preload/calls/kernel.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>

#define STATUS(name, parameters, arguments)                                                        \
    PATH_AND_BUFFER(int, name, parameters, arguments, check_write, result, sizeof *result)

// Programs built before glibc 2.33 call `old_name`. Where glibc keeps that as a hidden version,
// which cannot be looked up, today's function stands in: they fill in the same structure.
#define WITH_OLD_FORM(name, old_name, parameters, arguments, needs_check, checks)                  \
    CHECKED(int, name, parameters, arguments, needs_check, checks)                                 \
    INTERCEPT(int, old_name, (int version, LIST parameters), (version, LIST arguments),            \
              needs_check) {                                                                       \
        {                                                                                          \
            struct check *call = CHECK_OF(old_name);                                               \
            checks;                                                                                \
        }                                                                                          \
        __typeof__(old_name) *old = HIDDEN(old_name);                                              \
        return old != NULL ? old(version, LIST arguments) : HIDDEN(name) arguments;                \
    }
#define OF_PATH(name, old_name, parameters, arguments)                                             \
    WITH_OLD_FORM(name, old_name, parameters, arguments, in_heap(path) || in_heap(result),         \
                  (check_path(call, path), check_write(call, result, sizeof *result)))

// `bits` is 64, or nothing.
#define FAMILY(bits)                                                                               \
    OF_PATH(stat##bits, __xstat##bits, (const char *path, struct stat##bits *result),              \
            (path, result))                                                                        \
    OF_PATH(lstat##bits, __lxstat##bits, (const char *path, struct stat##bits *result),            \
            (path, result))                                                                        \
    OF_PATH(fstatat##bits, __fxstatat##bits,                                                       \
            (int folder, const char *path, struct stat##bits *result, int flags),                  \
            (folder, path, result, flags))                                                         \
    WITH_OLD_FORM(fstat##bits, __fxstat##bits, (int file, struct stat##bits *result),              \
                  (file, result), in_heap(result), check_write(call, result, sizeof *result))      \
    STATUS(statfs##bits, (const char *path, struct statfs##bits *result), (path, result))          \
    STATUS(statvfs##bits, (const char *path, struct statvfs##bits *result), (path, result))        \
    RESULT(int, fstatfs##bits, (int file, struct statfs##bits *result), (file, result))

FAMILY()
FAMILY(64)
STATUS(statx, (int folder, const char *path, int flags, unsigned mask, struct statx *result),
       (folder, path, flags, mask, result))
