#include "features/valgrind/runtime_blocks.h"

#include "base/text.h"
#include "pipeline/verdict/report.h"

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

// A site as raw addresses. Resolving its lines would load the C library's debug information even in
// a clean run.
struct site {
    const struct process *process;
    const struct stack_entry *stack;
    struct symbolizer *symbolizer;
};

static const struct module_entry *module_at(const struct site *site, size_t index) {
    return index < site->stack->frame_count
               ? process_module(site->process, site->stack->frames[index].module)
               : NULL;
}

static bool is_in(const struct site *site, size_t index, const char *prefix) {
    const struct module_entry *module = module_at(site, index);
    return module != NULL && g_str_has_prefix(text_file_name(module->path), prefix);
}

static bool is_in_libc(const struct site *site, size_t index) {
    const struct module_entry *module = module_at(site, index);
    return module != NULL && frame_is_in_libc(&(struct frame){.module = module->path});
}

// Of a frame that has a module; empty if unknown.
static const char *function_at(const struct site *site, size_t index) {
    const struct module_entry *entry = module_at(site, index);
    struct module *module =
        symbolizer_module(site->symbolizer, entry->path, entry->build_id, entry->build_id_length);
    const struct frame *frame = location_outermost(
        module_locate(module, site->stack->frames[index].address - 1, DETAIL_NAME));
    return frame->function != NULL ? frame->function : "";
}

static bool libc_keeps(const struct site *site) {
    if (!is_in_libc(site, 0))
        return false;
    size_t outermost = 0;
    while (is_in_libc(site, outermost + 1))
        outermost++;
    // A stream's buffer is the library's, whichever call came to need it.
    if (strstr(function_at(site, 0), "doallocate") != NULL)
        return true;
    const char *called = function_at(site, outermost);
    for (size_t index = 0; index < COUNT_OF(handing_over); index++) {
        if (strstr(called, handing_over[index]) != NULL)
            return false;
    }
    return true;
}

// The reserve for exceptions, which the library allocates while it is loaded.
static bool cxx_library_keeps(const struct site *site) {
    size_t index = 0;
    while (is_in(site, index, "libstdc++"))
        index++;
    return index > 0 && (index == site->stack->frame_count || is_in(site, index, "ld-linux"));
}

static bool belongs_to_runtime(const struct site *site, const struct settings *settings) {
    return site->stack != NULL && ((settings->libc_freeres && libc_keeps(site)) ||
                                   (settings->cxx_freeres && cxx_library_keeps(site)));
}

void drop_runtime_blocks(struct process *process, struct symbolizer *symbolizer,
                         const struct settings *settings, struct amount dropped[LEAK_CLASS_COUNT]) {
    unsigned judged = listed_leaks(settings);
    for (unsigned index = process->leaks->len; index-- > 0;) {
        const struct leak_entry *leak = process->leaks->pdata[index];
        bool matters = !settings->quiet || (judged >> leak->leak_class & 1);
        struct site site = {process, process_stack(process, leak->stack), symbolizer};
        if (matters && leak->leak_class >= LEAK_POSSIBLE && belongs_to_runtime(&site, settings)) {
            add_amount(&dropped[leak->leak_class], leak->own);
            g_ptr_array_remove_index_fast(process->leaks, index);
        }
    }
}
