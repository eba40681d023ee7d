// Random programs must leave the same registers, flags and memory natively and translated, and the
// host must be shown each access to a marked byte. The model is a native run, step by step.
//
// The translator cannot be left, so each batch of programs has a process of its own.
#include "interrupter.h"
#include "random_programs.h"

#include "exact/runtime/translator.h"
#include "os/memory.h"
#include "os/native.h"
#include "os/shadow.h"

#include <stdio.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { BATCH_SIZE = 30, TRACED_BATCH_SIZE = 3, UNFIT_LIMIT = 200 };
enum { STEP_LIMIT = 4096, OFFENCE_LIMIT = 4096, STACK_SIZE = 256 * KIB };

struct setting {
    bool is_generated;
    bool keeps_faults_exact;
    bool has_unwritten_bytes; // so that much of each program is run by steps
    enum { SIGNALS_NONE, SIGNALS_FROM_TIMER, SIGNALS_FROM_TRACER } signals;
};

struct outcome {
    struct machine machine;
    struct arena arena;
    uint64_t fault_digest; // of the registers at each fault
    size_t offence_count;
    struct memory_access offences[OFFENCE_LIMIT];
};

struct trial {
    uint64_t seed; // of the first state
    size_t length;
    uint8_t code[SLOT_SIZE];
    size_t step_count;
    struct step {
        uintptr_t pc;
        uintptr_t stack_pointer;
        size_t earlier_offences;
    } steps[STEP_LIMIT];
    struct outcome native;
};

static struct setting setting;
static uint64_t batch;
static struct trial trials[BATCH_SIZE];
static struct trial *trial;
static struct outcome outcome;
static uint8_t stack[STACK_SIZE];
static bool is_translated;
static sigjmp_buf if_unfit;
static volatile size_t interruptions; // within the slot

static bool is_in_slot(uintptr_t pc) {
    return pc - (uintptr_t)slot < SLOT_SIZE;
}

static _Noreturn void give_up(const char *what, uintptr_t detail) {
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    fprintf(stderr, "The native run, with the heap at %p:\n", (void *)arena.heap);
    for (size_t index = 0; index < trial->step_count; index++)
        fprintf(stderr, "%lx  %s\n", trial->steps[index].pc,
                disassembly((const void *)trial->steps[index].pc));
    fprintf(stderr, "Batch %lu, program %td: %s %#lx\n", batch, trial - trials, what, detail);
    _exit(1);
}

static bool note_if_offence(const struct memory_access *access) {
    uintptr_t marked = shadow_first_marked(access->range);
    size_t size = range_size(access->range);
    bool is_aligned_load = !access->is_write && size == access->width && is_power_of_two(size) &&
                           size >= NARROWEST_PARTIAL_LOAD && access->range.start % size == 0;
    if (range_holds(access->range, marked) && !(is_aligned_load && marked != access->range.start) &&
        outcome.offence_count < OFFENCE_LIMIT)
        outcome.offences[outcome.offence_count++] = *access;
    return true;
}

static void note_step(ucontext_t *context) {
    static struct machine machine;
    uintptr_t pc = *context_pc(context);
    if (pc == (uintptr_t)slot_exit)
        context->uc_mcontext.gregs[REG_EFL] &= ~FLAG_TRAP;
    // A repeated instruction traps after each element.
    if (!is_in_slot(pc) || (trial->step_count != 0 && trial->steps[trial->step_count - 1].pc == pc))
        return;
    if (trial->step_count + 2 > STEP_LIMIT || outcome.offence_count > OFFENCE_LIMIT / 4)
        siglongjmp(if_unfit, 1);
    for (enum general_register name = RAX; name < GENERAL_REGISTER_COUNT; name++)
        machine.registers[name] = *context_register(context, name);
    machine.flags = context->uc_mcontext.gregs[REG_EFL];
    memcpy(machine.vector_state, context->uc_mcontext.fpregs, VECTOR_STATE_SIZE);
    trial->steps[trial->step_count++] =
        (struct step){pc, machine.registers[RSP], outcome.offence_count};
    if (memcmp((const void *)pc, "\x0f\x05", SYSTEM_CALL_SIZE) == 0) // no trap follows a syscall
        trial->steps[trial->step_count++] =
            (struct step){pc + SYSTEM_CALL_SIZE, machine.registers[RSP], outcome.offence_count};
    accesses_each(pc, &machine, note_if_offence);
}

static void on_step(int number, siginfo_t *details, void *context) {
    note_step(context);
}

static void on_fault(int number, siginfo_t *details, void *untyped) {
    ucontext_t *context = untyped;
    uintptr_t *pc = context_pc(context);
    struct decoded decoded;
    if (!is_in_slot(*pc) || !decode((const void *)*pc, ZYDIS_MAX_INSTRUCTION_LENGTH, &decoded))
        give_up("a fault outside the program, at", *pc);
    if (number != SIGSEGV || details->si_code != SEGV_MAPERR || details->si_addr != NULL ||
        !setting.keeps_faults_exact) {
        static size_t fault_count;
        if (is_translated || ++fault_count == UNFIT_LIMIT)
            give_up("an unexpected fault at", *pc);
        lacks_isa_set[decoded.instruction.meta.isa_set] |= number == SIGILL;
        siglongjmp(if_unfit, 1);
    }
    for (enum general_register name = RAX; name < GENERAL_REGISTER_COUNT; name++)
        outcome.fault_digest = hash_combine(outcome.fault_digest, *context_register(context, name));
    outcome.fault_digest ^= context->uc_mcontext.gregs[REG_EFL] & ALL_FLAGS & ~ZYDIS_CPUFLAG_AF;
    *pc += decoded.instruction.length;
    if (!is_translated)
        note_step(context);
}

static void on_interruption(int number, siginfo_t *details, void *context) {
    if (number != SIGALRM || details->si_signo != SIGALRM ||
        (char *)context + offsetof(ucontext_t, uc_sigmask) + sizeof(uint64_t) != (char *)details)
        give_up("a handler got the wrong arguments for signal", number);
    struct step seen = {*context_pc(context), *context_register(context, RSP)};
    if (memory_owner(seen.pc) == OWNER_INTERNAL)
        give_up("a handler saw the translator's address", seen.pc);
    if (!is_in_slot(seen.pc))
        return;
    interruptions++;
    for (size_t index = 0; index < trial->step_count; index++) {
        if (trial->steps[index].pc == seen.pc &&
            trial->steps[index].stack_pointer == seen.stack_pointer)
            return;
    }
    give_up("a handler saw a state that the program never has, at", seen.pc);
}

// From none to many, in runs as short as a byte.
static void mark_at_random(uint64_t *seed) {
    uintptr_t heap = (uintptr_t)arena.heap;
    shadow_unmark((struct range){heap, heap + HEAP_SIZE});
    for (size_t count = random_below(seed, 4) * random_below(seed, 16); count != 0; count--) {
        uintptr_t start = heap + random_below(seed, HEAP_SIZE - 16);
        shadow_mark(
            (struct range){start, start + 1 + (one_in(seed, 2) ? random_below(seed, 16) : 0)});
    }
}

// Only when translated: their values are real ones, and must not change what the program does.
static void declare_unwritten(uint64_t seed) {
    uintptr_t heap = (uintptr_t)arena.heap;
    for (size_t count = 1 + random_below(&seed, 8); count != 0; count--) {
        uintptr_t start = heap + random_below(&seed, HEAP_SIZE);
        shadow_set_unwritten((struct range){
            start, smaller(start + random_below(&seed, HEAP_SIZE / 2), heap + HEAP_SIZE)});
    }
}

static void expect_changed_bytes_to_be_written(const struct arena *before) {
    for (size_t offset = 0; offset < HEAP_SIZE; offset++) {
        uintptr_t address = (uintptr_t)arena.heap + offset;
        if (arena.heap[offset] != before->heap[offset] &&
            shadow_unwritten_bits((struct range){address, address + 1}) != 0)
            give_up("a byte that was stored counts as unwritten, at offset", offset);
    }
}

static void run_trial(uint64_t more_flags) {
    uint64_t seed = trial->seed;
    randomize_machine(&processor, &seed);
    processor.registers[RSP] = align_down((uintptr_t)stack + STACK_SIZE / 2, 16);
    processor.flags |= more_flags;
    for (size_t index = 0; index < sizeof arena / sizeof(uint64_t); index++)
        ((any_word *)&arena)[index] = one_in(&seed, 4) ? 0 : random_word(&seed);
    mark_at_random(&seed);
    outcome.offence_count = outcome.fault_digest = 0;
    static struct arena before;
    before = arena;
    if (is_translated && setting.has_unwritten_bytes)
        declare_unwritten(seed);
    run_slot();
    expect_changed_bytes_to_be_written(&before);
    outcome.machine = processor;
    outcome.arena = arena;
}

// A program is unfit if it is too long, or has an instruction that this processor refuses.
static void prepare_trial(struct writer *writer) {
    sigsetjmp(if_unfit, true);
    trial->seed = random_word(&writer->seed);
    trial->step_count = 0;
    trial->length = write_program(writer);
    memcpy(trial->code, slot, trial->length);
    run_trial(FLAG_TRAP);
    trial->native = outcome;
}

// XSAVE may leave out a component that is all zero. The x87's last addresses are the translation's.
static void compare_vector_states(const uint8_t *native, const uint8_t *translated) {
    enum { X87_LAST_INSTRUCTION = 6, XMM_END = 416, EXTENSIONS = XSAVE_HEADER + 64 };
    for (size_t offset = 0; offset < VECTOR_STATE_SIZE; offset++) {
        bool matters = offset < X87_LAST_INSTRUCTION || offset >= EXTENSIONS ||
                       (offset >= XSAVE_MXCSR && offset < XMM_END);
        if (matters && native[offset] != translated[offset])
            give_up("the vector state differs at offset", offset);
    }
}

static bool is_same_access(const struct memory_access *left, const struct memory_access *right) {
    return left->range.start == right->range.start && left->range.end == right->range.end &&
           left->is_write == right->is_write;
}

static uintptr_t pc_of_offence(size_t number) {
    size_t step = 0;
    while (step + 1 < trial->step_count && trial->steps[step + 1].earlier_offences <= number)
        step++;
    return trial->steps[step].pc;
}

// An instruction may be shown again after a signal, or when its translation turns out to be stale.
static void compare_offences(const struct outcome *native) {
    size_t found = 0;
    for (size_t index = 0; index < outcome.offence_count; index++) {
        if (found < native->offence_count &&
            is_same_access(&outcome.offences[index], &native->offences[found]))
            found++;
        else if (setting.signals == SIGNALS_NONE && !setting.is_generated)
            give_up("the host was shown another access than that at", pc_of_offence(found));
    }
    if (found < native->offence_count)
        give_up("the host was not shown the access at", pc_of_offence(found));
}

static void compare_outcomes(const struct outcome *native) {
    for (enum general_register name = RAX; name < GENERAL_REGISTER_COUNT; name++) {
        if (outcome.machine.registers[name] != native->machine.registers[name])
            give_up("a register differs: number", name);
    }
    uint64_t flags = (outcome.machine.flags ^ native->machine.flags) & ~(uint64_t)ZYDIS_CPUFLAG_AF;
    if (flags != 0)
        give_up("these flags differ:", flags);
    compare_vector_states(native->machine.vector_state, outcome.machine.vector_state);
    for (size_t offset = 0; offset < sizeof arena; offset++) {
        if (((uint8_t *)&outcome.arena)[offset] != ((const uint8_t *)&native->arena)[offset])
            give_up("memory differs at", (uintptr_t)&arena + offset);
    }
    if (outcome.fault_digest != native->fault_digest)
        give_up("the registers at a fault differ: digest", outcome.fault_digest);
    compare_offences(native);
}

static enum treatment treatment_of(uintptr_t pc, uintptr_t *end) {
    return is_in_slot(pc) ? TREAT_CHECK_ALL : TREAT_CHECK_NOTHING;
}

static bool wants_system_call(long number) {
    return number == SYS_getuid && batch % 2 == 0;
}

static enum system_call_plan before_system_call(long number, const long arguments[6],
                                                long *result) {
    return CALL_GOES_ON;
}

static size_t reported_uses;

static void count_use(enum taint_use use, uintptr_t origin) {
    reported_uses++;
}

static bool keep_no_copy(struct range range, uintptr_t origin) {
    return false;
}

static void ignore_stack(uintptr_t stack_pointer) {}

static void ignore_call(uintptr_t function, const uint64_t *registers) {}

static bool trust_system_call(const uint64_t *registers, bool is_hosts) {
    return true;
}

static void keep_faults_exact(void *unused) {
    translator_keep_faults_exact();
}

static void enter_translator(void) {
    static const struct following_host following = {.first_unwritten = shadow_first_unwritten,
                                                    .note_store = keep_no_copy,
                                                    .note_stack = ignore_stack,
                                                    .report = count_use,
                                                    .review_call = ignore_call,
                                                    .review_system_call = trust_system_call};
    static const struct translator_host tester = {.following = &following,
                                                  .allows_partial_loads = true,
                                                  .treatment_of = treatment_of,
                                                  .examine = note_if_offence,
                                                  .wants_system_call = wants_system_call,
                                                  .before_system_call = before_system_call};
    assert_null(translator_prepare(&tester));
    is_translated = true;
    translator_enter();
    if (setting.keeps_faults_exact)
        run_natively(keep_faults_exact, NULL);
}

// Each program replaces the last, whose translation must not outlive it.
static void install_program(void) {
    if (!setting.is_generated)
        protect_slot(PROT_READ | PROT_WRITE);
    memcpy(slot, trial->code, trial->length);
    if (setting.signals == SIGNALS_FROM_TRACER)
        slot[0] = slot[trial->length - JUMP_SIZE - 1] = TOGGLE_INTERRUPTIONS;
    if (!setting.is_generated)
        protect_slot(PROT_READ | PROT_EXEC);
}

// The second run finds the fragments linked.
static void run_translated(void) {
    size_t wanted = interruptions + (setting.signals == SIGNALS_FROM_TIMER ? 10 : 0);
    install_program();
    for (size_t run = 0; run < 2 || (interruptions < wanted && run < 50); run++) {
        run_trial(0);
        compare_outcomes(&trial->native);
    }
}

static void run_batch(void) {
    static struct writer writer;
    bool is_traced = setting.signals == SIGNALS_FROM_TRACER;
    size_t count = is_traced ? TRACED_BATCH_SIZE : BATCH_SIZE;
    writer = (struct writer){scramble(batch + 1), .runs_backwards = batch % 4 == 3,
                             .has_faults = setting.keeps_faults_exact};
    handle_signal(SIGTRAP, on_step, 0);
    handle_signal(SIGALRM, on_interruption, is_traced ? SA_NODEFER : 0);
    handle_faults(on_fault);
    protect_slot(PROT_READ | PROT_WRITE | PROT_EXEC);
    for (trial = trials; trial < trials + count; trial++)
        prepare_trial(&writer);

    trial = trials;
    if (is_traced)
        await_interrupter();
    enter_translator();
    if (setting.signals == SIGNALS_FROM_TIMER)
        setitimer(ITIMER_REAL, &(struct itimerval){{0, 200}, {0, 200}}, NULL);
    for (size_t index = 0; index < count; index++) {
        trial = &trials[index];
        run_translated();
    }
    if (translator_shortfall().reason != NULL)
        give_up(translator_shortfall().reason, translator_shortfall().pc);
    if (!is_traced && setting.has_unwritten_bytes != (reported_uses != 0))
        give_up("uses of unwritten bytes that were reported:", reported_uses);
    if (setting.signals != SIGNALS_NONE && interruptions == 0)
        give_up("no signal arrived in a program:", 0);
}

static void run_batches(struct setting wanted, uint64_t first_batch) {
    setting = wanted;
    for (batch = first_batch; batch < first_batch + 4 * effort(); batch++) {
        int status = 0;
        pid_t child = fork();
        if (child == 0) {
            run_batch();
            _exit(0);
        }
        assert_int_equal(waitpid(child, &status, 0), child);
        if (WIFSTOPPED(status))
            status = interrupt_until_exit(child, batch);
        SKIP_UNLESS(status != W_EXITCODE(PTRACE_REFUSED, 0), "ptrace is refused");
        assert_int_equal(status, 0);
    }
}

static void stable_code(void **state) {
    run_batches((struct setting){0}, 1000000);
}

static void stable_code_with_faults(void **state) {
    run_batches((struct setting){.keeps_faults_exact = true}, 2000000);
}

static void generated_code(void **state) {
    run_batches((struct setting){.is_generated = true}, 3000000);
}

static void generated_code_with_faults(void **state) {
    run_batches((struct setting){.is_generated = true, .keeps_faults_exact = true}, 4000000);
}

static void stable_code_under_a_timer(void **state) {
    run_batches((struct setting){.signals = SIGNALS_FROM_TIMER}, 5000000);
}

static void generated_code_under_a_timer(void **state) {
    run_batches((struct setting){true, .keeps_faults_exact = true, .signals = SIGNALS_FROM_TIMER},
                6000000);
}

static void stable_code_interrupted_anywhere(void **state) {
    run_batches((struct setting){.signals = SIGNALS_FROM_TRACER}, 7000000);
}

static void generated_code_interrupted_anywhere(void **state) {
    run_batches((struct setting){true, .keeps_faults_exact = true, .signals = SIGNALS_FROM_TRACER},
                8000000);
}

static void followed_code(void **state) {
    run_batches((struct setting){.has_unwritten_bytes = true}, 9000000);
}

static void followed_code_with_faults_under_a_timer(void **state) {
    run_batches((struct setting){true, true, .has_unwritten_bytes = true, SIGNALS_FROM_TIMER},
                10000000);
}

static void followed_code_interrupted_anywhere(void **state) {
    run_batches((struct setting){.has_unwritten_bytes = true, SIGNALS_FROM_TRACER}, 11000000);
}

static int start(void **state) {
    memory_start();
    struct range heap = {(uintptr_t)arena.heap, (uintptr_t)arena.heap + HEAP_SIZE};
    return decoder_start() && shadow_start(true) && shadow_make_writable(heap) ? 0 : -1;
}

int main(int count, char **arguments) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stable_code),
        cmocka_unit_test(stable_code_with_faults),
        cmocka_unit_test(generated_code),
        cmocka_unit_test(generated_code_with_faults),
        cmocka_unit_test(stable_code_under_a_timer),
        cmocka_unit_test(generated_code_under_a_timer),
        cmocka_unit_test(stable_code_interrupted_anywhere),
        cmocka_unit_test(generated_code_interrupted_anywhere),
        cmocka_unit_test(followed_code),
        cmocka_unit_test(followed_code_with_faults_under_a_timer),
        cmocka_unit_test(followed_code_interrupted_anywhere),
    };
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    return cmocka_run_group_tests(tests, start, NULL);
}
