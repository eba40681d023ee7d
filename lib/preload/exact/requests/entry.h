// Where a client request enters the library: see struct translator_host.
#pragma once

void client_request_entry(void);
