// The requests by which a program names the stacks of its coroutines.
#pragma once

#include "preload/exact/requests/request.h"

request_handler answer_stack_register;
request_handler answer_stack_deregister;
request_handler answer_stack_change;
