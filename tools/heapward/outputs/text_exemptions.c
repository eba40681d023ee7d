#include "outputs/text.h"
#include "support/words.h"

enum { UNUSED_LIMIT = 100 };

static void add_rule_name(struct page *page, const struct rule_use *use) {
    page_add(page, STYLE_PLAIN, "%s (%s:%u)", use->name, use->file, use->line);
    page_end_line(page);
}

static void add_used_rule(struct page *page, const struct rule_use *use) {
    page_add(page, STYLE_PLAIN, "heapward: suppressed ");
    if (use->errors > 0)
        page_add(page, STYLE_PLAIN, "%s", COUNTED(use->errors, "error"));
    else
        page_add(page, STYLE_PLAIN, "%s in %s", COUNTED(use->leaked.bytes, "byte"),
                 COUNTED(use->leaked.blocks, "block"));
    page_add(page, STYLE_PLAIN, " by ");
    add_rule_name(page, use);
}

static void add_rules(struct page *page, const GPtrArray *uses) {
    for (unsigned index = 0; index < uses->len; index++) {
        const struct rule_use *use = uses->pdata[index];
        if (use->findings > 0)
            add_used_rule(page, use);
    }
    unsigned unused = 0;
    for (unsigned index = 0; index < uses->len; index++) {
        const struct rule_use *use = uses->pdata[index];
        if (use->findings > 0 || ++unused > UNUSED_LIMIT)
            continue;
        page_add(page, STYLE_PLAIN, "heapward: unused suppression: ");
        add_rule_name(page, use);
    }
    if (unused > UNUSED_LIMIT) {
        page_add(page, STYLE_PLAIN, "heapward: and %s; --json lists all",
                 COUNTED(unused - UNUSED_LIMIT, "more unused suppression"));
        page_end_line(page);
    }
}

void text_add_exemptions(struct page *page, const struct report *report) {
    add_rules(page, report->rule_uses);
}
