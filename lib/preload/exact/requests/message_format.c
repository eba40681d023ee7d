#include "preload/exact/requests/message_format.h"

#include "base/text.h"

#include <string.h>

enum { DEFAULT_DECIMALS = 6, MOST_DECIMALS = 18, WIDEST_FIELD = 4096 };

struct output {
    char *to;
    size_t capacity;
    size_t length;
};

struct field {
    bool is_left_aligned;
    bool is_zero_padded;
    bool has_radix_prefix;
    bool is_long;
    size_t width;
    size_t precision; // SIZE_MAX if there is none
};

static void put(struct output *output, char letter) {
    if (output->length < output->capacity)
        output->to[output->length] = letter;
    output->length++;
}

static void put_bytes(struct output *output, const char *bytes, size_t length) {
    for (size_t index = 0; index < length; index++)
        put(output, bytes[index]);
}

static void pad(struct output *output, char letter, size_t count) {
    while (count-- > 0)
        put(output, letter);
}

static void put_field(struct output *output, const struct field *field, const char *prefix,
                      const char *body, size_t length) {
    size_t padding = field->width - smaller(field->width, strlen(prefix) + length);
    bool has_zeros = field->is_zero_padded && !field->is_left_aligned;
    pad(output, ' ', field->is_left_aligned || has_zeros ? 0 : padding);
    put_bytes(output, prefix, strlen(prefix));
    pad(output, '0', has_zeros ? padding : 0);
    put_bytes(output, body, length);
    pad(output, ' ', field->is_left_aligned ? padding : 0);
}

static void put_number(struct output *output, const struct field *field, const char *prefix,
                       uint64_t value, unsigned base, bool in_capitals) {
    char digits[24];
    struct text text = TEXT_IN(digits);
    text_add_number(&text, value, base);
    for (size_t index = 0; in_capitals && index < text.length; index++)
        digits[index] = (char)(digits[index] >= 'a' ? digits[index] - 'a' + 'A' : digits[index]);
    put_field(output, field, prefix, digits, text.length);
}

static void put_real(struct output *output, const struct field *field, double value) {
    size_t decimals =
        field->precision != SIZE_MAX ? smaller(field->precision, MOST_DECIMALS) : DEFAULT_DECIMALS;
    uint64_t scale = 1;
    for (size_t count = 0; count < decimals; count++)
        scale *= 10;
    double rounded = __builtin_fabs(value) + 0.5 / (double)scale;
    char digits[48];
    struct text text = TEXT_IN(digits);
    if (rounded < (double)INT64_MAX) {
        uint64_t whole = (uint64_t)rounded;
        text_add_number(&text, whole, 10);
        size_t point = text.length;
        // The leading 1 keeps the fraction's zeros, and makes room for the point.
        if (decimals != 0)
            text_add_number(&text, scale + (uint64_t)((rounded - (double)whole) * (double)scale),
                            10);
        digits[point] = '.';
    } else {
        text_add(&text, __builtin_isnan(value) ? "nan" : "inf");
    }
    put_field(output, field, value < 0 ? "-" : "", digits, text.length);
}

static size_t read_count(const char **cursor, va_list *values) {
    uint64_t count = 0;
    if (**cursor == '*') {
        ++*cursor;
        int given = va_arg(*values, int);
        return given > 0 ? (size_t)given : 0;
    }
    text_read_number(cursor, 10, &count);
    return count;
}

static struct field read_field(const char **cursor, va_list *values) {
    struct field field = {.precision = SIZE_MAX};
    for (; **cursor != '\0' && strchr("-0#+ '", **cursor) != NULL; ++*cursor) {
        field.is_left_aligned |= **cursor == '-';
        field.is_zero_padded |= **cursor == '0';
        field.has_radix_prefix |= **cursor == '#';
    }
    field.width = smaller(read_count(cursor, values), WIDEST_FIELD);
    if (**cursor == '.') {
        ++*cursor;
        field.precision = read_count(cursor, values);
    }
    for (; **cursor != '\0' && strchr("hlzjt", **cursor) != NULL; ++*cursor)
        field.is_long |= **cursor != 'h';
    return field;
}

static uint64_t next_unsigned(const struct field *field, va_list *values) {
    return field->is_long ? va_arg(*values, uint64_t) : va_arg(*values, unsigned);
}

// False if the conversion is not understood.
static bool convert(struct output *output, const struct field *field, char conversion,
                    va_list *values) {
    switch (conversion) {
    case 'd':
    case 'i': {
        int64_t value = field->is_long ? va_arg(*values, int64_t) : va_arg(*values, int);
        put_number(output, field, value < 0 ? "-" : "",
                   value < 0 ? -(uint64_t)value : (uint64_t)value, 10, false);
        return true;
    }
    case 'u':
    case 'o':
        put_number(output, field, "", next_unsigned(field, values), conversion == 'u' ? 10 : 8,
                   false);
        return true;
    case 'x':
    case 'X':
        put_number(output, field, field->has_radix_prefix ? "0x" : "", next_unsigned(field, values),
                   16, conversion == 'X');
        return true;
    case 'p':
        put_number(output, field, "0x", (uintptr_t)va_arg(*values, void *), 16, true);
        return true;
    case 'f':
        put_real(output, field, va_arg(*values, double));
        return true;
    case 'c':
        put_field(output, field, "", &(char){(char)va_arg(*values, int)}, 1);
        return true;
    case 's': {
        const char *string = va_arg(*values, const char *);
        string = string != NULL ? string : "(null)";
        size_t length = 0;
        while (length < field->precision && string[length] != '\0')
            length++;
        put_field(output, field, "", string, length);
        return true;
    }
    case '%':
        put(output, '%');
        return true;
    default:
        return false;
    }
}

size_t message_format(char *to, size_t capacity, const char *format, va_list values) {
    struct output output = {to, capacity, 0};
    va_list rest;
    va_copy(rest, values);
    for (bool is_understood = true; *format != '\0'; format++) {
        if (*format == '%' && is_understood) {
            const char *cursor = format + 1;
            struct field field = read_field(&cursor, &rest);
            is_understood = convert(&output, &field, *cursor, &rest);
            if (is_understood) {
                format = cursor;
                continue;
            }
        }
        put(&output, *format);
    }
    va_end(rest);
    return output.length;
}
