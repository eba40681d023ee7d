// Reads and changes shadow memory, a word at a time.
#include "os/shadow.h"

// An aligned word of shadow memory stands for a *line* of this many bytes.
enum { LINE = 64 };

// Volatile, or the compiler would turn loops into calls of memset, which is ours.
typedef volatile uint64_t shadow_word;

static shadow_word *alerts_of(uintptr_t line) {
    return (shadow_word *)shadow_of(line);
}

static shadow_word *marks_of(uintptr_t line) {
    return (shadow_word *)(shadow_of(line) + shadow_marks_distance);
}

static uint64_t bits_in(uintptr_t line, struct range range) {
    uint64_t bits = range.start > line ? UINT64_MAX << (range.start - line) : UINT64_MAX;
    return range.end - line < LINE ? bits & ~(UINT64_MAX << (range.end - line)) : bits;
}

// Lines whose shadow is not writable have no alerts, and are passed over.
static uintptr_t first_line(struct range range) {
    return range.start < range.end ? shadow_next_writable(align_down(range.start, LINE), range.end)
                                   : range.end;
}

static uintptr_t line_after(uintptr_t line, struct range range) {
    line += LINE;
    return LIKELY(line % MIB != 0) ? line : shadow_next_writable(line, range.end);
}

#define EACH_LINE(line, range)                                                                     \
    for (uintptr_t line = first_line(range); (line) < (range).end; (line) = line_after(line, range))

static bool is_writable(uintptr_t line) {
    return shadow_next_writable(line, line + 1) == line;
}

static void set_bits(shadow_word *word, uint64_t bits) {
    if (shadow_is_shared && bits != UINT64_MAX)
        __atomic_fetch_or(word, bits, __ATOMIC_RELAXED);
    else
        *word = bits == UINT64_MAX ? bits : *word | bits;
}

static void clear_bits(shadow_word *word, uint64_t bits) {
    if (shadow_is_shared && bits != UINT64_MAX)
        __atomic_fetch_and(word, ~bits, __ATOMIC_RELAXED);
    else
        *word = bits == UINT64_MAX ? 0 : *word & ~bits;
}

void shadow_mark(struct range range) {
    EACH_LINE (line, range) {
        set_bits(marks_of(line), bits_in(line, range));
        set_bits(alerts_of(line), bits_in(line, range));
    }
}

void shadow_unmark(struct range range) {
    EACH_LINE (line, range) {
        uint64_t bits = bits_in(line, range);
        if ((*alerts_of(line) & bits) == 0)
            continue;
        clear_bits(alerts_of(line), bits);
        clear_bits(marks_of(line), bits);
    }
}

// The marks are read only after an alert, as most of their pages are never touched.
static uint64_t marked_in(uintptr_t line, struct range range) {
    uint64_t alerts = *alerts_of(line) & bits_in(line, range);
    return alerts != 0 ? alerts & *marks_of(line) : 0;
}

static uint64_t unwritten_in(uintptr_t line, struct range range) {
    uint64_t alerts = *alerts_of(line) & bits_in(line, range);
    return alerts != 0 ? alerts & ~*marks_of(line) : 0;
}

void shadow_set_unwritten(struct range range) {
    ASSERT(shadow_has_unwritten());
    EACH_LINE (line, range)
        set_bits(alerts_of(line), bits_in(line, range));
}

void shadow_set_written(struct range range) {
    EACH_LINE (line, range) {
        uint64_t bits = unwritten_in(line, range);
        if (bits != 0)
            clear_bits(alerts_of(line), bits);
    }
}

uint64_t shadow_unwritten_bits(struct range range) {
    uint64_t bits = 0;
    EACH_LINE (line, range) {
        bits |= line < range.start ? unwritten_in(line, range) >> (range.start - line)
                                   : unwritten_in(line, range) << (line - range.start);
    }
    return bits;
}

static void copy_into_line(uintptr_t line, struct range to, uintptr_t from) {
    struct range part = range_overlap(to, (struct range){line, line + LINE});
    uintptr_t source = from + (part.start - to.start);
    uint64_t wanted = shadow_unwritten_bits((struct range){source, source + range_size(part)})
                      << (part.start - line);
    uint64_t present = unwritten_in(line, part);
    if ((present & ~wanted) != 0)
        clear_bits(alerts_of(line), present & ~wanted);
    if ((wanted & ~present) != 0)
        set_bits(alerts_of(line), wanted);
}

void shadow_copy_unwritten(uintptr_t to, struct range from) {
    struct range target = {to, to + range_size(from)};
    uintptr_t first = align_down(target.start, LINE);
    size_t count = range_size(from) != 0 ? (align_up(target.end, LINE) - first) / LINE : 0;
    for (size_t index = 0; index < count; index++) {
        uintptr_t line = first + (to <= from.start ? index : count - 1 - index) * LINE;
        if (is_writable(line))
            copy_into_line(line, target, from.start);
    }
}

uintptr_t shadow_first_marked(struct range range) {
    EACH_LINE (line, range) {
        uint64_t bits = marked_in(line, range);
        if (bits != 0)
            return line + (size_t)__builtin_ctzll(bits);
    }
    return range.end;
}

uintptr_t shadow_last_marked(struct range range) {
    uintptr_t last = range.end;
    EACH_LINE (line, range) {
        uint64_t bits = marked_in(line, range);
        if (bits != 0)
            last = line + floor_log2(bits);
    }
    return last;
}

uintptr_t shadow_first_unwritten(struct range range) {
    EACH_LINE (line, range) {
        uint64_t bits = unwritten_in(line, range);
        if (bits != 0)
            return line + (size_t)__builtin_ctzll(bits);
    }
    return range.end;
}

uintptr_t shadow_first_written(struct range range) {
    for (uintptr_t line = align_down(range.start, LINE); line < range.end; line += LINE) {
        uint64_t bits = bits_in(line, range) & ~(is_writable(line) ? unwritten_in(line, range) : 0);
        if (bits != 0)
            return line + (size_t)__builtin_ctzll(bits);
    }
    return range.end;
}
