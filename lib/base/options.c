#include "base/options.h"

#include "base/spelling.h"

#include <string.h>

const struct option_row option_rows[] = {
#define OPTION(kind, field, ...)                                                                   \
    {.type = OPTION_##kind, .offset = offsetof(struct options, field), __VA_ARGS__},
#include "base/options/all.def"
#undef OPTION
};
const size_t option_row_count = COUNT_OF(option_rows);

static bool spelled(const char *word, size_t length, const char *other, size_t other_length) {
    return length == other_length && memcmp(word, other, length) == 0;
}

// The index of a word among `words`, or -1 with the valid ones in `error`.
static int find_word(const char *words, const char *word, size_t length, struct text *error) {
    struct suggestion nearest = suggestion_for(word, length);
    const char *candidate = words;
    for (int index = 0; *candidate != '\0'; index++) {
        size_t candidate_length = strcspn(candidate, "|");
        if (spelled(word, length, candidate, candidate_length))
            return index;
        suggestion_offer(&nearest, candidate, candidate_length);
        candidate += candidate_length + (candidate[candidate_length] == '|');
    }
    text_format(error, "'%.*s' is not one of %s", (int)length, word, words);
    if (nearest.word != NULL)
        text_format(error, "; did you mean '%.*s'?", (int)nearest.length, nearest.word);
    return -1;
}

static bool parse_set(const char *members, const char *value, unsigned *set, struct text *error) {
    for (*set = 0;; value++) {
        size_t length = strcspn(value, ",");
        if (spelled(value, length, "all", 3)) {
            *set |= 1;
            for (const char *letter = members; *letter != '\0'; letter++)
                *set |= *letter == '|' ? *set << 1 : 0;
        } else if (!spelled(value, length, "none", 4)) {
            int index = find_word(members, value, length, error);
            if (index < 0)
                return false;
            *set |= 1U << index;
        }
        value += length;
        if (*value == '\0')
            return true;
    }
}

static bool read_quantity(const char *value, bool with_unit, uint64_t *number) {
    bool hexadecimal = value[0] == '0' && (value[1] | 0x20) == 'x';
    value += hexadecimal ? 2 : 0;
    if (!text_read_number(&value, hexadecimal ? 16 : 10, number))
        return false;
    static const char units[] = "kmg";
    const char *unit = with_unit ? strchr(units, *value | 0x20) : NULL;
    if (unit == NULL)
        return *value == '\0';
    return value[1] == '\0' && !__builtin_mul_overflow(*number, KIB << 10 * (unit - units), number);
}

static bool parse_number(const struct option_row *row, const char *value, uint64_t *field,
                         struct text *error) {
    uint64_t number = 0;
    uint64_t highest = row->highest != 0 ? row->highest : INT64_MAX;
    if (!read_quantity(value, row->type == OPTION_SIZE, &number)) {
        text_format(error, "'%s' is not a %s", value,
                    row->type == OPTION_SIZE ? "size, such as 512, 64K, 16M or 1G"
                                             : "whole number");
    } else if (number < row->lowest || number > highest) {
        text_format(error, "%s is out of range; the nearest valid value is %lu", value,
                    number > highest ? highest : row->lowest);
    } else if (row->power_of_two && !is_power_of_two(number)) {
        text_format(error, "%s is not a power of two; did you mean %lu?", value,
                    1UL << floor_log2(number));
    } else {
        *field = number;
        return true;
    }
    return false;
}

static bool add_to_list(struct option_list *list, const char *value, struct text *error) {
    if (list->count == OPTION_LIST_LIMIT) {
        text_format(error, "given more than %d times", OPTION_LIST_LIMIT);
        return false;
    }
    list->items[list->count++] = value;
    return true;
}

static bool store(struct options *options, const struct option_row *row, const char *value,
                  struct text *error) {
    void *field = (char *)options + row->offset;
    if (row->type == OPTION_FLAG) {
        *(bool *)field = true;
        text_add(error, "takes no value");
        return value == NULL;
    }
    value = value != NULL ? value : row->implied;
    if (value == NULL || *value == '\0') {
        text_format(error, "needs a value, as in --%s=%s", row->name, row->value);
        return false;
    }
    switch (row->type) {
    case OPTION_CHOICE: {
        int index = find_word(row->value, value, strlen(value), error);
        *(unsigned *)field = index < 0 ? 0 : (unsigned)index;
        return index >= 0;
    }
    case OPTION_SET:
        return parse_set(row->members, value, field, error);
    case OPTION_TEXT:
        *(const char **)field = value;
        return true;
    case OPTION_LIST:
        return add_to_list(field, value, error);
    default:
        return parse_number(row, value, field, error);
    }
}

void options_set_defaults(struct options *options) {
    char unused[1];
    struct text no_error = TEXT_IN(unused);
    memset(options, 0, sizeof *options);
    for (const struct option_row *row = option_rows; row < option_rows + option_row_count; row++) {
        if (row->fallback != NULL)
            store(options, row, row->fallback, &no_error);
        else if (row->type == OPTION_NUMBER || row->type == OPTION_SIZE)
            *(uint64_t *)((char *)options + row->offset) = (uint64_t)OPTION_UNSET;
    }
}

static const struct option_row *find_row(const char *argument, unsigned groups,
                                         struct text *error) {
    size_t dashes = strspn(argument, "-");
    const char *name = argument + dashes;
    size_t length = strcspn(name, "=");
    struct suggestion nearest = suggestion_for(name, length);
    bool belongs_elsewhere = false;
    for (const struct option_row *row = option_rows; row < option_rows + option_row_count; row++) {
        bool named = (dashes == 2 && spelled(name, length, row->name, strlen(row->name))) ||
                     (dashes == 1 && length == 1 && *name == row->letter);
        if ((row->groups & groups) == 0)
            belongs_elsewhere |= named;
        else if (named)
            return row;
        else if (!row->hidden)
            suggestion_offer(&nearest, row->name, strlen(row->name));
    }
    text_format(error, belongs_elsewhere ? "%.*s does not apply here" : "unknown option %.*s",
                (int)(dashes + length), argument);
    if (nearest.word != NULL && !belongs_elsewhere)
        text_format(error, "; did you mean --%s?", nearest.word);
    return NULL;
}

const struct option_row *options_parse(struct options *options, const char *argument,
                                       unsigned groups, struct text *error) {
    const struct option_row *row = find_row(argument, groups, error);
    if (row == NULL)
        return NULL;
    char buffer[256];
    struct text cause = TEXT_IN(buffer);
    const char *equals = strchr(argument, '=');
    if (store(options, row, equals != NULL ? equals + 1 : NULL, &cause))
        return row;
    text_format(error, "--%s: %s", row->name, cause.bytes);
    return NULL;
}

static const char white_space[] = " \t\r\n";

char *options_next_word(char **cursor, struct text *error) {
    char *word = *cursor + strspn(*cursor, white_space);
    if (*word == '\0')
        return NULL;
    char *from = word;
    char *to = word;
    char quote = '\0';
    for (; *from != '\0' && (quote != '\0' || strchr(white_space, *from) == NULL); from++) {
        if (*from == quote)
            quote = '\0';
        else if (quote == '\0' && (*from == '\'' || *from == '"'))
            quote = *from;
        else if (*from == '\\' && quote != '\'' && from[1] != '\0')
            *to++ = *++from;
        else
            *to++ = *from;
    }
    *cursor = from + (*from != '\0');
    *to = '\0';
    if (quote == '\0')
        return word;
    text_format(error, "a quote is left open in %s", word);
    return NULL;
}

bool options_parse_line(struct options *options, char *line, unsigned groups, option_visitor *visit,
                        struct text *error) {
    size_t length_before = error->length;
    for (char *word = NULL; (word = options_next_word(&line, error)) != NULL;) {
        const struct option_row *row = options_parse(options, word, groups, error);
        if (row == NULL)
            return false;
        visit(row);
    }
    return error->length == length_before;
}

void options_add_word(struct text *line, const char *word) {
    for (; *word != '\0'; word++) {
        if (strchr(white_space, *word) != NULL || strchr("'\"\\", *word) != NULL)
            text_add(line, "\\");
        text_add_bytes(line, word, 1);
    }
    text_add(line, " ");
}
