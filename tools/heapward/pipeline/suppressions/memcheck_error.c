#include "pipeline/suppressions/memcheck_error.h"

#include "format/system_calls.h"
#include "pipeline/suppressions/names.h"
#include "pipeline/suppressions/parameters.h"

enum { WIDEST = 32, POINTER_WIDTH = 8 };

static const char *parameter_named(const char *function, const char *parameter) {
    g_autofree char *text = g_strdup_printf("%s(%s)", function, parameter);
    return g_intern_string(text);
}

static bool is_request(const char *call) {
    return text_after(call, "VALGRIND_") != NULL;
}

bool has_extra_frame(const struct stack *stack) {
    const char *call = stack_call(stack);
    return is_request(call) || (*call != '\0' && stack->count > 1 &&
                                frame_is_in_libc(stack->frames[1]) && is_system_call(call));
}

static struct memcheck_error argument_error(const struct finding_entry *error) {
    const char *call = system_call_name(error->system_call);
    const char *parameter = system_call_parameter(error->system_call, error->argument);
    return (struct memcheck_error){
        .kind = MEMCHECK_PARAMETER,
        .parameter =
            parameter_named(call != NULL ? call : "syscall", parameter != NULL ? parameter : "arg"),
        .is_in_register = true};
}

static struct memcheck_error value_error(const struct finding *finding) {
    const struct finding_entry *error = &finding->error;
    if (error->detection == DETECTED_BY_POINTER || error->value_use == VALUE_ADDRESS)
        return (struct memcheck_error){.kind = MEMCHECK_VALUE, .width = POINTER_WIDTH};
    if (error->value_use == VALUE_ARGUMENT)
        return argument_error(error);
    if (error->value_use == VALUE_CHECKED)
        return (struct memcheck_error){.kind = MEMCHECK_USER};
    if (error->value_use != VALUE_SENT)
        return (struct memcheck_error){.kind = MEMCHECK_CONDITION};
    // Memcheck sees what is given to a stream when the stream writes it.
    const char *parameter = memory_parameter(stack_call(finding->stack), ACCESS_READ);
    return (struct memcheck_error){
        .kind = MEMCHECK_PARAMETER,
        .parameter = parameter != NULL ? parameter : memory_parameter("write", ACCESS_READ)};
}

// Memcheck's own string functions go byte by byte.
static unsigned width_of(const struct finding *finding) {
    const char *call = stack_call(finding->stack);
    uint64_t length = finding->error.length;
    if (*call != '\0')
        return text_after(libc_name(call), "st") != NULL && strstr(call, "dup") == NULL ? 1 : 0;
    return length != 0 && is_power_of_two(length) && length <= WIDEST ? (unsigned)length : 0;
}

static struct memcheck_error access_error(const struct finding *finding) {
    const char *call = stack_call(finding->stack);
    const char *parameter = memory_parameter(call, (enum access)finding->error.access);
    if (finding->error.detection == DETECTED_IN_CALL && parameter != NULL)
        return (struct memcheck_error){.kind = MEMCHECK_PARAMETER, .parameter = parameter};
    if (is_request(call))
        return (struct memcheck_error){.kind = MEMCHECK_USER};
    return (struct memcheck_error){.kind = MEMCHECK_ADDRESS, .width = width_of(finding)};
}

static const char *fishy_parameter(const struct finding *finding) {
    const char *call = stack_call(finding->stack);
    if (g_str_equal(call, "calloc") && finding->error.argument == 0)
        return parameter_named(call, "nmemb");
    if (text_after(call, "_Zn") == NULL)
        return parameter_named(libc_name(call), "size");
    return parameter_named(text_after(call, "_Zna") != NULL ? "__builtin_vec_new" : "__builtin_new",
                           "size");
}

struct memcheck_error memcheck_error_of(const struct finding *finding) {
    if (finding->type == TYPE_LEAK || finding_is_crash_or_hang(finding))
        return (struct memcheck_error){.kind = MEMCHECK_OTHER};
    switch (finding->error.kind) {
    case FINDING_DOUBLE_FREE:
    case FINDING_INVALID_FREE:
    case FINDING_MISMATCHED_FREE:
        return (struct memcheck_error){
            .kind = finding->error.mismatch == MISMATCH_POOL ? MEMCHECK_POOL : MEMCHECK_FREE};
    case FINDING_OVERLAP:
        return (struct memcheck_error){.kind = MEMCHECK_OVERLAP};
    case FINDING_NEGATIVE_SIZE:
        return (struct memcheck_error){.kind = MEMCHECK_FISHY,
                                       .parameter = fishy_parameter(finding)};
    case FINDING_UNINITIALIZED:
        return value_error(finding);
    default:
        return access_error(finding);
    }
}
