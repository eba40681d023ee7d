#include "format/selection.h"

#include <string.h>

bool path_matches_by(pattern_matcher *match, const char *pattern, const char *path) {
    return match(pattern, path, 0) == 0 || match(pattern, text_file_name(path), 0) == 0;
}

static bool matches_any(pattern_matcher *match, const struct option_list *patterns,
                        const char *executable, const char *first_argument) {
    for (size_t index = 0; index < patterns->count; index++) {
        const char *pattern = patterns->items[index];
        if (path_matches_by(match, pattern, executable) ||
            (first_argument != NULL && path_matches_by(match, pattern, first_argument)))
            return true;
    }
    return false;
}

bool patterns_admit(pattern_matcher *match, const struct options *options, const char *executable,
                    const char *first_argument) {
    return (options->only.count == 0 ||
            matches_any(match, &options->only, executable, first_argument)) &&
           !matches_any(match, &options->skip, executable, first_argument);
}

bool path_lies_in(const char *path, const char *folder) {
    const char *rest = text_after(path, strcmp(folder, "/") == 0 ? "" : folder);
    return rest != NULL && *rest == '/';
}
