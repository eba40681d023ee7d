#include "preload/report/plain_report.h"

#include "base/text.h"
#include "format/environment.h"
#include "format/names.h"
#include "preload/report/error_stream.h"
#include "preload/state/process.h"

#define PRINT(...)                                                                                 \
    do {                                                                                           \
        char buffer[512];                                                                          \
        struct text line = TEXT_IN(buffer);                                                        \
        text_format(&line, __VA_ARGS__);                                                           \
        error_stream_write(buffer);                                                                \
    } while (0)

// The first entry if `entry` is NULL, and NULL after the last.
static const struct entry *next_entry(const struct record_header *record,
                                      const struct entry *entry) {
    const char *next =
        entry != NULL ? (const char *)entry + entry->size : (const char *)(record + 1);
    entry = (const struct entry *)next;
    return next < (const char *)record + record->length && entry->size != 0 ? entry : NULL;
}

// Modules and stacks both start with their id.
static const void *find_entry(const struct record_header *record, enum entry_type type,
                              uint32_t id) {
    const struct entry *entry = next_entry(record, NULL);
    while (entry != NULL && (entry->type != type || entry->process != (uint32_t)process.id ||
                             *(const uint32_t *)(entry + 1) != id))
        entry = next_entry(record, entry);
    return entry;
}

static void print_stack(const struct record_header *record, const char *title, uint32_t id) {
    const struct stack_entry *stack = find_entry(record, ENTRY_STACK, id);
    if (stack == NULL)
        return;
    PRINT("  %s %s\n", title, stack->call);
    for (size_t index = 0; index < stack->frame_count; index++) {
        const struct record_frame *frame = &stack->frames[index];
        const struct module_entry *module = find_entry(record, ENTRY_MODULE, frame->module);
        PRINT("     %s+0x%lx\n", module != NULL ? module->path : "",
              frame->address - !frame->exact);
    }
}

void plain_report_print_finding(const struct record_header *record,
                                const struct finding_entry *finding) {
    PRINT("heapward: %s at 0x%lx", finding_kind_name(finding->kind), finding->address);
    if (finding->block != 0)
        PRINT(", by the block of %lu bytes at 0x%lx", finding->size, finding->block);
    PRINT("\n");
    print_stack(record, is_late_detection(finding->detection) ? "noticed at" : "at",
                finding->stack);
    print_stack(record, "freed by", finding->freed.stack);
    print_stack(record, "allocated by", finding->allocated.stack);
}

static void print_leak(const struct record_header *record, const struct leak_entry *leak) {
    PRINT("heapward: leak (%s): %lu bytes in %lu blocks\n", leak_class_name(leak->leak_class),
          leak->own.bytes, leak->own.blocks);
    print_stack(record, "allocated by", leak->stack);
}

int plain_report_print(const struct record_header *record) {
    bool has_findings = false;
    bool is_incomplete = (record->flags & RECORD_LOST_ENTRIES) != 0;
    for (const struct entry *entry = NULL; (entry = next_entry(record, entry)) != NULL;) {
        has_findings |= entry->type == ENTRY_FINDING || entry->type == ENTRY_LEAK;
        if (entry->type == ENTRY_FINDING) {
            plain_report_print_finding(record, (const void *)entry);
        } else if (entry->type == ENTRY_LEAK) {
            print_leak(record, (const void *)entry);
        } else if (entry->type == ENTRY_NOTICE) {
            const struct notice_entry *notice = (const void *)entry;
            is_incomplete |= notice->level != NOTICE_WARNING;
            PRINT("heapward: %s%s\n", notice->level == NOTICE_NOT_CHECKED ? "not checked: " : "",
                  notice->text);
        } else if (entry->type == ENTRY_LAUNCH) {
            const struct launch_entry *launch = (const void *)entry;
            if (launch->process != 0)
                PRINT("heapward: not checked: %s, which cannot be preloaded\n", launch->path);
        } else if (entry->type == ENTRY_CRASH) {
            const struct crash_entry *crash = (const void *)entry;
            PRINT("heapward: the program crashed with signal %u\n", crash->signal);
            print_stack(record, "at", crash->stack);
        }
    }
    PRINT("heapward: the heapward command could not be run on this process's record, so there are "
          "no symbols and no output files\n");
    if (has_findings)
        return (int)process.options.error_exitcode;
    return is_incomplete || process.needs_command ? EXIT_NOT_CHECKED : 0;
}

bool record_has_news(const struct record_header *record) {
    for (const struct entry *entry = NULL; (entry = next_entry(record, entry)) != NULL;) {
        if (entry->type != ENTRY_PROCESS && entry->type != ENTRY_END &&
            entry->type != ENTRY_SELECTION && entry->type != ENTRY_UNFINISHED)
            return true;
    }
    return record->flags != 0;
}
