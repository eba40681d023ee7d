// Gives up declared blocks and forbidden bytes when their memory goes away. Under --exact every
// system call is seen, so this covers raw ones and those within glibc too.
#pragma once

void pool_memory_before_system_call(long number, const long arguments[6]);
