// A view prints what the analysis has found, for a person and as JSON.
#pragma once

#include "features/dumps/analysis/growth.h"
#include "features/dumps/analysis/site_analysis.h"
#include "support/destinations.h"
#include "writers/json_values.h"
#include "writers/printer.h"

struct view {
    const struct options *options;
    const struct dump *dump;
    const char *operand;
    struct site_analysis analysis; // view_end() clears it
    struct printer printer;
    json_t *json;  // an object to add to, or NULL if nobody wants it
    GString *html; // for the command to fill, or NULL likewise
};

// Each returns the exit status. One that complains gives EXIT_NOT_CHECKED.
typedef int view_function(struct view *view);
view_function view_summary, view_top, view_leaks, view_block, view_pointers, view_why,
    view_timeline, view_map, view_verify;

// What to do about stacks that --depth has cut, as a clause. To be freed.
char *advice_on_depth(const struct dump *dump);

// Whether the operand of `why` is an address, and not a function.
bool why_takes_address(const char *operand);

// `retention` is that of the new dump, which is the view's.
void view_diff(struct view *view, const struct growth *growth, const struct retention *retention);

// Opens the outputs, as destinations_open() does. Either way, view_end() must follow.
bool view_begin(struct view *view, struct destinations *outputs, const struct options *options,
                struct operand_files dumps);

// Writes the outputs unless `status` is EXIT_NOT_CHECKED, and returns the exit status.
int view_end(struct view *view, struct destinations *outputs, int status);
