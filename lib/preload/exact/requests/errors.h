// The requests that count errors, and turn their reports off and on.
#pragma once

#include "preload/exact/requests/request.h"

request_handler answer_count_errors;
request_handler answer_change_disablement;
request_handler answer_disable_range;
request_handler answer_enable_range;
