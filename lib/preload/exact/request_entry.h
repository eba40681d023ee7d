// Where a client request enters the library: see struct translator_host. It is defined in
// requests/entry.c.
#pragma once

void client_requests_start(void);

void client_request_entry(void);
