// The requests that set or check which bytes may be touched, and which have a value.
#pragma once

#include "preload/exact/requests/request.h"

request_handler answer_make_no_access;
request_handler answer_make_undefined;
request_handler answer_make_defined;
request_handler answer_make_defined_if_addressable;
request_handler answer_check_addressable;
request_handler answer_check_defined;
request_handler answer_get_validity;
request_handler answer_set_validity;
