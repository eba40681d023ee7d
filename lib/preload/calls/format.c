#include "preload/calls/format.h"

#include "preload/calls/directive.h"

enum { MOST_POSITIONS = 64 };

struct walk {
    va_list arguments;
    format_visitor *visit;
    void *context;
};

static uintptr_t take(struct walk *walk, enum argument_type type) {
    // NOLINTBEGIN(bugprone-branch-clone): it does not look at the types
    switch (type) {
    case ARGUMENT_INT:
        return (uintptr_t)va_arg(walk->arguments, int);
    case ARGUMENT_LONG:
        return (uintptr_t)va_arg(walk->arguments, long);
    case ARGUMENT_POINTER:
        return (uintptr_t)va_arg(walk->arguments, void *);
    case ARGUMENT_DOUBLE:
        (void)va_arg(walk->arguments, double);
        return 0;
    case ARGUMENT_LONG_DOUBLE:
        (void)va_arg(walk->arguments, long double);
        return 0;
    default:
        return 0;
    }
    // NOLINTEND(bugprone-branch-clone)
}

static void visit_directive(const struct walk *walk, const struct directive *directive,
                            uintptr_t precision, uintptr_t value) {
    if (directive->target_width == 0)
        return;
    struct format_pointer pointer = {(const void *)value, directive->is_count,
                                     directive->target_width, directive->precision};
    if (directive->uses[USE_PRECISION].type != ARGUMENT_NONE && (int)precision >= 0)
        pointer.precision = precision;
    walk->visit(&pointer, walk->context);
}

// Fills in each position's type. False unless every argument is named by position, with one type.
static bool learn_types(struct format_cursor cursor, uint8_t *types, size_t *last) {
    struct directive directive;
    enum directive_status status;
    while ((status = directive_next(&cursor, &directive)) == DIRECTIVE_READ) {
        for (size_t index = 0; index < USE_COUNT; index++) {
            struct argument_use use = directive.uses[index];
            if (use.type == ARGUMENT_NONE)
                continue;
            if (use.position == 0 || use.position > MOST_POSITIONS ||
                (types[use.position] != ARGUMENT_NONE && types[use.position] != use.type))
                return false;
            types[use.position] = (uint8_t)use.type;
            *last = larger(*last, use.position);
        }
    }
    return status == DIRECTIVE_NO_MORE;
}

static NOINLINE bool walk_by_position(struct walk *walk, struct format_cursor cursor) {
    uint8_t types[MOST_POSITIONS + 1] = {ARGUMENT_NONE};
    uintptr_t values[MOST_POSITIONS + 1] = {0};
    size_t last = 0;
    if (!learn_types(cursor, types, &last))
        return false;
    for (size_t position = 1; position <= last; position++) {
        if (types[position] == ARGUMENT_NONE)
            return false;
        values[position] = take(walk, types[position]);
    }
    for (struct directive directive; directive_next(&cursor, &directive) == DIRECTIVE_READ;) {
        if (directive.uses[USE_VALUE].type != ARGUMENT_NONE)
            visit_directive(walk, &directive, values[directive.uses[USE_PRECISION].position],
                            values[directive.uses[USE_VALUE].position]);
    }
    return true;
}

static bool walk_in_turn(struct walk *walk, const struct format_cursor start) {
    struct format_cursor cursor = start;
    struct directive directive;
    enum directive_status status;
    while ((status = directive_next(&cursor, &directive)) == DIRECTIVE_READ) {
        const struct argument_use *uses = directive.uses;
        if ((uses[USE_WIDTH].position | uses[USE_PRECISION].position | uses[USE_VALUE].position) !=
            0)
            return walk_by_position(walk, start);
        take(walk, uses[USE_WIDTH].type);
        uintptr_t precision = take(walk, uses[USE_PRECISION].type);
        visit_directive(walk, &directive, precision, take(walk, uses[USE_VALUE].type));
    }
    return status == DIRECTIVE_NO_MORE;
}

bool format_each_pointer(const void *format, size_t width, va_list arguments, format_visitor *visit,
                         void *context) {
    struct walk walk = {.visit = visit, .context = context};
    va_copy(walk.arguments, arguments);
    bool is_understood = walk_in_turn(&walk, (struct format_cursor){format, width});
    va_end(walk.arguments);
    return is_understood;
}
