#include "format/dump_name.h"

bool dump_name_expand(struct text *name, const char *pattern, unsigned process_id) {
    bool has_id = false;
    for (; *pattern != '\0'; pattern++) {
        bool is_escape = pattern[0] == '%' && (pattern[1] == 'p' || pattern[1] == '%');
        if (is_escape && *++pattern == 'p') {
            text_add_number(name, process_id, 10);
            has_id = true;
        } else {
            text_add_bytes(name, pattern, 1);
        }
    }
    return has_id;
}
