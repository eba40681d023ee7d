#include "case.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>

// As a program built before glibc 2.33 asks for them.
#ifdef __x86_64__
#define OLD(name, version)                                                                         \
    int name();                                                                                    \
    __asm__(".symver " #name ", " #name "@GLIBC_" version);
#else
#define OLD(name, version)                                                                         \
    int name();                                                                                    \
    __asm__(".symver " #name ", " #name "@GLIBC_2.17");
#endif

OLD(__xstat, "2.2.5")
OLD(__xstat64, "2.2.5")
OLD(__lxstat, "2.2.5")
OLD(__lxstat64, "2.2.5")
OLD(__fxstat, "2.2.5")
OLD(__fxstat64, "2.2.5")
OLD(__fxstatat, "2.4")
OLD(__fxstatat64, "2.4")

static struct statx spare;

#define SPARE ((void *)&spare)

static long size_by_old_form(void) {
    struct stat *status = malloc(sizeof *status);
    long size = __fxstat(0, source(), status) == 0 ? status->st_size : -1;
    free(status);
    return size;
}

READS(char, OUTCOME, stat, block, SPARE)
WRITES_OBJECT(struct stat, stat, ".", OBJECT)
READS(char, OUTCOME, lstat, block, SPARE)
WRITES_OBJECT(struct stat, lstat, ".", OBJECT)
READS(char, OUTCOME, fstatat, AT_FDCWD, block, SPARE, 0)
WRITES_OBJECT(struct stat, fstatat, AT_FDCWD, ".", OBJECT, 0)
READS(char, OUTCOME, __xstat, 0, block, SPARE)
WRITES_OBJECT(struct stat, __xstat, 0, ".", OBJECT)
READS(char, OUTCOME, __lxstat, 0, block, SPARE)
WRITES_OBJECT(struct stat, __lxstat, 0, ".", OBJECT)
READS(char, OUTCOME, __fxstatat, 0, AT_FDCWD, block, SPARE, 0)
WRITES_OBJECT(struct stat, __fxstatat, 0, AT_FDCWD, ".", OBJECT, 0)
READS(char, OUTCOME, statfs, block, SPARE)
WRITES_OBJECT(struct statfs, statfs, ".", OBJECT)
READS(char, OUTCOME, statvfs, block, SPARE)
WRITES_OBJECT(struct statvfs, statvfs, ".", OBJECT)
WRITES_OBJECT(struct stat, fstat, source(), OBJECT)
WRITES_OBJECT(struct stat, __fxstat, 0, source(), OBJECT)
WRITES_OBJECT(struct statfs, fstatfs, source(), OBJECT)
READS(char, OUTCOME, stat64, block, SPARE)
WRITES_OBJECT(struct stat64, stat64, ".", OBJECT)
READS(char, OUTCOME, lstat64, block, SPARE)
WRITES_OBJECT(struct stat64, lstat64, ".", OBJECT)
READS(char, OUTCOME, fstatat64, AT_FDCWD, block, SPARE, 0)
WRITES_OBJECT(struct stat64, fstatat64, AT_FDCWD, ".", OBJECT, 0)
READS(char, OUTCOME, __xstat64, 0, block, SPARE)
WRITES_OBJECT(struct stat64, __xstat64, 0, ".", OBJECT)
READS(char, OUTCOME, __lxstat64, 0, block, SPARE)
WRITES_OBJECT(struct stat64, __lxstat64, 0, ".", OBJECT)
READS(char, OUTCOME, __fxstatat64, 0, AT_FDCWD, block, SPARE, 0)
WRITES_OBJECT(struct stat64, __fxstatat64, 0, AT_FDCWD, ".", OBJECT, 0)
READS(char, OUTCOME, statfs64, block, SPARE)
WRITES_OBJECT(struct statfs64, statfs64, ".", OBJECT)
READS(char, OUTCOME, statvfs64, block, SPARE)
WRITES_OBJECT(struct statvfs64, statvfs64, ".", OBJECT)
WRITES_OBJECT(struct stat64, fstat64, source(), OBJECT)
WRITES_OBJECT(struct stat64, __fxstat64, 0, source(), OBJECT)
WRITES_OBJECT(struct statfs64, fstatfs64, source(), OBJECT)
READS(char, OUTCOME, statx, AT_FDCWD, block, 0, STATX_SIZE, SPARE)
WRITES_OBJECT(struct statx, statx, AT_FDCWD, ".", 0, STATX_SIZE, OBJECT)

FINE(char, size_by_old_form())
FINE(char, OUTCOME(stat(".", (void *)64)))
