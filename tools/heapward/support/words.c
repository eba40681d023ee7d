#include "support/words.h"

#include <inttypes.h>
#include <stdbool.h>
#include <string.h>

static bool is_visible(gunichar character) {
    GUnicodeType type = g_unichar_type(character);
    bool is_no_character = (character & 0xfffe) == 0xfffe; // XML forbids U+FFFE and U+FFFF
    return !is_no_character && type != G_UNICODE_CONTROL && type != G_UNICODE_FORMAT &&
           type != G_UNICODE_LINE_SEPARATOR && type != G_UNICODE_PARAGRAPH_SEPARATOR;
}

static void add_characters(GString *out, const char *bytes, bool only_visible) {
    while (*bytes != '\0') {
        size_t plain = 0;
        while (g_ascii_isprint(bytes[plain]))
            plain++;
        if (plain > 0) {
            g_string_append_len(out, bytes, (gssize)plain);
            bytes += plain;
            continue;
        }
        gunichar character = g_utf8_get_char_validated(bytes, -1);
        if (g_unichar_validate(character) && (!only_visible || is_visible(character))) {
            g_string_append_unichar(out, character);
            bytes = g_utf8_next_char(bytes);
        } else {
            g_string_append_printf(out, "\\x%02x", (unsigned char)*bytes++);
        }
    }
}

void add_escaped(GString *out, const char *bytes) {
    add_characters(out, bytes, true);
}

char *valid_utf8(const char *bytes) {
    GString *out = g_string_new(NULL);
    add_characters(out, bytes, false);
    return g_string_free(out, false);
}

char *hexadecimal(const uint8_t *bytes, size_t length) {
    GString *text = g_string_new(NULL);
    for (size_t index = 0; index < length; index++)
        g_string_append_printf(text, "%02x", bytes[index]);
    return g_string_free(text, false);
}

struct phrase grouped_phrase(uint64_t number) {
    char digits[24];
    int count = g_snprintf(digits, sizeof digits, "%" PRIu64, number);
    struct phrase phrase = {""};
    char *next = phrase.text;
    for (int index = 0; index < count; index++) {
        if (index > 0 && (count - index) % 3 == 0)
            *next++ = ',';
        *next++ = digits[index];
    }
    return phrase;
}

struct phrase counted_phrase(uint64_t number, const char *noun) {
    const char *plural = g_str_has_suffix(noun, "s") ? "es" : "s";
    struct phrase phrase;
    g_snprintf(phrase.text, sizeof phrase.text, "%s %s%s", GROUPED(number), noun,
               number == 1 ? "" : plural);
    return phrase;
}

struct phrase signal_phrase(unsigned number) {
    const char *name = sigabbrev_np((int)number);
    struct phrase phrase;
    if (name != NULL)
        g_snprintf(phrase.text, sizeof phrase.text, "SIG%s", name);
    else
        g_snprintf(phrase.text, sizeof phrase.text, "signal %u", number);
    return phrase;
}
