// Memcheck's XML, protocol 4. A document is about its first process, and takes the errors of any
// number of them.
#pragma once

#include "features/valgrind/review.h"

struct document;

struct document *document_new(const struct process *process, const struct settings *settings);
void document_free(struct document *document);

// Returns the error's number, by which it is counted once its process has ended.
unsigned document_add_error(struct document *document, const struct description *description);
void document_count_error(struct document *document, unsigned number, uint64_t count);

void document_add_message(struct document *document, const struct message_entry *message,
                          const struct stack *stack);
void document_add_leaks(struct document *document, const struct review *review);

// All but the errors, of a process that has ended.
void document_add_ending(struct document *document, const struct review *review);

// `duration` is in microseconds.
void document_finish(struct document *document, int64_t duration);

// What has been added since the last call, to be freed.
GString *document_take_text(struct document *document);
