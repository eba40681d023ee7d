#include "base/text.h"

#include <stdarg.h>
#include <string.h>

struct text text_in(char *buffer, size_t capacity) {
    buffer[0] = '\0';
    return (struct text){.bytes = buffer, .capacity = capacity};
}

void text_add_bytes(struct text *text, const char *bytes, size_t length) {
    size_t fitting = smaller(length, text->capacity - 1 - text->length);
    memcpy(text->bytes + text->length, bytes, fitting);
    text->length += fitting;
    text->bytes[text->length] = '\0';
    text->truncated |= fitting < length;
}

void text_add(struct text *text, const char *string) {
    text_add_bytes(text, string, strlen(string));
}

void text_add_number(struct text *text, uint64_t value, unsigned base) {
    char digits[64];
    size_t first = sizeof digits;
    do {
        digits[--first] = "0123456789abcdef"[value % base];
        value /= base;
    } while (value != 0);
    text_add_bytes(text, digits + first, sizeof digits - first);
}

static void add_signed(struct text *text, int64_t value) {
    text_add(text, value < 0 ? "-" : "");
    text_add_number(text, (uint64_t)(value < 0 ? -value : value), 10);
}

// Adds the conversion that follows a percent sign, and returns its length.
static size_t add_conversion(struct text *text, const char *conversion, va_list *arguments) {
    switch (*conversion) {
    case 's':
        text_add(text, va_arg(*arguments, const char *));
        return 1;
    case '.': {
        size_t limit = (size_t)va_arg(*arguments, int);
        const char *string = va_arg(*arguments, const char *);
        text_add_bytes(text, string, strnlen(string, limit));
        return 3;
    }
    case 'd':
        add_signed(text, va_arg(*arguments, int));
        return 1;
    case 'u':
        text_add_number(text, va_arg(*arguments, unsigned), 10);
        return 1;
    case 'l':
    case 'z':
        text_add_number(text, va_arg(*arguments, size_t), conversion[1] == 'x' ? 16 : 10);
        return 2;
    default:
        text_add(text, "%");
        return *conversion == '%';
    }
}

void text_format(struct text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    while (*format != '\0') {
        size_t plain = strcspn(format, "%");
        text_add_bytes(text, format, plain);
        format += plain;
        if (*format == '%')
            format += 1 + add_conversion(text, format + 1, &arguments);
    }
    va_end(arguments);
}

static unsigned digit_value(char character) {
    if (character >= '0' && character <= '9')
        return (unsigned)(character - '0');
    int lower = character | 0x20;
    return lower >= 'a' && lower <= 'f' ? (unsigned)(lower - 'a' + 10) : 16;
}

bool text_add_pattern(struct text *text, const char *pattern, unsigned process_id) {
    bool has_id = false;
    for (; *pattern != '\0'; pattern++) {
        bool is_escape = pattern[0] == '%' && (pattern[1] == 'p' || pattern[1] == '%');
        if (is_escape && *++pattern == 'p') {
            text_add_number(text, process_id, 10);
            has_id = true;
        } else {
            text_add_bytes(text, pattern, 1);
        }
    }
    return has_id;
}

bool text_read_number(const char **cursor, unsigned base, uint64_t *value) {
    const char *start = *cursor;
    for (*value = 0; digit_value(**cursor) < base; ++*cursor) {
        if (__builtin_mul_overflow(*value, base, value) ||
            __builtin_add_overflow(*value, digit_value(**cursor), value))
            return false;
    }
    return *cursor != start;
}

const char *text_after(const char *string, const char *prefix) {
    size_t length = strlen(prefix);
    return strncmp(string, prefix, length) == 0 ? string + length : NULL;
}

const char *text_file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

uint64_t text_hash(const char *string) {
    uint64_t hash = 0;
    for (; *string != '\0'; string++)
        hash = hash_combine(hash, (uint8_t)*string);
    return hash;
}
