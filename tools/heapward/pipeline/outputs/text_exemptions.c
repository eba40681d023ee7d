#include "pipeline/outputs/text.h"
#include "pipeline/verdict/baseline.h"
#include "pipeline/verdict/fingerprint.h"
#include "support/project.h"
#include "support/words.h"

enum { UNUSED_LIMIT = 100 };

static void add_rule_name(struct printer *printer, const struct rule_use *use) {
    printer_add(printer, STYLE_PLAIN, "%s (%s:%u)", use->name, use->file, use->line);
    printer_end_line(printer);
}

static void add_used_rule(struct printer *printer, const struct rule_use *use) {
    printer_add(printer, STYLE_PLAIN, "heapward: suppressed ");
    if (use->errors > 0)
        printer_add(printer, STYLE_PLAIN, "%s", COUNTED(use->errors, "error"));
    else
        printer_add(printer, STYLE_PLAIN, "%s in %s", COUNTED(use->leaked.bytes, "byte"),
                    COUNTED(use->leaked.blocks, "block"));
    printer_add(printer, STYLE_PLAIN, " by ");
    add_rule_name(printer, use);
}

// Nobody prunes a file that comes with the system, and most of its rules are for other programs.
static bool is_worth_pruning(const struct rule_use *use) {
    if (use->findings > 0)
        return false;
    g_autofree char *path = realpath(use->file, NULL);
    return path == NULL || !path_is_of_system(path);
}

static void add_rules(struct printer *printer, const GPtrArray *uses) {
    for (unsigned index = 0; index < uses->len; index++) {
        const struct rule_use *use = uses->pdata[index];
        if (use->findings > 0)
            add_used_rule(printer, use);
    }
    unsigned unused = 0;
    for (unsigned index = 0; index < uses->len; index++) {
        const struct rule_use *use = uses->pdata[index];
        if (!is_worth_pruning(use) || ++unused > UNUSED_LIMIT)
            continue;
        printer_add(printer, STYLE_PLAIN, "heapward: unused suppression: ");
        add_rule_name(printer, use);
    }
    if (unused > UNUSED_LIMIT) {
        printer_add(printer, STYLE_PLAIN, "heapward: and %s; --json lists all",
                    COUNTED(unused - UNUSED_LIMIT, "more unused suppression"));
        printer_end_line(printer);
    }
}

static void add_fixed(struct printer *printer, const struct baseline_entry *entry) {
    g_autofree char *amount = baseline_amount(entry, entry->allowed);
    printer_add(printer, STYLE_GOOD, "heapward: fixed:");
    printer_add(printer, STYLE_PLAIN, " %s " FINGERPRINT_FORMAT " %s %s", entry->kind,
                entry->fingerprint, amount, entry->where);
    printer_end_line(printer);
}

static void add_baseline(struct printer *printer, const GPtrArray *entries) {
    unsigned counts[STANDING_COUNT] = {0};
    for (unsigned index = 0; index < entries->len; index++) {
        const struct baseline_entry *entry = entries->pdata[index];
        counts[entry->standing]++;
        if (entry->standing == STANDING_FIXED)
            add_fixed(printer, entry);
    }
    printer_add(printer, STYLE_PLAIN, "heapward: baseline:");
    const char *separator = "";
    for (unsigned standing = 0; standing < STANDING_COUNT; standing++) {
        if (counts[standing] == 0)
            continue;
        printer_add(printer, STYLE_PLAIN, "%s %s %s", separator, GROUPED(counts[standing]),
                    standing_name(standing));
        separator = ",";
    }
    printer_end_line(printer);
}

void text_add_exemptions(struct printer *printer, const struct report *report) {
    add_rules(printer, report->rule_uses);
    if (report->is_compared && report->baseline->len > 0)
        add_baseline(printer, report->baseline);
}
