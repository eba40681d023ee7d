// From a client request to its handler.
#pragma once

#include "stack/call.h"

// `words` are the request's code and its arguments. `call` is where it was made, and has no name.
uintptr_t answer_client_request(const uintptr_t *words, uintptr_t fallback,
                                const struct call *call);
