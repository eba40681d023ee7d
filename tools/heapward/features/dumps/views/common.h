// What several views print.
#pragma once

#include "features/dumps/views/view.h"
#include "support/words.h"

#include <inttypes.h>

// "1,024 bytes in 2 blocks" and "1.5 MiB". They last until the end of the calling statement.
#define AMOUNT(amount) (amount_phrase(amount).text)
#define ROUNDED(bytes) (rounded_phrase(bytes).text)
struct phrase amount_phrase(struct amount amount);
struct phrase rounded_phrase(uint64_t bytes);

#define ADD_LINE(printer, ...) (printer_add(printer, __VA_ARGS__), printer_end_line(printer))

// How many of `count` entries --limit leaves, in text and in JSON.
size_t text_limit(const struct view *view, size_t count);
size_t json_limit(const struct view *view, size_t count);

// How many must be worked out: without --json, only those that are printed.
size_t wanted_limit(const struct view *view, size_t count);

// Says how many entries were left out, if any.
void add_omitted(struct view *view, size_t count, const char *noun);

// Warns if the leak classes cannot be trusted.
void add_doubt(struct view *view);

// Prints it as a warning, unless it is NULL, and frees it.
void add_advice(struct view *view, char *advice);

// Reads an address in hexadecimal after 0x, or else in decimal or plain hexadecimal.
bool parse_address(const char *text, uint64_t *address);

// "live", "quarantined" and so on.
const char *state_name(const struct chunk *chunk);

// Such as "0x7f10: 48 bytes from new_user (user.c:9)", without the end of the line.
void add_chunk_line(struct printer *printer, const struct dump *dump, const struct chunk *chunk);
json_t *json_chunk(const struct dump *dump, const struct chunk *chunk);

// Adds a site's stack as `allocated`, with its `site_name` and whether it is `cut`.
void json_put_site(json_t *object, const struct stack *stack);

json_t *json_root(const struct dump_root *root);
json_t *json_holder(const struct dump *dump, uint32_t head);

// Where a root's pointer lies, if the root's name does not tell.
void add_place(struct printer *printer, const struct dump_root *root, uint64_t offset);

// Both add to the text and to the JSON. Only a live block has pointers in it.
void show_pointers_to(struct view *view, uint32_t block);
void show_pointers_in(struct view *view, uint32_t block);

// Adds the timeline's `seconds` and `bytes`.
void json_put_samples(json_t *object, const struct dump *dump);
json_t *json_counts(const uint64_t *values, size_t count);

// Both dumps must have their surroundings.
json_t *json_outside_change(struct balance old, const struct dump *new);

// A line for each step of the chain to a block, after the line that names its holder.
void add_chain(struct view *view, const struct retention *retention, uint32_t block);
json_t *json_chain(const struct dump *dump, const struct retention *retention, uint32_t block);

// Without the site, which a page names in its own way.
json_t *json_chain_step(const struct dump *dump, const struct chain *chain, unsigned index);

// Adds both amounts, and as `blocks` and `bytes` the difference.
void json_put_change(json_t *object, struct amount old, struct amount new);

// A site's holders. `with_chains` adds the shortest chain from each.
void add_holdings(struct view *view, const struct retention *retention,
                  const struct site_total *site, bool with_chains);
json_t *json_site(const struct dump *dump, const struct retention *retention,
                  const struct site_total *site, bool with_chains);

enum { HOLDERS_SHOWN = 3, HOLDERS_IN_JSON = 20 };
