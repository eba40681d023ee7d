// Which programs are judged. The library decides by this which to check, and the command which to
// report on.
#pragma once

#include "base/options.h"

// What a plain --project stands for: the git checkout around the working directory, or else that.
#define PROJECT_AROUND_HERE "auto"

// fnmatch(). The library passes glibc's own, as a program may have another of that name.
typedef int pattern_matcher(const char *pattern, const char *text, int flags);

// Whether a glob matches the path or its file name.
bool path_matches_by(pattern_matcher *match, const char *pattern, const char *path);

// Whether --only and --skip let a program through. A pattern is matched against the executable and
// against `first_argument`, which may be NULL.
bool patterns_admit(pattern_matcher *match, const struct options *options, const char *executable,
                    const char *first_argument);

// Both are absolute, and without symbolic links.
bool path_lies_in(const char *path, const char *folder);

// Whether even the programs that are not judged are checked. By themselves --only and --skip narrow
// just the report: a script may count on a skipped program to give a dump, or to survive a bad
// free. --exact costs too much for that, unless data is kept about each program.
static inline bool options_check_every_program(const struct options *options) {
    bool keeps_data = options->record != NULL || options->dump != NULL || options->trace != NULL;
    return options->check_unjudged ||
           (options->project.count == 0 && (!options->exact || keeps_data));
}
