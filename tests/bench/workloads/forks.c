// Builds a table, and then forks a child for each question, as a shell or a test runner does.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ENTRIES = 50000, REWRITES = 6, QUESTIONS = 50 };

static char *table[ENTRIES];

static int answer(int question) {
    char *copy = strdup(table[question * 997 % ENTRIES]);
    int length = (int)strlen(copy);
    free(copy);
    return length;
}

int main(void) {
    for (int step = 0; step < ENTRIES * REWRITES; step++) {
        char text[32];
        snprintf(text, sizeof text, "entry %d", step * 31 % 100003);
        free(table[step % ENTRIES]);
        table[step % ENTRIES] = strdup(text);
    }
    int total = 0;
    for (int question = 0, status = 0; question < QUESTIONS; question++) {
        if (fork() == 0)
            exit(answer(question));
        wait(&status);
        total += WEXITSTATUS(status);
    }
    printf("%d\n", total);
}
