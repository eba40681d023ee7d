// Text that is being written for a person, perhaps in colour.
#pragma once

#include "support/stack.h"

#include <glib.h>

struct printer {
    GString *out;
    bool coloured;
    bool with_rules;  // each finding is followed by a rule that suppresses it
    bool lacks_lines; // a stack had frames of the user's without debug information
    bool has_cut_stacks;
};

enum style { STYLE_PLAIN, STYLE_BOLD, STYLE_FAINT, STYLE_BAD, STYLE_WARNING, STYLE_GOOD };

// Colour is for terminals only, and never with NO_COLOR.
struct printer printer_on(GString *out, bool is_terminal);

// Adds text that is escaped as a whole, so a newline goes through printer_end_line().
void printer_add(struct printer *printer, enum style style, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void printer_end_line(struct printer *printer);

// Adds a line for each shown frame. `lead` is up to two letters before the first, such as "at".
// `with_source` quotes the line of the first frame in the user's own code.
void printer_add_stack(struct printer *printer, const struct stack *stack, const char *lead,
                       bool with_source);

// The same, with `users` in the place of that frame. It may be NULL.
void printer_add_stack_marking(struct printer *printer, const struct stack *stack,
                               const struct frame *users, const char *lead, bool with_source);

// Adds the advice to build with -g, if a printed stack had frames without line numbers.
void printer_add_debug_hint(struct printer *printer);
