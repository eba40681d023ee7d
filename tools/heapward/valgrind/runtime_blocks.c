#include "valgrind/runtime_blocks.h"

#include "base/text.h"
#include "verdict/report.h"

// Parts of the names of the C library's functions whose blocks the caller must release.
static const char *const handing_over[] = {
    "asprintf",     "backtrace_symbols",
    "canonicalize", "duplocale",
    "fdopen",       "fmemopen",
    "fopen",        "fts_",
    "get_current",  "getaddrinfo",
    "getcwd",       "getdelim",
    "getifaddrs",   "getline",
    "glob",         "hcreate",
    "iconv_open",   "memstream",
    "obstack",      "opendir",
    "popen",        "realpath",
    "regcomp",      "scandir",
    "scanf",        "strdup",
    "strndup",      "tempnam",
    "tmpfile",      "tsearch",
    "wcsdup",       "wordexp",
};

static bool name_has(const struct frame *frame, const char *part) {
    return frame->function != NULL && strstr(frame->function, part) != NULL;
}

static bool is_in(const char *module, const char *prefix) {
    return module != NULL && g_str_has_prefix(text_file_name(module), prefix);
}

// `first` is the caller of the allocator.
static bool libc_keeps(const struct stack *stack, size_t first) {
    if (!frame_is_in_libc(stack->frames[first]))
        return false;
    size_t entry = first;
    while (entry + 1 < stack->shown && frame_is_in_libc(stack->frames[entry + 1]))
        entry++;
    // A stream's buffer is the library's, whichever call came to need it.
    if (name_has(stack->frames[first], "doallocate"))
        return true;
    for (size_t index = 0; index < COUNT_OF(handing_over); index++) {
        if (name_has(stack->frames[entry], handing_over[index]))
            return false;
    }
    return true;
}

// The reserve for exceptions, which the library allocates while it is loaded.
static bool cxx_library_keeps(const struct stack *stack, size_t first) {
    size_t index = first;
    while (index < stack->count && is_in(stack->frames[index]->module, "libstdc++"))
        index++;
    return index > first &&
           (index == stack->count || is_in(stack->frames[index]->module, "ld-linux"));
}

// Saves reading the symbols of the program's own sites.
static bool starts_in_runtime(const struct process *process, uint32_t site) {
    const struct stack_entry *stack = process_stack(process, site);
    const struct module_entry *module = stack != NULL && stack->frame_count > 0
                                            ? process_module(process, stack->frames[0].module)
                                            : NULL;
    return module != NULL && (frame_is_in_libc(&(struct frame){.module = module->path}) ||
                              is_in(module->path, "libstdc++"));
}

static bool is_runtimes(const struct process *process, const struct leak_entry *leak,
                        struct resolver *resolver, const struct settings *settings) {
    unsigned judged = settings->shown_leaks | settings->error_leaks;
    bool matters = !settings->quiet || (judged >> leak->leak_class & 1);
    if (!matters || leak->leak_class < LEAK_POSSIBLE || !starts_in_runtime(process, leak->stack))
        return false;
    const struct stack *stack = resolver_stack(resolver, process, leak->stack);
    return (settings->libc_freeres && libc_keeps(stack, stack->has_call)) ||
           (settings->cxx_freeres && cxx_library_keeps(stack, stack->has_call));
}

void drop_runtime_blocks(struct process *process, struct resolver *resolver,
                         const struct settings *settings, struct amount dropped[LEAK_CLASS_COUNT]) {
    for (unsigned index = process->leaks->len; index-- > 0;) {
        const struct leak_entry *leak = process->leaks->pdata[index];
        if (is_runtimes(process, leak, resolver, settings)) {
            add_amount(&dropped[leak->leak_class], leak->own);
            g_ptr_array_remove_index_fast(process->leaks, index);
        }
    }
}
