#include "format/refusal.h"

enum { KEY_DIGITS = 16 };

bool refusal_parse(const char *text, struct refusal *refusal) {
    const char *cursor = text;
    *refusal = (struct refusal){.hit = 1};
    if (!text_read_number(&cursor, 16, &refusal->site_key) || cursor - text != KEY_DIGITS)
        return false;
    if (*cursor == ':') {
        cursor++;
        if (!text_read_number(&cursor, 10, &refusal->hit) || refusal->hit == 0)
            return false;
    }
    refusal->keeps_failing = *cursor == '+';
    return cursor[refusal->keeps_failing] == '\0';
}

void refusal_format(struct text *text, const struct refusal *refusal) {
    for (unsigned digit = KEY_DIGITS; digit-- > 0;)
        text_add_number(text, refusal->site_key >> 4 * digit & 0xf, 16);
    if (refusal->hit != 1)
        text_format(text, ":%lu", refusal->hit);
    if (refusal->keeps_failing)
        text_add(text, "+");
}
