// Feeds a fuzzer the files of a folder, and the same mutations of them on every run.
#include "fuzz.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>

enum { SEED = 1, MUTANTS_PER_FILE = 1000, EDIT_LIMIT = 4, RUN_LIMIT = 64 };

static size_t below(GRand *random, size_t limit) {
    return (size_t)g_rand_int_range(random, 0, (int)limit);
}

static void edit(GString *bytes, GRand *random) {
    static const char telling[] = "\0\1\n\r\t *?:{}=\\\"\x7f\x80\xff";
    size_t at = below(random, bytes->len);
    size_t length = 1 + below(random, MIN(bytes->len - at, RUN_LIMIT));
    switch (below(random, 6)) {
    case 0:
        g_string_erase(bytes, (gssize)at, (gssize)length);
        break;
    case 1:
        g_string_insert_len(bytes, (gssize)below(random, bytes->len), bytes->str + at,
                            (gssize)length);
        break;
    case 2:
        g_string_truncate(bytes, bytes->len - length);
        break;
    case 3:
        bytes->str[at] = (char)(bytes->str[at] ^ 1 << below(random, 8));
        break;
    default:
        bytes->str[at] = telling[below(random, sizeof telling - 1)];
    }
}

static void try_mutants(const char *content, size_t length) {
    g_autoptr(GRand) random = g_rand_new_with_seed(SEED);
    LLVMFuzzerTestOneInput((const uint8_t *)content, length);
    for (int round = 0; round < MUTANTS_PER_FILE; round++) {
        g_autoptr(GString) bytes = g_string_new_len(content, (gssize)length);
        for (size_t edits = 1 + below(random, EDIT_LIMIT); edits > 0 && bytes->len > 0; edits--)
            edit(bytes, random);
        LLVMFuzzerTestOneInput((const uint8_t *)bytes->str, bytes->len);
    }
}

int main(int count, char **arguments) {
    g_autoptr(GDir) folder = count == 2 ? g_dir_open(arguments[1], 0, NULL) : NULL;
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    unsigned files = 0;
    for (const char *name = NULL; folder != NULL && (name = g_dir_read_name(folder)) != NULL;) {
        g_autofree char *path = g_build_filename(arguments[1], name, NULL);
        g_autofree char *content = NULL;
        size_t length = 0;
        if (!g_file_get_contents(path, &content, &length, NULL))
            return 1;
        try_mutants(content, length);
        files++;
    }
    printf("tried %d mutants of each of %u files\n", MUTANTS_PER_FILE, files);
    return files > 0 ? 0 : 1;
}
