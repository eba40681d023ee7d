// Has heapward-valgrind print what is new in the record; see LISTENER_NAME.
#pragma once

// Returns once that is done, or at once if nobody listens. What is not printed now is at the end.
void listener_notify(void);
