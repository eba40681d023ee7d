#include "exact/runtime/mappings.h"

#include "exact/cache/code_map.h"
#include "exact/runtime/cache_lock.h"
#include "exact/runtime/resume.h"
#include "exact/runtime/switch.h"
#include "os/mappings.h"
#include "os/memory.h"
#include "os/shadow.h"
#include "os/system.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

static uintptr_t first_break;

static bool cover_if_accessible(const struct mapping *mapping, void *context) {
    (void)context;
    if (mapping->readable && memory_is_programs(mapping->range.start))
        shadow_cover(mapping->range);
    return true;
}

// Memory that this misses gets its shadow when a check first faults on it. A null pointer should
// not cost that fault, as Java tests for null by faulting.
void translated_mappings_start(void) {
    uintptr_t stack = (uintptr_t)first_stack_word;
    first_break = (uintptr_t)SYSTEM_CALL(brk, 0);
    mappings_each(cover_if_accessible, NULL);
    shadow_cover((struct range){stack - smaller(system_limit(RLIMIT_STACK), GIB), stack});
    shadow_cover((struct range){0, page_size});
}

bool changes_mappings(long number) {
    return number == SYS_mmap || number == SYS_munmap || number == SYS_mremap ||
           number == SYS_mprotect || number == SYS_pkey_mprotect || number == SYS_brk ||
           number == SYS_shmat || number == SYS_shmdt;
}

static struct range mapping_from(uintptr_t start) {
    struct mapping mapping = {.range = {0, 0}};
    char name[1];
    mapping_around(start, &mapping, name, sizeof name);
    return mapping.range;
}

static bool is_protection(const uint64_t *registers) {
    return registers[RAX] == SYS_mprotect || registers[RAX] == SYS_pkey_mprotect;
}

// The memory that the call replaces, removes or protects. Only mremap can have two ranges.
static void find_affected(const uint64_t *registers, struct range affected[2]) {
    affected[0] = affected[1] = (struct range){0, 0};
    if (registers[RAX] == SYS_shmdt)
        affected[0] = mapping_from(registers[RDI]);
    else if (registers[RAX] == SYS_mmap ? (registers[R10] & MAP_FIXED) != 0
                                        : registers[RAX] != SYS_brk && registers[RAX] != SYS_shmat)
        affected[0] = pages_from(registers[RDI], registers[RSI]);
    if (registers[RAX] == SYS_mremap && (registers[R10] & MREMAP_FIXED) != 0)
        affected[1] = pages_from(registers[R8], registers[RDX]);
}

// Compilers of generated code switch it between writable and executable all the time. Its
// translations verify it anyway, so they can stay.
static void withdraw_code(const uint64_t *registers, struct range range) {
    bool is_still_code = is_protection(registers) && (registers[RDX] & PROT_READ) != 0 &&
                         (registers[RDX] & (PROT_WRITE | PROT_EXEC)) != 0;
    if (is_still_code)
        fragments_change_protection(range, (registers[RDX] & PROT_EXEC) != 0);
    else
        fragments_withdraw(range);
    code_map_forget(range, registers[RAX] == SYS_munmap);
}

static void cover_result(const uint64_t *registers, uintptr_t result) {
    if (registers[RAX] == SYS_mmap && registers[RDX] != PROT_NONE)
        shadow_cover(pages_from(result, registers[RSI]));
    else if (is_protection(registers) && registers[RDX] != PROT_NONE)
        shadow_cover(pages_from(registers[RDI], registers[RSI]));
    else if (registers[RAX] == SYS_mremap)
        shadow_cover(pages_from(result, registers[RDX]));
    else if (registers[RAX] == SYS_brk)
        shadow_cover((struct range){first_break, result});
    else if (registers[RAX] == SYS_shmat)
        shadow_cover(mapping_from(result));
}

static bool is_mere_hint(const uint64_t *registers) {
    return registers[RAX] == SYS_mmap && (registers[R10] & (MAP_FIXED | MAP_FIXED_NOREPLACE)) == 0;
}

long translated_mapping_call(struct thread_state *state) {
    uint64_t registers[GENERAL_REGISTER_COUNT];
    struct range affected[2];
    memcpy(registers, state->machine.registers, sizeof registers);
    find_affected(registers, affected);
    if (cache_overlaps(affected[0]) || cache_overlaps(affected[1])) {
        note_shortfall("it asked for the addresses that hold the translated code",
                       state->own_exit.pc);
        return -ENOMEM;
    }
    if (is_mere_hint(registers) && shadow_may_need(pages_from(registers[RDI], registers[RSI])))
        registers[RDI] = 0;

    // No thread may translate the code until the call is over.
    lock_cache();
    bool concerns_code = code_map_meets(affected[0]) || code_map_meets(affected[1]);
    for (size_t index = 0; concerns_code && index < COUNT_OF(affected); index++)
        withdraw_code(registers, affected[index]);
    if (!concerns_code)
        unlock_cache();
    long result = switch_system_call(registers, NULL);
    if (concerns_code)
        unlock_cache();

    if (result >= 0 && registers[RAX] == SYS_mmap)
        shadow_yield(affected[0]);
    if (result >= 0)
        cover_result(registers, (uintptr_t)result);
    return result;
}
