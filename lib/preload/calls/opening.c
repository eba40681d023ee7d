// The calls that open a path.
#include "preload/calls/kernel.h"

#include <dirent.h>
#include <stdio.h>

// A function with `...` can make no tail call. So these name the mode, which is in the same
// register either way, and pass it on whether or not there is one. <fcntl.h> would object.
#define OPEN(name, parameters, arguments)                                                          \
    PATH(int, name, (LIST parameters, mode_t mode), (LIST arguments, mode))                        \
    PATH(int, __##name##_2, parameters, arguments)

OPEN(open, (const char *path, int flags), (path, flags))
OPEN(open64, (const char *path, int flags), (path, flags))
OPEN(openat, (int folder, const char *path, int flags), (folder, path, flags))
OPEN(openat64, (int folder, const char *path, int flags), (folder, path, flags))
PATH(int, creat, (const char *path, mode_t mode), (path, mode))
PATH(int, creat64, (const char *path, mode_t mode), (path, mode))
PATH(DIR *, opendir, (const char *path), (path))
PATH(FILE *, fopen, (const char *path, const char *mode), (path, mode))
PATH(FILE *, fopen64, (const char *path, const char *mode), (path, mode))
PATH(FILE *, freopen, (const char *path, const char *mode, FILE *stream), (path, mode, stream))
PATH(FILE *, freopen64, (const char *path, const char *mode, FILE *stream), (path, mode, stream))
