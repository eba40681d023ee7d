// Answers the calls of the public header.
#pragma once

#include <heapward/request.h>

void answer_request(struct heapward_request *request);
