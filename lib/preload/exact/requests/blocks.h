// The requests by which a program describes its own allocator.
#pragma once

#include "preload/exact/requests/request.h"

request_handler answer_malloclike;
request_handler answer_freelike;
request_handler answer_resize_in_place;

request_handler answer_pool_create;
request_handler answer_pool_destroy;
request_handler answer_pool_allocate;
request_handler answer_pool_free;
request_handler answer_pool_trim;
request_handler answer_pool_change;
request_handler answer_pool_move;
request_handler answer_pool_exists;
