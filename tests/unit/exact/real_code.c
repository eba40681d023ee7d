// Every function of glibc, libstdc++ and python3 can be decoded and translated. None is run.
#include "unit.h"

#include "exact/runtime/translator.h"
#include "exact/translate/translate.h"
#include "exact/x86/instruction.h"
#include "os/memory.h"
#include "os/shadow.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LEAST_FUNCTION_COUNT = 100, TRANSLATION_STRIDE = 32 };

static bool ends_a_run(const struct instruction *instruction) {
    return instruction->kind == INSTRUCTION_JUMP || instruction->kind == INSTRUCTION_RETURN ||
           instruction->kind == INSTRUCTION_INDIRECT_JUMP ||
           instruction->kind == INSTRUCTION_TRAP || instruction->kind == INSTRUCTION_TRANSACTION;
}

// The instructions must fill the function exactly.
static void translate_function(const char *path, uintptr_t bias, struct range function) {
    struct instruction instruction;
    size_t count = 0; // since a translation last began
    for (uintptr_t pc = bias + function.start; pc < bias + function.end;
         pc = next_pc(&instruction)) {
        const char *obstacle = NULL;
        if (!instruction_read(pc, bias + function.end, &instruction))
            fail_msg("%s+%#lx cannot be decoded", path, pc - bias);
        if (count % TRANSLATION_STRIDE == 0 && translation_of(pc, ENTRY_DIRECT, &obstacle) == NULL)
            fail_msg("%s+%#lx: %s", path, pc - bias, obstacle);
        count = ends_a_run(&instruction) ? 0 : count + 1;
    }
}

// The entry for the return from a signal handler starts a byte early, in the middle of padding.
static void translate_functions(const char *path, uintptr_t bias) {
    char line[PATH_MAX + 64];
    size_t count = 0;
    bool is_signal_frame = false;
    snprintf(line, sizeof line, "readelf --debug-dump=frames,no-follow-links '%s'", path);
    FILE *listing = popen(line, "r"); // NOLINT(cert-env33-c): the path is the loader's, or fixed
    assert_non_null(listing);
    while (fgets(line, sizeof line, listing) != NULL) {
        is_signal_frame |= strstr(line, "\"zRS\"") != NULL;
        char *field = strstr(line, " FDE ") != NULL ? strstr(line, "pc=") : NULL;
        if (field == NULL)
            continue;
        uintptr_t start = strtoul(field + strlen("pc="), &field, 16) + is_signal_frame;
        translate_function(path, bias,
                           (struct range){start, strtoul(field + strlen(".."), NULL, 16)});
        is_signal_frame = false;
        count++;
    }
    assert_int_equal(pclose(listing), 0);
    assert_true(count >= LEAST_FUNCTION_COUNT);
}

static void translate_library(const char *name) {
    struct link_map *library = NULL;
    void *handle = dlopen(name, RTLD_NOW);
    assert_non_null(handle);
    assert_int_equal(dlinfo(handle, RTLD_DI_LINKMAP, &library), 0);
    translate_functions(library->l_name, library->l_addr);
}

static void glibc(void **state) {
    translate_library("libc.so.6");
    translate_library("libm.so.6");
    translate_library("ld-linux-x86-64.so.2");
}

static void libstdcxx(void **state) {
    translate_library("libstdc++.so.6");
}

// An executable cannot be loaded. Mapped by hand, it is treated as generated code.
static void python(void **state) {
    static const char path[] = "/usr/bin/python3";
    int file = open(path, O_RDONLY);
    assert_true(file >= 0);
    const ElfW(Ehdr) *header =
        mmap(NULL, (size_t)lseek(file, 0, SEEK_END), PROT_READ | PROT_EXEC, MAP_PRIVATE, file, 0);
    close(file);
    assert_ptr_not_equal(header, MAP_FAILED);
    const ElfW(Phdr) *segment = (const void *)((const char *)header + header->e_phoff);
    while (segment->p_type != PT_LOAD || (segment->p_flags & PF_X) == 0)
        segment++;
    translate_functions(path, (uintptr_t)header + segment->p_offset - segment->p_vaddr);
}

static enum treatment treatment_of(uintptr_t pc, uintptr_t *end) {
    return TREAT_CHECK_ALL;
}

static bool wants_system_call(long number) {
    return false;
}

static int start(void **state) {
    static const struct translator_host tester = {.treatment_of = treatment_of,
                                                  .allows_partial_loads = true,
                                                  .wants_system_call = wants_system_call};
    memory_start();
    return shadow_start(false) && translator_prepare(&tester) == NULL ? 0 : -1;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(glibc),
        cmocka_unit_test(libstdcxx),
        cmocka_unit_test(python),
    };
    return cmocka_run_group_tests(tests, start, NULL);
}
