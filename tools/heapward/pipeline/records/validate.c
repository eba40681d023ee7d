#include "pipeline/records/validate.h"

#include "support/frame.h"

// Whether `count` zero-ended strings lie between `strings` and the end of the entry.
static bool holds_strings(const struct entry *entry, const char *strings, uint64_t count) {
    const char *end = (const char *)entry + entry->size;
    for (; count > 0; count--) {
        strings = memchr(strings, '\0', (size_t)(end - strings));
        if (strings == NULL)
            return false;
        strings++;
    }
    return true;
}

static bool knows_module(const struct process *process, uint32_t id) {
    return id == 0 || process_module(process, id) != NULL;
}

static bool knows_stack(const struct process *process, uint32_t id) {
    return id == 0 || process_stack(process, id) != NULL;
}

static bool is_process(const struct process_entry *start) {
    return holds_strings(&start->entry, start->strings, start->string_count);
}

static bool is_module(const struct module_entry *module) {
    return module->id != 0 && module->build_id_length <= BUILD_ID_LIMIT &&
           holds_strings(&module->entry, module->path, 1);
}

static bool is_stack(const struct process *process, const struct stack_entry *stack) {
    size_t room = (stack->entry.size - sizeof *stack) / sizeof stack->frames[0];
    bool valid = stack->id != 0 && stack->frame_count <= smaller(room, FRAME_LIMIT) &&
                 memchr(stack->call, '\0', sizeof stack->call) != NULL;
    for (uint32_t index = 0; valid && index < stack->frame_count; index++)
        valid = knows_module(process, stack->frames[index].module);
    return valid;
}

static bool is_finding(const struct process *process, const struct finding_entry *finding) {
    return finding->kind < FINDING_KIND_COUNT && !is_crash_or_hang(finding->kind) &&
           finding->detection < DETECTION_COUNT && finding->access <= ACCESS_WRITE &&
           finding->place <= PLACE_FREE_HEAP &&
           (finding->kind == FINDING_UNINITIALIZED ? finding->value_use < VALUE_USE_COUNT
                                                   : finding->mismatch <= MISMATCH_POOL) &&
           knows_module(process, finding->module) && knows_stack(process, finding->stack) &&
           knows_stack(process, finding->allocated.stack) &&
           knows_stack(process, finding->freed.stack) &&
           knows_stack(process, likely_writer_of(finding));
}

static bool is_leak(const struct process *process, const struct leak_entry *leak) {
    return leak->leak_class < LEAK_CLASS_COUNT && leak->sample_length <= LEAK_SAMPLE_LIMIT &&
           knows_stack(process, leak->stack) && knows_stack(process, leak->holder);
}

static bool is_notice(const struct notice_entry *notice) {
    return notice->level <= NOTICE_NOT_CHECKED && holds_strings(&notice->entry, notice->text, 1);
}

static bool is_message(const struct process *process, const struct message_entry *message) {
    return knows_stack(process, message->stack) && holds_strings(&message->entry, message->text, 1);
}

static bool is_launch(const struct launch_entry *launch) {
    return holds_strings(&launch->entry, launch->path, 1);
}

static bool is_end(const struct end_entry *end) {
    return end->ending <= ENDING_CRASH && end->exactness <= EXACT_PARTLY;
}

static bool is_descriptor(const struct process *process,
                          const struct descriptor_entry *descriptor) {
    return knows_stack(process, descriptor->stack) &&
           holds_strings(&descriptor->entry, descriptor->path, 1);
}

static bool is_location(const struct process *process, const struct location_entry *location) {
    return location->frame_count >= 1 && location->frame_count <= INLINE_LIMIT &&
           process_module(process, location->module) != NULL &&
           holds_strings(&location->entry, location->strings,
                         (uint64_t)location->frame_count * STRINGS_PER_FRAME);
}

static size_t least_size(uint32_t type) {
    static const size_t sizes[] = {
        [ENTRY_PROCESS] = sizeof(struct process_entry),
        [ENTRY_MODULE] = sizeof(struct module_entry),
        [ENTRY_STACK] = sizeof(struct stack_entry),
        [ENTRY_FINDING] = sizeof(struct finding_entry),
        [ENTRY_LEAK] = sizeof(struct leak_entry),
        [ENTRY_NOTICE] = sizeof(struct notice_entry),
        [ENTRY_LAUNCH] = sizeof(struct launch_entry),
        [ENTRY_CRASH] = sizeof(struct crash_entry),
        [ENTRY_END] = sizeof(struct end_entry),
        [ENTRY_SITE] = sizeof(struct site_entry),
        [ENTRY_REFUSAL] = sizeof(struct refusal_entry),
        [ENTRY_HANG] = sizeof(struct hang_entry),
        [ENTRY_RULES] = sizeof(struct rules_entry),
        [ENTRY_SELECTION] = sizeof(struct selection_entry),
        [ENTRY_USAGE] = sizeof(struct usage_entry),
        [ENTRY_DESCRIPTOR] = sizeof(struct descriptor_entry),
        [ENTRY_MESSAGE] = sizeof(struct message_entry),
        [ENTRY_INTERIM_LEAK] = sizeof(struct interim_leak_entry),
        [ENTRY_LEAK_CHECK] = sizeof(struct leak_check_entry),
        [ENTRY_LOCATION] = sizeof(struct location_entry),
        [ENTRY_OUTCOME] = sizeof(struct outcome_entry),
        [ENTRY_PINPOINT] = sizeof(struct pinpoint_entry),
    };
    return type < COUNT_OF(sizes) ? sizes[type] : 0;
}

bool entry_is_valid(const struct process *process, const struct entry *entry) {
    const void *body = entry;
    if (entry->size < least_size(entry->type))
        return false;
    switch (entry->type) {
    case ENTRY_PROCESS:
        return is_process(body);
    case ENTRY_MODULE:
        return is_module(body);
    case ENTRY_STACK:
        return is_stack(process, body);
    case ENTRY_FINDING:
        return is_finding(process, body);
    case ENTRY_LEAK:
    case ENTRY_INTERIM_LEAK:
        return is_leak(process, body);
    case ENTRY_NOTICE:
        return is_notice(body);
    case ENTRY_LAUNCH:
        return is_launch(body);
    case ENTRY_CRASH:
        return knows_stack(process, ((const struct crash_entry *)body)->stack);
    case ENTRY_END:
        return is_end(body);
    case ENTRY_SITE:
        return process_stack(process, ((const struct site_entry *)body)->stack) != NULL;
    case ENTRY_REFUSAL:
        return process_stack(process, ((const struct refusal_entry *)body)->stack) != NULL;
    case ENTRY_HANG:
        return knows_stack(process, ((const struct hang_entry *)body)->stack);
    case ENTRY_RULES:
        return holds_strings(entry, ((const struct rules_entry *)body)->strings, 2);
    case ENTRY_SELECTION:
        return ((const struct selection_entry *)body)->selection < SELECTION_COUNT;
    case ENTRY_DESCRIPTOR:
        return is_descriptor(process, body);
    case ENTRY_MESSAGE:
        return is_message(process, body);
    case ENTRY_LEAK_CHECK:
        return ((const struct leak_check_entry *)body)->listing <= LISTING_CHANGED;
    case ENTRY_LOCATION:
        return is_location(process, body);
    case ENTRY_OUTCOME:
        return ((const struct outcome_entry *)body)->fate < FATE_COUNT;
    case ENTRY_PINPOINT:
        return ((const struct pinpoint_entry *)body)->result < PINPOINT_COUNT;
    default:
        return true;
    }
}
