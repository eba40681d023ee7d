#include "base/wildcards.h"

#include <string.h>

static bool matches(const char *pattern, const char *end, const char *text, bool has_query) {
    const char *after_star = NULL;
    const char *retry = NULL;
    while (*text != '\0') {
        if (pattern < end && *pattern == '*') {
            after_star = ++pattern;
            retry = text;
        } else if (pattern < end && (*pattern == *text || (has_query && *pattern == '?'))) {
            pattern++;
            text++;
        } else if (after_star != NULL) {
            pattern = after_star;
            text = ++retry;
        } else {
            return false;
        }
    }
    return pattern + strspn(pattern, "*") == end;
}

bool wildcard_matches(const char *pattern, const char *text, bool has_query) {
    return matches(pattern, pattern + strlen(pattern), text, has_query);
}

bool any_wildcard_matches(const char *patterns, const char *text) {
    while (patterns != NULL) {
        const char *end = patterns + strcspn(patterns, ",");
        if (matches(patterns, end, text, true))
            return true;
        patterns = *end == ',' ? end + 1 : NULL;
    }
    return false;
}
