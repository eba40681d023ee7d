#include "pipeline/records/process.h"

#include "base/text.h"
#include "pipeline/records/validate.h"

static unsigned hash_location(const void *pointer) {
    const struct location_entry *location = pointer;
    return (unsigned)(hash_combine(location->module, location->address) >> 32);
}

static gboolean locations_equal(const void *left, const void *right) {
    const struct location_entry *one = left;
    const struct location_entry *other = right;
    return one->module == other->module && one->address == other->address;
}

static void free_process(void *pointer) {
    struct process *process = pointer;
    GHashTable *tables[] = {process->modules, process->stacks, process->locations,
                            process->pinpoints};
    GPtrArray *arrays[] = {process->arguments,     process->findings, process->leaks,
                           process->notices,       process->launches, process->crashes,
                           process->sites,         process->rules,    process->messages,
                           process->interim_leaks, process->entries};
    for (size_t index = 0; index < COUNT_OF(tables); index++)
        g_hash_table_unref(tables[index]);
    for (size_t index = 0; index < COUNT_OF(arrays); index++)
        g_ptr_array_unref(arrays[index]);
    g_free(process);
}

GPtrArray *processes_new(void) {
    return g_ptr_array_new_with_free_func(free_process);
}

static void take_start(struct process *process, const struct process_entry *start) {
    const char *cursor = start->strings;
    process->start = start;
    process->executable = start->string_count > 0 ? next_string(&cursor) : "";
    process->directory = start->string_count > 1 ? next_string(&cursor) : "";
    for (uint32_t index = 2; index < start->string_count; index++)
        g_ptr_array_add(process->arguments, (char *)next_string(&cursor));
}

static void index_entry(struct process *process, void *entry) {
    switch (((struct entry *)entry)->type) {
    case ENTRY_PROCESS:
        take_start(process, entry);
        break;
    case ENTRY_MODULE:
        g_hash_table_insert(process->modules, &((struct module_entry *)entry)->id, entry);
        break;
    case ENTRY_STACK:
        g_hash_table_insert(process->stacks, &((struct stack_entry *)entry)->id, entry);
        break;
    case ENTRY_FINDING:
        g_ptr_array_add(process->findings, entry);
        break;
    case ENTRY_LEAK:
        g_ptr_array_add(process->leaks, entry);
        break;
    case ENTRY_NOTICE:
        g_ptr_array_add(process->notices, entry);
        break;
    case ENTRY_LAUNCH:
        g_ptr_array_add(process->launches, entry);
        break;
    case ENTRY_CRASH:
        g_ptr_array_add(process->crashes, entry);
        break;
    case ENTRY_END:
        process->end = entry;
        break;
    case ENTRY_SITE:
        g_ptr_array_add(process->sites, entry);
        break;
    case ENTRY_RULES:
        g_ptr_array_add(process->rules, entry);
        break;
    case ENTRY_MESSAGE:
        g_ptr_array_add(process->messages, entry);
        break;
    case ENTRY_INTERIM_LEAK:
        g_ptr_array_add(process->interim_leaks, entry);
        break;
    case ENTRY_REFUSAL:
        process->refusal = entry;
        break;
    case ENTRY_HANG:
        process->hang = entry;
        break;
    case ENTRY_SELECTION:
        process->selection = ((struct selection_entry *)entry)->selection;
        break;
    case ENTRY_USAGE:
        process->usage = entry;
        break;
    case ENTRY_LOCATION:
        g_hash_table_add(process->locations, entry);
        break;
    case ENTRY_OUTCOME:
        process->outcome = entry;
        break;
    case ENTRY_PINPOINT:
        g_hash_table_insert(process->pinpoints, &((struct pinpoint_entry *)entry)->finding, entry);
        break;
    default:
        break;
    }
}

bool process_add(struct process *process, const struct entry *entry) {
    if (!entry_is_valid(process, entry))
        return false;
    struct entry *copy = g_memdup2(entry, entry->size);
    copy->process = process->id;
    g_ptr_array_add(process->entries, copy);
    index_entry(process, copy);
    return true;
}

static struct process *process_new(GPtrArray *processes, uint32_t id) {
    struct process *process = g_new(struct process, 1);
    *process = (struct process){
        .id = id,
        .arguments = g_ptr_array_new(),
        .entries = g_ptr_array_new_with_free_func(g_free),
        .findings = g_ptr_array_new(),
        .leaks = g_ptr_array_new(),
        .notices = g_ptr_array_new(),
        .launches = g_ptr_array_new(),
        .crashes = g_ptr_array_new(),
        .sites = g_ptr_array_new(),
        .rules = g_ptr_array_new(),
        .messages = g_ptr_array_new(),
        .interim_leaks = g_ptr_array_new(),
        .modules = g_hash_table_new(g_int_hash, g_int_equal),
        .stacks = g_hash_table_new(g_int_hash, g_int_equal),
        .locations = g_hash_table_new(hash_location, locations_equal),
        .pinpoints = g_hash_table_new(g_int_hash, g_int_equal),
    };
    g_ptr_array_add(processes, process);
    return process;
}

struct process *process_from_entry(GPtrArray *processes, const struct entry *entry) {
    if (!entry_is_valid(NULL, entry))
        return NULL;
    struct process *process = process_new(processes, entry->process);
    process_add(process, entry);
    return process;
}

struct process *process_invent(GPtrArray *processes, uint32_t id, uint32_t parent, uint64_t started,
                               const char *executable) {
    struct process *process = process_new(processes, id);
    struct process_entry start = {.started = started, .parent = parent, .string_count = 1};
    process_compose(process, ENTRY_PROCESS, &start, sizeof start, executable,
                    strlen(executable) + 1);
    return process;
}

void process_compose(struct process *process, uint32_t type, const void *structure, size_t size,
                     const void *tail, size_t tail_size) {
    size_t whole = align_up(size + tail_size, RECORD_ALIGNMENT);
    struct entry *entry = g_malloc0(whole);
    memcpy(entry, structure, size);
    if (tail_size > 0)
        memcpy((char *)entry + size, tail, tail_size);
    *entry = (struct entry){.size = (uint32_t)whole, .type = type};
    if (!process_add(process, entry))
        g_error("an entry of type %u was composed wrongly", type);
    g_free(entry);
}

void process_add_notice(struct process *process, enum notice_level level, const char *text) {
    struct notice_entry notice = {.level = level};
    process_compose(process, ENTRY_NOTICE, &notice, sizeof notice, text, strlen(text) + 1);
}

void process_set_outcome(struct process *process, bool is_main, enum fate fate, unsigned value) {
    struct outcome_entry outcome = {.is_main = is_main, .fate = fate, .value = value};
    process_compose(process, ENTRY_OUTCOME, &outcome, sizeof outcome, NULL, 0);
}

void process_set_pinpoint(struct process *process, unsigned finding, enum pinpoint result) {
    struct pinpoint_entry pinpoint = {.finding = finding, .result = result};
    process_compose(process, ENTRY_PINPOINT, &pinpoint, sizeof pinpoint, NULL, 0);
}

const struct module_entry *process_module(const struct process *process, uint32_t id) {
    return g_hash_table_lookup(process->modules, &id);
}

const struct stack_entry *process_stack(const struct process *process, uint32_t id) {
    return g_hash_table_lookup(process->stacks, &id);
}

const struct location_entry *process_location(const struct process *process, uint32_t module,
                                              uint64_t address) {
    struct location_entry wanted = {.module = module, .address = address};
    return g_hash_table_lookup(process->locations, &wanted);
}

const struct notice_entry *process_notice(const struct process *process, enum notice_level level) {
    for (unsigned index = 0; index < process->notices->len; index++) {
        const struct notice_entry *notice = process->notices->pdata[index];
        if (notice->level == level)
            return notice;
    }
    return NULL;
}

enum pinpoint process_pinpoint(const struct process *process, unsigned finding) {
    const struct pinpoint_entry *pinpoint = g_hash_table_lookup(process->pinpoints, &finding);
    return pinpoint != NULL ? pinpoint->result : PINPOINT_NOT_ASKED;
}

struct process *processes_main(const GPtrArray *processes) {
    unsigned index = processes->len - 1;
    while (index > 0 && !((const struct process *)processes->pdata[index])->outcome->is_main)
        index--;
    return processes->pdata[index];
}

const char *process_file_name(const struct process *process) {
    return *process->executable != '\0' ? text_file_name(process->executable)
                                        : "an unknown program";
}

// A login shell's starts with a dash, and a server may have written its status there.
static bool is_plain_name(const char *argument) {
    return *argument != '-' && strpbrk(argument, " :") == NULL &&
           *text_file_name(argument) != '\0' && !g_str_has_prefix(argument, "/proc/");
}

const char *process_name(const struct process *process) {
    if (process->arguments->len > 0 && is_plain_name(process->arguments->pdata[0]))
        return text_file_name(process->arguments->pdata[0]);
    return process_file_name(process);
}

// The checks before an exec are final only if the exec worked.
bool process_has_ended(const struct process *process) {
    if (process->end == NULL || process->end->ending != ENDING_EXEC)
        return process->end != NULL;
    const GPtrArray *launches = process->launches;
    return process->outcome->fate == FATE_REPLACED || launches->len == 0 ||
           ((const struct launch_entry *)launches->pdata[launches->len - 1])->process != 0;
}

enum exactness process_exactness(const struct process *process) {
    return process_was_checked(process) && process_has_ended(process) ? process->end->exactness
                                                                      : EXACT_NONE;
}
