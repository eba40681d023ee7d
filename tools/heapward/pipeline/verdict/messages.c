#include "pipeline/verdict/messages.h"

static void clear_message(void *message) {
    g_free(((struct message *)message)->text);
}

GArray *messages_new(void) {
    GArray *messages = g_array_new(false, false, sizeof(struct message));
    g_array_set_clear_func(messages, clear_message);
    return messages;
}

static void end_line(GArray *messages, const struct process *process, GString *line,
                     const struct stack *stack) {
    struct message message = {process, g_strdup(line->str), stack};
    g_array_append_val(messages, message);
    g_string_truncate(line, 0);
}

void messages_add(GArray *messages, const struct process *process, struct resolver *resolver) {
    g_autoptr(GString) line = g_string_new(NULL);
    for (unsigned index = 0; index < process->messages->len; index++) {
        const struct message_entry *entry = process->messages->pdata[index];
        const struct stack *stack = resolver_stack(resolver, process, entry->stack);
        const char *rest = entry->text;
        for (const char *end; (end = strchr(rest, '\n')) != NULL; rest = end + 1) {
            g_string_append_len(line, rest, end - rest);
            end_line(messages, process, line, end[1] == '\0' ? g_steal_pointer(&stack) : NULL);
        }
        g_string_append(line, rest);
        if (stack != NULL)
            end_line(messages, process, line, stack);
    }
    if (line->len > 0)
        end_line(messages, process, line, NULL);
}
