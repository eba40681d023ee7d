#include "writers/printer.h"

#include "support/project.h"
#include "support/words.h"

enum { NARROWEST_NAMES = 16, WIDEST_NAMES = 44 };

struct printer printer_on(GString *out, bool is_terminal) {
    const char *no_colour = g_getenv("NO_COLOR");
    bool refused = no_colour != NULL && *no_colour != '\0';
    return (struct printer){.out = out,
                            .coloured = is_terminal && !refused &&
                                        g_strcmp0(g_getenv("TERM"), "dumb") != 0};
}

static void add_styled(struct printer *printer, enum style style, const char *text) {
    static const char *const codes[] = {
        [STYLE_BOLD] = "\033[1m",       [STYLE_FAINT] = "\033[2m",   [STYLE_BAD] = "\033[1;31m",
        [STYLE_WARNING] = "\033[1;33m", [STYLE_GOOD] = "\033[1;32m",
    };
    bool styled = printer->coloured && style != STYLE_PLAIN;
    if (styled)
        g_string_append(printer->out, codes[style]);
    add_escaped(printer->out, text);
    if (styled)
        g_string_append(printer->out, "\033[0m");
}

void printer_add(struct printer *printer, enum style style, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    add_styled(printer, style, text);
}

void printer_end_line(struct printer *printer) {
    g_string_append_c(printer->out, '\n');
}

static const char *name_of(const struct frame *frame) {
    return frame->function != NULL ? frame->function : "??";
}

// A very long name overflows its column and does not widen it.
static size_t names_width(const struct stack *stack) {
    size_t width = NARROWEST_NAMES;
    for (size_t index = 0; index < stack->shown; index++) {
        size_t length = strlen(name_of(stack->frames[index]));
        width = length <= WIDEST_NAMES ? larger(width, length) : width;
    }
    return width;
}

static void add_frame(struct printer *printer, const struct frame *frame, size_t width,
                      enum style style) {
    g_autofree char *position = frame_position(frame);
    add_styled(printer, style, name_of(frame));
    if (*position != '\0') {
        for (size_t column = smaller(strlen(name_of(frame)), width); column < width + 2; column++)
            g_string_append_c(printer->out, ' ');
        add_styled(printer, style, position);
    }
    printer_end_line(printer);
    printer->lacks_lines |= frame->file == NULL && frame->module != NULL &&
                            !frame_is_in_system_library(frame) && !path_is_of_system(frame->module);
}

static void add_source(struct printer *printer, const struct frame *frame) {
    g_autoptr(GString) source = g_string_new(frame->source);
    g_string_replace(source, "\t", "    ", 0);
    printer_add(printer, STYLE_FAINT, "%9u | ", frame->line);
    add_styled(printer, STYLE_PLAIN, source->str);
    printer_end_line(printer);
}

void printer_add_stack(struct printer *printer, const struct stack *stack, const char *lead,
                       bool with_source) {
    printer_add_stack_marking(printer, stack, stack_users_frame(stack), lead, with_source);
}

void printer_add_stack_marking(struct printer *printer, const struct stack *stack,
                               const struct frame *users, const char *lead, bool with_source) {
    size_t width = names_width(stack);
    for (size_t index = 0; index < stack->shown; index++) {
        const struct frame *frame = stack->frames[index];
        enum style usual = frame_is_in_system_library(frame) ? STYLE_FAINT : STYLE_PLAIN;
        if (index == 0)
            g_string_append_printf(printer->out, "  %-3s", lead);
        else
            g_string_append(printer->out, "     ");
        add_frame(printer, frame, width, frame == users ? STYLE_BOLD : usual);
        if (frame != users)
            continue;
        if (with_source && frame->source != NULL)
            add_source(printer, frame);
        users = NULL; // mark only its first occurrence in a recursion
    }
    if (stack->is_cut) {
        printer_add(printer, STYLE_FAINT, "     " CUT_STACK_MARK);
        printer_end_line(printer);
        printer->has_cut_stacks = true;
    }
}

void printer_add_debug_hint(struct printer *printer) {
    if (!printer->lacks_lines)
        return;
    printer_add(
        printer, STYLE_PLAIN,
        "heapward: hint: some frames show only a module and an offset; build with -g, and do "
        "not strip, to see files and lines");
    printer_end_line(printer);
}
