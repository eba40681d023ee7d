// The requests that look for leaks while the program runs, and count what the last search found.
#pragma once

#include "preload/exact/requests/request.h"

request_handler answer_leak_check;
request_handler answer_count_leaked_bytes;
request_handler answer_count_leaked_blocks;

// Memcheck counts an error for each group of definitely or possibly lost blocks that it lists.
uint64_t leak_checks_error_count(void);
