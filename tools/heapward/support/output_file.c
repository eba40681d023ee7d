#include "support/output_file.h"

#include "base/text.h"
#include "support/complain.h"
#include "support/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

struct output_file {
    char *name;
    int descriptor;
    bool is_stream;
    char *target;    // the regular file that is replaced
    char *temporary; // while it exists
};

static bool fail(const struct output_file *file) {
    const char *name = g_str_equal(file->name, "-") ? "standard output" : file->name;
    return complain("cannot write %s: %s", name, strerror(errno));
}

static char *expand(const char *name, unsigned process_id) {
    size_t capacity = 5 * strlen(name) + 1; // a %p becomes at most ten digits
    struct text path = text_in(g_malloc(capacity), capacity);
    text_add_pattern(&path, name, process_id);
    return path.bytes;
}

char *output_name_for(const char *path) {
    GString *name = g_string_new(path);
    g_string_replace(name, "%", "%%", 0);
    return g_string_free(name, false);
}

// The descriptor whose number `path` spells out, or -1.
static int descriptor_spelled(const char *path) {
    if (g_str_equal(path, "-") || g_str_equal(path, "/dev/stdout"))
        return STDOUT_FILENO;
    const char *digits = text_after(path, "/dev/fd/");
    digits = digits != NULL ? digits : text_after(path, "/proc/self/fd/");
    uint64_t number = 0;
    if (digits != NULL && text_read_number(&digits, 10, &number) && *digits == '\0')
        return (int)smaller(number, INT_MAX);
    return -1;
}

// The open descriptor that `path` stands for, or -1.
static int descriptor_named(const char *path) {
    int spelled = descriptor_spelled(path);
    if (spelled >= 0)
        return spelled;
    struct stat named;
    struct stat standard;
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        if (stat(path, &named) == 0 && fstat(descriptor, &standard) == 0 &&
            is_same_inode(&named, &standard) &&
            (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY)
            return descriptor;
    }
    return -1;
}

static bool is_stream(const char *path) {
    struct stat status;
    return descriptor_named(path) >= 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

static int duplicate_for_writing(int descriptor) {
    if ((fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY)
        return fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    errno = EBADF;
    return -1;
}

static void abandon(struct output_file *file) {
    if (file->descriptor >= 0)
        close(file->descriptor);
    file->descriptor = -1;
    if (file->temporary != NULL)
        unlink(file->temporary);
    g_clear_pointer(&file->temporary, g_free);
}

static bool create_temporary(struct output_file *file, const char *path) {
    g_free(file->target);
    file->target = path_behind_links(path);
    struct stat old;
    bool exists = stat(file->target, &old) == 0;
    if (exists ? access(file->target, W_OK) != 0 : errno != ENOENT)
        return fail(file);
    g_autofree char *folder = g_path_get_dirname(file->target);
    g_autofree char *temporary = g_build_filename(folder, ".heapward-XXXXXX", NULL);
    file->descriptor = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, 0666);
    if (file->descriptor < 0)
        return fail(file);
    file->temporary = g_steal_pointer(&temporary);
    if (exists)
        fchmod(file->descriptor, old.st_mode & 0777);
    return true;
}

static bool try_out(struct output_file *file) {
    g_autofree char *path = expand(file->name, (unsigned)getpid());
    file->is_stream = is_stream(path);
    if (file->is_stream) {
        int named = descriptor_named(path);
        file->descriptor =
            named >= 0 ? duplicate_for_writing(named) : open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
        return file->descriptor >= 0 || fail(file);
    }
    bool created = create_temporary(file, path);
    abandon(file);
    return created;
}

struct output_file *output_file_open(const char *name) {
    struct output_file *file = g_new(struct output_file, 1);
    *file = (struct output_file){.name = g_strdup(name), .descriptor = -1};
    if (try_out(file))
        return file;
    output_file_free(file);
    return NULL;
}

void output_file_free(struct output_file *file) {
    if (file == NULL)
        return;
    abandon(file);
    g_free(file->name);
    g_free(file->target);
    g_free(file);
}

bool output_file_is_terminal(const struct output_file *file) {
    return file->is_stream && isatty(file->descriptor);
}

char *output_target(const char *name) {
    g_autofree char *path = expand(name, (unsigned)getpid());
    return is_stream(path) ? NULL : path_behind_links(path);
}

bool output_file_begin(struct output_file *file, unsigned process_id) {
    g_autofree char *path = expand(file->name, process_id);
    return file->is_stream || create_temporary(file, path);
}

bool output_file_add(struct output_file *file, const void *bytes, size_t length) {
    return write_all(file->descriptor, bytes, length) || fail(file);
}

bool output_file_commit(struct output_file *file) {
    int descriptor = file->descriptor;
    file->descriptor = -1;
    if (close(descriptor) != 0 || (!file->is_stream && rename(file->temporary, file->target) != 0))
        return fail(file);
    g_clear_pointer(&file->temporary, g_free);
    return true;
}

bool output_file_write(struct output_file *file, unsigned process_id, const GString *content) {
    return output_file_begin(file, process_id) &&
           output_file_add(file, content->str, content->len) && output_file_commit(file);
}

bool output_file_append(struct output_file *file, unsigned process_id, const GString *part,
                        bool is_first) {
    if (file->is_stream)
        return output_file_add(file, part->str, part->len);
    g_autofree char *path = expand(file->name, process_id);
    file->descriptor =
        open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | (is_first ? O_TRUNC : 0), 0666);
    bool is_written =
        file->descriptor >= 0 ? output_file_add(file, part->str, part->len) : fail(file);
    abandon(file);
    return is_written;
}

static bool is_open_as(const struct stat *file, int descriptor) {
    struct stat status;
    return fstat(descriptor, &status) == 0 && is_same_inode(file, &status);
}

bool names_standard_output(const char *name) {
    if (name == NULL)
        return false;
    g_autofree char *path = expand(name, (unsigned)getpid());
    if (descriptor_spelled(path) == STDOUT_FILENO)
        return true;
    // Any other name of the same file or pipe counts too. A device, such as /dev/null, can take
    // several outputs, and what is standard error as well was probably meant as that.
    struct stat file;
    return stat(path, &file) == 0 && !S_ISCHR(file.st_mode) && is_open_as(&file, STDOUT_FILENO) &&
           !is_open_as(&file, STDERR_FILENO);
}
