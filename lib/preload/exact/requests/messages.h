// The requests that print. Their text goes into the record, and so into the report.
#pragma once

#include "preload/exact/requests/request.h"

request_handler answer_print;
request_handler answer_print_with_stack;
