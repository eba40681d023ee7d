// The calls that make, change, remove or resolve a path.
#include "preload/calls/kernel.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>
#include <utime.h>

PATH(int, access, (const char *path, int mode), (path, mode))
PATH(int, faccessat, (int folder, const char *path, int mode, int flags),
     (folder, path, mode, flags))
PATH(int, chdir, (const char *path), (path))
PATH(int, mkdir, (const char *path, mode_t mode), (path, mode))
PATH(int, mkdirat, (int folder, const char *path, mode_t mode), (folder, path, mode))
PATH(int, mkfifo, (const char *path, mode_t mode), (path, mode))
PATH(int, rmdir, (const char *path), (path))
PATH(int, remove, (const char *path), (path))
PATH(int, unlink, (const char *path), (path))
PATH(int, unlinkat, (int folder, const char *path, int flags), (folder, path, flags))
PATH(int, truncate, (const char *path, off_t length), (path, length))
PATH(int, truncate64, (const char *path, off64_t length), (path, length))
PATH(int, chmod, (const char *path, mode_t mode), (path, mode))
PATH(int, fchmodat, (int folder, const char *path, mode_t mode, int flags),
     (folder, path, mode, flags))
PATH(int, chown, (const char *path, uid_t user, gid_t group), (path, user, group))
PATH(int, lchown, (const char *path, uid_t user, gid_t group), (path, user, group))
PATH(int, fchownat, (int folder, const char *path, uid_t user, gid_t group, int flags),
     (folder, path, user, group, flags))
PATH(int, inotify_add_watch, (int file, const char *path, uint32_t mask), (file, path, mask))

// glibc writes the result itself, in sight of the guards. The version from before glibc 2.3 comes
// here too: it differs only in refusing a NULL for `to`.
PATH(char *, realpath, (const char *path, char *to), (path, to))
PATH(char *, __realpath_chk, (const char *path, char *to, size_t capacity), (path, to, capacity))
PATH(char *, canonicalize_file_name, (const char *path), (path))

#define TWO_PATHS(name, parameters, arguments)                                                     \
    CHECKED(int, name, parameters, arguments, in_heap(from) || in_heap(to),                        \
            (check_path(call, from), check_path(call, to)))

TWO_PATHS(rename, (const char *from, const char *to), (from, to))
TWO_PATHS(renameat, (int source, const char *from, int target, const char *to),
          (source, from, target, to))
TWO_PATHS(renameat2, (int source, const char *from, int target, const char *to, unsigned flags),
          (source, from, target, to, flags))
TWO_PATHS(link, (const char *from, const char *to), (from, to))
TWO_PATHS(linkat, (int source, const char *from, int target, const char *to, int flags),
          (source, from, target, to, flags))
TWO_PATHS(symlink, (const char *from, const char *to), (from, to))
TWO_PATHS(symlinkat, (const char *from, int target, const char *to), (from, target, to))

#define SET_TIMES(name, parameters, arguments, count)                                              \
    PATH_AND_BUFFER(int, name, parameters, arguments, check_read, times, (count) * sizeof *times)

SET_TIMES(utime, (const char *path, const struct utimbuf *times), (path, times), 1)
SET_TIMES(utimes, (const char *path, const struct timeval times[2]), (path, times), 2)
SET_TIMES(utimensat, (int folder, const char *path, const struct timespec times[2], int flags),
          (folder, path, times, flags), 2)

#define READ_LINK(name, parameters, arguments)                                                     \
    FORTIFIED(ssize_t, name, parameters, arguments, in_heap(path) || in_heap(to),                  \
              (check_path(call, path), check_write(call, to, size)))

READ_LINK(readlink, (const char *path, char *to, size_t size), (path, to, size))
READ_LINK(readlinkat, (int folder, const char *path, char *to, size_t size),
          (folder, path, to, size))
FORTIFIED(char *, getcwd, (char *to, size_t size), (to, size), in_heap(to),
          check_write(call, to, size))
BUFFER(ssize_t, getdents64, (int folder, void *to, size_t size), (folder, to, size), check_write,
       to, size)
