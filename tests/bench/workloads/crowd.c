// Far more threads than cores: each builds messages and trades them through a locked mailbox.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { THREADS = 64, ROUNDS = 600, BATCH = 100 };

struct message {
    struct message *next;
    char text[];
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct message *mailbox;
static size_t total;

static struct message *write_batch(int round) {
    struct message *batch = NULL;
    for (int i = 0; i < BATCH; i++) {
        size_t length = (size_t)(round * 31 + i * 17) % 200;
        struct message *message = calloc(1, sizeof *message + length + 1);
        memset(message->text, 'm', length);
        message->next = batch;
        batch = message;
    }
    return batch;
}

static size_t read_batch(struct message *batch) {
    size_t letters = 0;
    while (batch != NULL) {
        struct message *next = batch->next;
        letters += strlen(batch->text);
        free(batch);
        batch = next;
    }
    return letters;
}

static void *trade(void *unused) {
    size_t letters = 0;
    for (int round = 0; round < ROUNDS; round++) {
        struct message *mine = write_batch(round);
        pthread_mutex_lock(&lock);
        struct message *theirs = mailbox;
        mailbox = mine;
        pthread_mutex_unlock(&lock);
        letters += read_batch(theirs);
    }
    __atomic_fetch_add(&total, letters, __ATOMIC_RELAXED);
    return unused;
}

int main(void) {
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, trade, NULL);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    printf("%zu\n", total + read_batch(mailbox));
}
