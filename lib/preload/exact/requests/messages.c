#include "preload/exact/requests/messages.h"

#include "preload/exact/requests/message_format.h"
#include "preload/report/entries.h"
#include "preload/report/listener.h"
#include "preload/report/record_file.h"
#include "preload/state/thread.h"
#include "stack/capture.h"

// A program that prints without end must leave room in the record for its findings.
#define RECORDED_LIMIT (64 * MIB)

// heapward-valgrind prints later ones with the next error, as waiting for it takes long.
enum { AWAITED_MESSAGES = 2000 };

static _Atomic size_t recorded;
static _Atomic size_t count;

static bool take_room(size_t size) {
    size_t before = atomic_fetch_add(&recorded, size);
    if (before <= RECORDED_LIMIT && before + size > RECORDED_LIMIT)
        record_notice(NOTICE_WARNING, "it printed over 64 MiB of messages; the rest is left out");
    return before + size <= RECORDED_LIMIT;
}

static void print(struct client_request *request, bool with_stack) {
    const char *format = (const char *)request->arguments[0];
    va_list *values = (va_list *)request->arguments[1];
    size_t length = message_format(NULL, 0, format, *values);
    size_t size = sizeof(struct message_entry) + length + 1;
    request->answer = length;

    struct thread *thread = thread_enter();
    uint32_t stack = with_stack ? stack_of_call(&request->call)->id : 0;
    record_stack(stack);
    struct message_entry *entry = take_room(size) ? record_begin(size) : NULL;
    if (entry != NULL) {
        entry->stack = stack;
        entry->thread = thread->number;
        message_format(entry->text, length, format, *values);
        record_finish(&entry->entry, ENTRY_MESSAGE);
    }
    if (count++ < AWAITED_MESSAGES)
        listener_notify();
    thread_leave(thread);
}

void answer_print(struct client_request *request) {
    print(request, false);
}

void answer_print_with_stack(struct client_request *request) {
    print(request, true);
}
