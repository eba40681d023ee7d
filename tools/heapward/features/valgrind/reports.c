#include "features/valgrind/reports.h"

#include "features/valgrind/log.h"
#include "features/valgrind/xml.h"
#include "support/complain.h"
#include "support/files.h"
#include "support/output_file.h"
#include "support/overwrites.h"

#include <unistd.h>

struct channel {
    struct output_file *file;
    bool is_per_process;
    bool has_failed;
    GHashTable *begun; // the ids of the files that have been written to
};

// What has been written about one process.
struct transcript {
    GHashTable *errors;  // their numbers in the XML, by context
    unsigned thread;     // of the last
    bool is_within_line; // the last message did not end its line
};

struct reports {
    const struct settings *settings;
    struct channel log; // without a file it goes to standard error
    struct channel xml;
    GHashTable *documents;   // by the id of their file
    GHashTable *transcripts; // by image_name()
};

static void *key_of(unsigned number) {
    return GUINT_TO_POINTER(number); // NOLINT(performance-no-int-to-ptr)
}

static void free_transcript(void *pointer) {
    struct transcript *transcript = pointer;
    g_hash_table_unref(transcript->errors);
    g_free(transcript);
}

static bool open_channel(struct channel *channel, struct destination destination) {
    channel->is_per_process = destination.is_per_process;
    channel->file = destination.name != NULL ? output_file_open(destination.name) : NULL;
    return destination.name == NULL || channel->file != NULL;
}

static bool open_channels(struct reports *reports, const struct settings *settings) {
    if (!open_channel(&reports->log, settings->log) ||
        (settings->xml && !open_channel(&reports->xml, settings->xml_output)))
        return false;
    return reports->log.file == NULL || reports->xml.file == NULL ||
           !outputs_collide(settings->log.name, settings->xml_output.name) ||
           complain("the log and the XML cannot both go to %s", settings->log.name);
}

struct reports *reports_open(const struct settings *settings) {
    struct reports *reports = g_new0(struct reports, 1);
    reports->settings = settings;
    reports->log.begun = g_hash_table_new(NULL, NULL);
    reports->xml.begun = g_hash_table_new(NULL, NULL);
    reports->documents = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)document_free);
    reports->transcripts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_transcript);
    if (open_channels(reports, settings))
        return reports;
    reports_free(reports);
    return NULL;
}

void reports_free(struct reports *reports) {
    output_file_free(reports->log.file);
    output_file_free(reports->xml.file);
    g_hash_table_unref(reports->log.begun);
    g_hash_table_unref(reports->xml.begun);
    g_hash_table_unref(reports->documents);
    g_hash_table_unref(reports->transcripts);
    g_free(reports);
}

static unsigned file_id(const struct channel *channel, const struct process *process) {
    return channel->is_per_process ? process->id : 0;
}

static bool append(struct channel *channel, unsigned id, const GString *text) {
    if (channel->file == NULL || channel->has_failed)
        return false;
    bool is_first = g_hash_table_add(channel->begun, key_of(id));
    channel->has_failed = !output_file_append(channel->file, id, text, is_first);
    return !channel->has_failed;
}

// What one call adds to both outputs.
struct part {
    struct reports *reports;
    const struct review *review;
    struct transcript *transcript;
    struct log log;
    struct document *document; // NULL without --xml=yes
};

static struct document *document_for(struct reports *reports, const struct process *process) {
    void *key = key_of(file_id(&reports->xml, process));
    if (reports->xml.file != NULL && !g_hash_table_contains(reports->documents, key))
        g_hash_table_insert(reports->documents, key, document_new(process, reports->settings));
    return g_hash_table_lookup(reports->documents, key);
}

char *image_name(const struct process *process) {
    return g_strdup_printf("%u-%" G_GUINT64_FORMAT, process->id, process->start->started);
}

// `review` is NULL for a message.
static struct part begin_part(struct reports *reports, const struct process *process,
                              const struct review *review) {
    g_autofree char *name = image_name(process);
    struct part part = {reports,
                        review,
                        g_hash_table_lookup(reports->transcripts, name),
                        {g_string_new(NULL), process, review, reports->settings},
                        document_for(reports, process)};
    if (part.transcript != NULL)
        return part;
    part.transcript = g_new(struct transcript, 1);
    *part.transcript = (struct transcript){
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL), .thread = 1};
    g_hash_table_insert(reports->transcripts, g_steal_pointer(&name), part.transcript);
    if (part.document == NULL)
        log_add_preamble(&part.log);
    return part;
}

static void write_part(struct part *part) {
    struct reports *reports = part->reports;
    const struct process *process = part->log.process;
    g_autoptr(GString) text = part->log.out;
    if (part->review != NULL && text->len > 0 && part->transcript->is_within_line) {
        g_string_prepend_c(text, '\n');
        part->transcript->is_within_line = false;
    }
    if (!append(&reports->log, file_id(&reports->log, process), text))
        write_all(STDERR_FILENO, text->str, text->len);
    if (part->document == NULL)
        return;
    g_autoptr(GString) xml = document_take_text(part->document);
    append(&reports->xml, file_id(&reports->xml, process), xml);
}

static void add_error(struct part *part, const struct description *error) {
    struct transcript *transcript = part->transcript;
    unsigned number = 0;
    if (part->document != NULL)
        number = document_add_error(part->document, error);
    else
        log_add_error(&part->log, error, transcript->thread);
    transcript->thread = error->thread;
    g_hash_table_insert(transcript->errors, g_strdup(error->context), key_of(number));
}

static void add_new_errors(struct part *part) {
    const GArray *errors = part->review->shown_errors;
    for (unsigned index = 0; index < errors->len; index++) {
        const struct description *error = &g_array_index(errors, struct description, index);
        if (!g_hash_table_contains(part->transcript->errors, error->context))
            add_error(part, error);
        else if (part->document == NULL && error->finding->has_late_damage)
            log_add_rules(&part->log, error);
    }
}

void reports_add_errors(struct reports *reports, const struct review *review) {
    struct part part = begin_part(reports, review->process, review);
    add_new_errors(&part);
    write_part(&part);
}

void reports_add_message(struct reports *reports, const struct process *process,
                         const struct message_entry *message, const struct stack *stack) {
    struct part part = begin_part(reports, process, NULL);
    if (part.document != NULL)
        document_add_message(part.document, message, stack);
    else
        log_add_message(&part.log, message->text, stack, &part.transcript->is_within_line);
    write_part(&part);
}

void reports_add_leak_check(struct reports *reports, const struct review *review,
                            const struct leak_check_entry *check) {
    struct part part = begin_part(reports, review->process, review);
    if (part.document != NULL)
        document_add_leaks(part.document, review);
    else
        log_add_leak_check(&part.log, check);
    write_part(&part);
}

static void count_errors(const struct part *part) {
    const GArray *errors = part->review->shown_errors;
    for (unsigned index = 0; index < errors->len; index++) {
        const struct description *error = &g_array_index(errors, struct description, index);
        void *number = g_hash_table_lookup(part->transcript->errors, error->context);
        document_count_error(part->document, GPOINTER_TO_UINT(number), error->occurrences);
    }
}

void reports_add_ending(struct reports *reports, const struct review *review) {
    struct part part = begin_part(reports, review->process, review);
    add_new_errors(&part);
    log_add_ending(&part.log);
    if (part.document != NULL) {
        count_errors(&part);
        document_add_ending(part.document, review);
    }
    write_part(&part);
}

bool reports_finish(struct reports *reports, int64_t duration) {
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, reports->documents);
    for (void *id = NULL, *document = NULL; g_hash_table_iter_next(&iterator, &id, &document);) {
        document_finish(document, duration);
        g_autoptr(GString) text = document_take_text(document);
        append(&reports->xml, GPOINTER_TO_UINT(id), text);
    }
    return !reports->log.has_failed && !reports->xml.has_failed;
}
